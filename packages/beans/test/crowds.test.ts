// The index takes short cuts when there are many beans. They must find what a full search would.
import { BeanFactory, optional, ref } from '@vernal/beans';
import { describe, expect, it, vi } from 'vitest';

describe('among a hundred beans of one key', () => {
  class Rule {}

  function crowded(special) {
    const factory = new BeanFactory();
    for (let at = 0; at < 100; at++) {
      factory.registerBeanDefinition(`rule${at}`, {
        class: Rule,
        qualifiers: [`q${at}`],
        ...special[at],
      });
    }
    return factory;
  }
  const nameOf = (factory, entry, requester) => {
    const bean = factory.resolveDependency(entry, requester);
    return [...factory.getBeansOfType(Rule)].find(([, rule]) => rule === bean)[0];
  };

  it('the primary one is injected, and follows an edit', () => {
    const factory = crowded({ 40: { primary: true } });
    expect(nameOf(factory, Rule)).toBe('rule40');
    factory.removeBeanDefinition('rule40');
    factory.registerBeanDefinition('late', { class: Rule, primary: true });
    expect(nameOf(factory, Rule)).toBe('late');
  });

  it('the one with the qualifier is injected, though another is primary', () => {
    expect(nameOf(crowded({ 40: { primary: true } }), ref(Rule, { qualifier: 'q7' }))).toBe(
      'rule7',
    );
  });

  it.each([
    ['two are primary', { 1: { primary: true }, 2: { primary: true } }, Rule],
    ['the primary one is no candidate', { 1: { primary: true, autowireCandidate: false } }, Rule],
    ['two have the qualifier', { 1: { qualifiers: ['q2'] } }, ref(Rule, { qualifier: 'q2' })],
  ])('none is chosen if %s', (_, special, entry) => {
    expect(() => crowded(special).resolveDependency(entry)).toThrow(
      expect.objectContaining({ name: 'NoUniqueBeanDefinitionError' }),
    );
  });
});

describe('factory beans that need each other by type', () => {
  it.each([true, false])(
    'are each asked a few times, however many (declared: %s)',
    async (isDeclared) => {
      const factory = new BeanFactory();
      const asked = vi.fn();
      const products = Array.from({ length: 200 }, () => class {});
      products.forEach((Product, at) => {
        class Maker {
          getObjectType() {
            asked();
            return Product;
          }
          getObject() {
            return Object.assign(new Product(), { previous: this.previous });
          }
        }

        factory.registerBeanDefinition(`maker${at}`, {
          class: Maker,
          provides: isDeclared ? [Product] : undefined,
          properties: at > 0 ? { previous: products[at - 1] } : {},
        });
      });
      factory.freezeConfiguration();
      await factory.preInstantiateSingletons();
      expect(factory.getBean(products[199]).previous).toBe(factory.getBean('maker198'));
      expect(asked.mock.calls.length).toBeLessThan(200 * 10);
    },
  );
});

it('gives a bean by name only if it has the qualifier that is asked for', () => {
  const factory = new BeanFactory();
  factory.registerBeanDefinition('pool', { factory: () => 'pool', qualifiers: ['main'] });
  expect(factory.resolveDependency(ref('pool', { qualifier: 'main' }))).toBe('pool');
  expect(factory.resolveDependency(optional(ref('pool', { qualifier: 'spare' })))).toBeUndefined();
  expect(() => factory.resolveDependency(ref('pool', { qualifier: 'spare' }))).toThrow(
    "'pool' does not have the qualifier 'spare'",
  );
});

it('finds a factory bean by a type that it learns when it makes its product', async () => {
  class Store {}
  class SqlStore extends Store {}
  class Stores {
    getObject() {
      return (this.made = new SqlStore());
    }
    getObjectType() {
      return this.made?.constructor ?? Store;
    }
  }
  const factory = new BeanFactory();
  factory.registerBean(Stores);
  factory.freezeConfiguration();
  await factory.preInstantiateSingletons();
  factory.getBean(Store);
  expect(factory.getBeanNamesForType(SqlStore)).toEqual(['stores']);
});

// The index takes short cuts when there are many beans. They must find what a full search would.
import { all, BeanFactory, optional, ref } from '@vernal/beans';
import fc from 'fast-check';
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

describe('a choice among a crowd', () => {
  class Rule {}
  const seldom = fc.nat(4).map((it) => it === 4);
  const qualifier = fc.constantFrom('x', 'r1', { value: 'x' }, { tier: 1 }, { tier: 1, zone: 2 });
  const rule = fc.record({
    inParent: seldom,
    isProduct: seldom,
    name: fc.nat(7).map((it) => `r${it}`),
    definition: fc.record({
      primary: seldom,
      fallback: fc.boolean(),
      autowireCandidate: seldom.map((it) => !it),
      priority: fc.option(fc.nat(3), { nil: undefined }),
      qualifiers: fc.array(qualifier, { maxLength: 2 }),
      attributes: fc.constantFrom({}, { zone: 2 }),
    }),
  });

  /** What a property named `r2` is given, and what other searches give. Bystanders only make a crowd. */
  function outcomes(rules, wanted, bystanders) {
    const options = { allowBeanDefinitionOverriding: true, logger: { warn() {}, error() {} } };
    const parent = new BeanFactory(options);
    const child = new BeanFactory({ ...options, parent });
    for (const factory of [parent, child]) {
      for (let at = 0; at < bystanders; at++)
        factory.registerBeanDefinition(`idle${at}`, { class: Rule, autowireCandidate: false });
    }
    rules.forEach(({ inParent, isProduct, name, definition }, id) => {
      const make = () => Object.assign(new Rule(), { id });
      class Maker {
        getObject() {
          return make();
        }
        getObjectType() {
          return Rule;
        }
      }
      const way = isProduct ? { class: Maker } : { factory: make, provides: [Rule] };
      (inParent ? parent : child).registerBeanDefinition(name, { ...way, ...definition });
    });
    child.registerBeanDefinition('own', { factory: () => ({ id: 'own' }), provides: [Rule] });
    const entry = ref(Rule, { qualifier: wanted });
    child.registerBeanDefinition('user', { class: class {}, properties: { r2: entry } });
    return [
      () => child.getBean('user').r2,
      () => child.resolveDependency(entry, 'own'),
      () => child.getBean(Rule),
      () => ({ id: child.resolveDependency(all(Rule, { qualifier: wanted })).map(({ id }) => id) }),
    ].map((get) => {
      try {
        return get().id;
      } catch (error) {
        return error.code === 'AMBIGUOUS_BEAN' ? error.message : error.code;
      }
    });
  }

  it('comes out as it does among a few', () => {
    const wanted = fc.option(qualifier, { nil: undefined, freq: 2 });
    const property = fc.property(fc.array(rule, { maxLength: 9 }), wanted, (rules, asked) => {
      expect(outcomes(rules, asked, 40)).toEqual(outcomes(rules, asked, 0));
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) });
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

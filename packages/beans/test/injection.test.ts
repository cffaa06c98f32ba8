import {
  all,
  BeanFactory,
  BeanNotOfRequiredTypeError,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  optional,
  ref,
} from '@vernal/beans';
import { token } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { Animal, Box, Cat, Dog, factoryOf, injected, thrownBy } from './support.js';

/** Dogs that know their names, with these settings. */
function kennel(settings, options) {
  const entries = Object.entries(settings).map(([name, it]) => [
    name,
    { class: Dog, properties: { name }, ...it },
  ]);
  return factoryOf(Object.fromEntries(entries), options);
}

describe('the candidates for an injection', () => {
  it('include resolvable dependencies, such as the factory, which are no beans', () => {
    const [CLOCK, clock] = [token('Clock'), {}];
    const factory = new BeanFactory({ parent: new BeanFactory() });
    factory.registerResolvableDependency(CLOCK, clock);
    expect(injected(factory, BeanFactory)).toBe(factory);
    expect(injected(factory, CLOCK)).toBe(clock);
    expect(factory.getBeanNamesForType(CLOCK)).toEqual([]);
  });

  it("include the ancestors' beans, unless a local name hides them", () => {
    const parent = new BeanFactory({ parent: kennel({ rex: {}, hidden: {} }) });
    const factory = factoryOf({ hidden: { class: Cat } }, { parent });
    expect(injected(factory, Dog)).toBe(parent.getBean('rex'));
    factory.registerBean(Dog, { properties: { name: 'local' } });
    expect(injected(factory, all(Dog)).map(({ name }) => name)).toEqual(['local', 'rex']);
    thrownBy(() => injected(factory, Dog), NoUniqueBeanDefinitionError);
  });

  it('are filtered by a qualifier, for which a name or an alias will do', () => {
    const factory = kennel({
      rex: { qualifiers: ['guard'] },
      fido: { qualifiers: [{ type: 'Size', value: 'S' }], primary: true },
      spot: {},
    });
    factory.registerAlias('spot', 'dotty');
    const find = (qualifier) => injected(factory, ref(Dog, { qualifier })).name;
    expect(['guard', { type: 'Size', value: 'S' }, 'spot', 'dotty'].map(find)).toEqual([
      'rex',
      'fido',
      'spot',
      'spot',
    ]);
    expect(thrownBy(() => find('lap'), NoSuchBeanDefinitionError).message).toContain('lap');
    thrownBy(() => find({ type: 'Size', value: 'L' }), NoSuchBeanDefinitionError);
  });

  it('leave out a bean that is no autowire candidate, which its name still finds', () => {
    const factory = kennel({ shy: { autowireCandidate: false } });
    expect(injected(factory, ref('shy')).name).toBe('shy');
    expect(injected(factory, all(Dog))).toEqual([]);
    thrownBy(() => injected(factory, Dog), NoSuchBeanDefinitionError);
    expect(factory.getBeanNamesForType(Dog)).toEqual(['shy']);
  });

  it('include the bean itself only as a last resort', () => {
    const needy = { class: Dog, primary: true, properties: { friend: Animal } };
    const alone = factoryOf({ needy }).getBean('needy');
    expect(alone.friend).toBe(alone);
    expect(factoryOf({ needy, cat: { class: Cat } }).getBean('needy').friend).toBeInstanceOf(Cat);
  });
});

describe.each([
  ['no match', {}],
  ['a null bean', { nothing: { factory: () => null, provides: [Dog] } }],
])('%s', (_, definitions) => {
  it('fails a required injection', () => {
    expect(
      thrownBy(() => injected(factoryOf(definitions), Dog), NoSuchBeanDefinitionError).message,
    ).toContain('Dog');
  });

  it('gives an optional argument undefined, and leaves an optional property alone', () => {
    class Owner extends Box {
      pet = 'none';
    }
    const it = { class: Owner, inject: [optional(Dog)], properties: { pet: optional(Dog) } };
    expect(factoryOf({ ...definitions, it }).getBean('it')).toMatchObject({
      args: [undefined],
      pet: 'none',
    });
  });
});

describe('among several matches', () => {
  function choice(settings, entry = Dog) {
    const factory = kennel(settings);
    factory.registerBean(Box, { properties: { fido: entry } });
    return factory.getBean(Box).fido.name;
  }

  it('the sole primary wins, then a matching name, then the highest priority', () => {
    expect(choice({ rex: { priority: 1 }, fido: {}, spot: { primary: true } })).toBe('spot');
    expect(choice({ rex: { priority: 1 }, fido: {}, spot: {} })).toBe('fido');
    expect(choice({ rex: { priority: 2 }, spot: { priority: 1 }, max: {} })).toBe('spot');
  });

  it('a fallback loses to any other', () => {
    expect(choice({ rex: { fallback: true }, spot: {} })).toBe('spot');
    expect(choice({ rex: { fallback: true } })).toBe('rex');
  });

  it("a local primary wins over an ancestor's", () => {
    const factory = kennel(
      { rex: { primary: true } },
      { parent: kennel({ old: { primary: true } }) },
    );
    expect(injected(factory, Dog).name).toBe('rex');
  });

  it.each([
    ['nothing', {}],
    ['two primaries', { primary: true }],
    ['equal priorities', { priority: 1 }],
  ])('%s to go by is an error that names them, even if optional', (_, settings) => {
    for (const entry of [Dog, optional(Dog)]) {
      const error = thrownBy(
        () => choice({ rex: settings, spot: settings }, entry),
        NoUniqueBeanDefinitionError,
      );
      expect(error.message).toMatch(/'rex'.*'spot'/);
    }
  });

  it('order decides nothing', () => {
    thrownBy(() => choice({ rex: { order: 1 }, spot: { order: 2 } }), NoUniqueBeanDefinitionError);
  });

  it('getBean chooses in the same way', () => {
    expect(kennel({ rex: {}, spot: { primary: true } }).getBean(Dog).name).toBe('spot');
    expect(kennel({ rex: { priority: 2 }, spot: { priority: 1 } }).getBean(Dog).name).toBe('spot');
    expect(kennel({ rex: { autowireCandidate: false }, spot: {} }).getBean(Dog).name).toBe('spot');
    thrownBy(() => kennel({ rex: {}, spot: {} }).getBean(Dog), NoUniqueBeanDefinitionError);
  });

  it('only the winner is created, and recorded as a dependency', () => {
    const factory = kennel({ rex: {}, spot: { primary: true } });
    factory.registerBean(Box, { inject: [Dog] });
    factory.getBean(Box);
    expect(factory.getSingletonNames()).toEqual(['spot', 'box']);
    expect(factory.getDependenciesForBean('box')).toEqual(['spot']);
  });
});

describe('a winner that a processor turns into another type', () => {
  it('is not of the required type', () => {
    const factory = kennel({ rex: {} });
    factory.addBeanPostProcessor({ postProcessAfterInitialization: () => new Cat() });
    expect(thrownBy(() => injected(factory, Dog), BeanNotOfRequiredTypeError).beanName).toBe('rex');
  });
});

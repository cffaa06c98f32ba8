import {
  BeanFactory,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  ref,
} from '@vernal/beans';
import { describeClass, token } from '@vernal/core';
import { describe, expect, it, vi } from 'vitest';
import { Animal, Box, Cat, Dog, dogMaker, factoryOf, thrownBy, tracing } from './support.js';

describe('containsBean', () => {
  it('sees definitions and singletons, and & only on a FactoryBean', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({ made: { class: DogMaker }, plain: { class: Box } });
    factory.registerSingleton('given', new Cat());
    for (const target of ['made', '&made', 'plain', 'given', Box, Cat]) {
      expect(factory.containsBean(target), target).toBe(true);
    }
    for (const target of ['&plain', '&given', 'gone', '&gone', Date]) {
      expect(factory.containsBean(target), target).toBe(false);
    }
    expect(DogMaker.built).toBe(0);
  });
});

describe('isSingleton and isPrototype', () => {
  it.each([
    ['single', true, false],
    ['many', false, true],
    ['scoped', false, false],
    ['given', true, false],
    ['shared', true, false],
    ['fresh', false, true],
    ['&fresh', true, false],
    ['independent', true, true],
    ['&single', false, false],
    ['&many', false, false],
  ])('for %s are %s and %s', (name, isSingleton, isPrototype) => {
    const factory = factoryOf({
      single: { class: Dog },
      many: { class: Dog, scope: 'prototype' },
      scoped: { class: Dog, scope: 'session' },
      shared: { class: dogMaker() },
      fresh: { class: dogMaker({ isSingleton: () => false }) },
      independent: { class: dogMaker({ isPrototype: () => true }) },
    });
    factory.registerSingleton('given', new Dog());
    expect([factory.isSingleton(name), factory.isPrototype(name)]).toEqual([
      isSingleton,
      isPrototype,
    ]);
  });

  it.each(['isSingleton', 'isPrototype', 'getType', 'isTypeMatch', 'isFactoryBean'])(
    'fail for an unknown name, as does %s',
    (query) => {
      const args = query === 'isTypeMatch' ? [Dog] : [];
      thrownBy(() => new BeanFactory()[query]('gone', ...args), NoSuchBeanDefinitionError);
    },
  );
});

describe('getType and isTypeMatch', () => {
  it('go by the live instance once there is one', () => {
    const factory = factoryOf({ pet: { class: Dog } });
    factory.addBeanPostProcessor({ postProcessAfterInitialization: () => new Cat() });
    expect([factory.getType('pet'), factory.isTypeMatch('pet', Cat)]).toEqual([Dog, false]);
    factory.getBean('pet');
    expect([factory.getType('pet'), factory.isTypeMatch('pet', Cat)]).toEqual([Cat, true]);
  });

  it('go by the decorated definition, without building the factory', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({ pet: { class: DogMaker, decoratedDefinition: { class: Cat } } });
    expect([factory.getType('pet'), factory.getType('&pet')]).toEqual([Cat, DogMaker]);
    expect(factory.isTypeMatch('pet', Cat)).toBe(true);
    expect(DogMaker.built).toBe(0);
  });

  it("predict from a class, a declared result, a key or a processor's word, and build nothing", () => {
    const { Traced, started } = tracing();
    class Kennel extends Traced {
      make() {}
    }
    describeClass(Kennel, { methods: { make: { returns: Dog } } });
    const factory = factoryOf({
      kennel: { class: Kennel },
      made: { factoryBean: 'kennel', factoryMethod: 'make' },
      masked: { class: Box },
    });
    factory.registerBean(Animal, { factory: () => started.push('animal') });
    factory.addBeanPostProcessor({
      predictBeanType: (_, name) => (name === 'masked' ? Cat : undefined),
    });
    const names = ['kennel', 'made', 'masked', 'animal'];
    expect(names.map((name) => factory.getType(name))).toEqual([Kennel, Dog, Cat, Animal]);
    expect(names.filter((name) => factory.isTypeMatch(name, Animal))).toEqual(names.slice(1));
    expect(factory.getBeanNamesForType(Animal)).toEqual(names.slice(1));
    expect(started).toEqual([]);
  });

  it('can be forbidden to initialize a FactoryBean', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({ dog: { class: DogMaker } });
    expect(factory.getType('dog', { allowFactoryBeanInit: false })).toBeNull();
    expect(factory.getBeanNamesForType(Dog, { allowEagerInit: false })).toEqual([]);
    expect(DogMaker.built).toBe(0);
    expect(factory.getBeanNamesForType(Dog)).toEqual(['dog']);
  });

  it('know nothing of an undeclared factory, a null bean, or & on a plain bean', () => {
    const factory = factoryOf({ unknown: { factory: () => new Dog() }, dog: { class: Dog } });
    factory.registerBean(Dog, { name: 'nothing', factory: () => null });
    factory.getBean('nothing');
    expect([factory.getType('unknown'), factory.getType('&dog')]).toEqual([null, null]);
    for (const name of ['unknown', 'nothing', '&dog']) {
      expect(factory.isTypeMatch(name, Dog), name).toBe(false);
    }
    factory.getBean('dog');
    expect(factory.isTypeMatch('&dog', Dog)).toBe(false);
  });

  it('make no early reference, nor does any other query', () => {
    const ask = () => [
      factory.getType('box'),
      factory.isTypeMatch('box', Box),
      factory.isSingleton('box'),
      factory.isPrototype('box'),
      factory.isFactoryBean('box'),
      factory.containsBean('&box'),
      factory.getBeanNamesForType(Box),
    ];
    const factory = factoryOf({
      box: { class: Box, properties: { value: ref('ask') } },
      ask: { factory: ask },
    });
    const getEarlyBeanReference = vi.fn();
    factory.addBeanPostProcessor({ getEarlyBeanReference });
    expect(factory.getBean('box').value).toEqual([Box, true, true, false, false, false, ['box']]);
    expect(getEarlyBeanReference).not.toHaveBeenCalled();
  });
});

describe('a search by type', () => {
  it('can leave out what is not a singleton', () => {
    const factory = factoryOf({
      single: { class: Dog },
      many: { class: Dog, scope: 'prototype' },
      fresh: { class: dogMaker({ isSingleton: () => false }) },
    });
    expect([...factory.getBeansOfType(Dog).keys()]).toEqual(['single', 'many', 'fresh']);
    expect(factory.getBeanNamesForType(Dog, { includeNonSingletons: false })).toEqual(['single']);
  });

  it('is cached once the configuration is frozen', () => {
    const getObjectType = vi.fn(() => Dog);
    const factory = factoryOf({ dog: { class: dogMaker({ getObjectType }) } });
    factory.getBean('dog');
    factory.freezeConfiguration();
    factory.getBeanNamesForType(Dog).push('not a bean');
    getObjectType.mockClear();
    expect(factory.getBeanNamesForType(Dog)).toEqual(['dog']);
    expect(getObjectType).not.toHaveBeenCalled();
  });

  it('sees later registrations and removals all the same', () => {
    const factory = factoryOf({ dog: { class: Dog } });
    factory.freezeConfiguration();
    expect(factory.getBean(Animal)).toBe(factory.getBean(Animal));
    factory.registerBean(Cat);
    expect(factory.getBeanNamesForType(Animal)).toEqual(['dog', 'cat']);
    thrownBy(() => factory.getBean(Animal), NoUniqueBeanDefinitionError);
    factory.registerSingleton('stray', new Cat());
    factory.removeBeanDefinition('dog');
    expect(factory.getBeanNamesForType(Animal)).toEqual(['cat', 'stray']);
  });

  it('matches a class, its superclasses, and the keys that it or a superclass provides', () => {
    const [PET, GUARD] = [token('Pet'), token('Guard')];
    const Hound = describeClass(class Hound extends Dog {}, { provides: [PET] });
    class Beagle extends Hound {}
    const factory = factoryOf({ it: { class: Beagle, provides: [GUARD] } });
    for (const key of [Beagle, Hound, Animal, PET, GUARD]) {
      expect(factory.getBean(key)).toBe(factory.getBean('it', key));
    }
    for (const key of [Cat, token('Pet'), class Beagle {}]) {
      expect(factory.getBeanNamesForType(key)).toEqual([]);
    }
  });
});

import {
  all,
  BeanDefinitionStoreError,
  BeanFactory,
  BeansError,
  inner,
  lazy,
  literal,
  mapOf,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  optional,
  provider,
  ref,
  value,
} from '@vernal/beans';
import { token } from '@vernal/core';
import { describe, expect, it, vi } from 'vitest';
import {
  Animal,
  Box,
  Cat,
  Dog,
  dogMaker,
  factoryOf,
  injected,
  thrower,
  thrownBy,
  tracing,
} from './support.js';

describe('registerBean', () => {
  const PET = token('Pet');

  it('builds its key, unless a class, a factory or a factory method is given', () => {
    const Breeder = Object.assign(class Breeder {}, { make: () => new Dog() });
    const [MADE, BRED] = [token('Made'), token('Bred')];
    const factory = new BeanFactory();
    factory.registerBean(Box, { inject: [PET, MADE, BRED] });
    factory.registerBean(PET, { class: Cat });
    factory.registerBean(MADE, {
      inject: [PET, 2],
      factory: (pet, count) => Array(count).fill(pet),
    });
    factory.registerBean(BRED, { class: Breeder, factoryMethod: 'make' });
    const cat = factory.getBean(Cat);
    expect(factory.getBean(Box).args).toStrictEqual([cat, [cat, cat], new Dog()]);
  });

  it('makes its key match whatever the factory gives, before and after it has run', () => {
    const fake = { bark: true };
    const factory = new BeanFactory();
    factory.registerBean(Dog, { factory: () => fake });
    for (const key of [Animal, Dog, Animal]) expect(factory.getBean(key)).toBe(fake);
    expect(factory.getBean('dog', Dog)).toBe(fake);
    expect(injected(factory, all(Animal))).toEqual([fake]);
  });

  it('takes inject as a function, which it calls no sooner than it must', () => {
    const inject = vi.fn(() => [Dog]);
    const factory = new BeanFactory();
    factory.registerBean(Box, { inject });
    factory.registerBean(Dog);
    expect(inject).not.toHaveBeenCalled();
    expect(factory.getBean(Box).args[0]).toBe(factory.getBean(Dog));
  });

  it.each([
    ['an argument', { inject: [Dog, undefined] }, 'argument 1'],
    ['an argument that comes later', { inject: () => [undefined] }, 'argument 0'],
    ['a property', { properties: { pet: undefined } }, "property 'pet'"],
  ])('refuses undefined as %s, with a hint about import cycles', (_, options, place) => {
    const factory = factoryOf({ dog: { class: Dog } });
    const use = () => (factory.registerBean(Box, options), factory.getBean(Box));
    const { message } = thrownBy(use, BeanDefinitionStoreError);
    expect(message).toContain(place);
    expect(message).toMatch(/import/);
  });

  it('refuses an undefined key, with the same hint', () => {
    expect(() => new BeanFactory().registerBean(undefined)).toThrow(/import/);
    expect(() => new BeanFactory().registerBean(Dog, { provides: [undefined] })).toThrow(/import/);
  });
});

describe('an entry that is no key and no descriptor', () => {
  it('is passed as it is, and is never searched or copied', () => {
    const factory = factoryOf({ dog: { class: Dog } });
    const nested = [
      [Dog, ref('dog')],
      { pet: Dog },
      new Map([['pet', ref('dog')]]),
      new Set([Dog]),
    ];
    for (const entry of ['dog', '', 0, false, null, Symbol.iterator, ...nested]) {
      expect(injected(factory, entry)).toBe(entry);
    }
    factory.registerBean(Box, { scope: 'prototype', properties: { value: nested } });
    for (let round = 0; round < 3; round++) expect(factory.getBean(Box).value).toBe(nested);
    expect(factory.containsSingleton('dog')).toBe(false);
  });

  it('is what literal() makes of a class, a token, a function, a descriptor or undefined', () => {
    for (const entry of [Dog, token('Pet'), () => Dog, ref('dog'), undefined]) {
      expect(injected(new BeanFactory(), literal(entry))).toBe(entry);
    }
  });

  it('is passed as it is even if it is a promise', () => {
    const promise = Promise.resolve(1);
    expect(injected(new BeanFactory(), promise)).toBe(promise);
    expect(injected(new BeanFactory(), literal(promise))).toBe(promise);
  });
});

describe('every descriptor of a key', () => {
  it.each(Object.entries({ ref, optional, all, mapOf, provider, lazy }))(
    'refuses undefined with a hint about import cycles: %s',
    (_, descriptor) => {
      expect(() => descriptor(undefined)).toThrow(BeansError);
      expect(() => descriptor(undefined)).toThrow(/import/);
    },
  );

  it('takes a function that gives the key later', () => {
    const factory = factoryOf({ dog: { class: Dog, properties: { name: 'Rex' } } });
    const get = (descriptor) =>
      injected(
        factory,
        descriptor(() => Dog),
      );
    const dogs = [
      get(ref),
      get(optional),
      get(all)[0],
      get(mapOf).get('dog'),
      get(provider).getObject(),
      get(lazy),
    ];
    expect(dogs.map(({ name }) => name)).toEqual(Array(6).fill('Rex'));
  });
});

describe('optional', () => {
  it('gives the bean or undefined, by key or by name', () => {
    const factory = factoryOf({ dog: { class: Dog } });
    for (const target of [Dog, ref('dog')])
      expect(injected(factory, optional(target))).toBe(factory.getBean(Dog));
    for (const target of [Cat, ref('cat'), ref(Dog, { qualifier: 'lap' })]) {
      expect(injected(factory, optional(target))).toBeUndefined();
    }
  });

  it('does not hide that a bean which exists lacks a dependency', () => {
    const factory = factoryOf({ box: { class: Box, inject: [Cat] } });
    for (const target of [Box, ref('box')]) {
      thrownBy(() => injected(factory, optional(target)), NoSuchBeanDefinitionError);
    }
    thrownBy(() => injected(factory, provider(Box)).getIfAvailable(), NoSuchBeanDefinitionError);
  });
});

describe('all and mapOf', () => {
  const named = (name, settings) => ({ class: Dog, properties: { name }, ...settings });
  const pack = {
    none: named('none'),
    late: named('late', { order: 5, qualifiers: ['guard'] }),
    nothing: { factory: () => null, provides: [Dog] },
    early: named('early', { order: -1, qualifiers: ['guard'], scope: 'prototype' }),
    tied: named('tied', { order: 5 }),
    leader: { class: Dog, properties: { list: all(Dog), map: mapOf(Dog) } },
  };

  it('give every match but the requester and null beans, sorted by order or keyed by name', () => {
    const factory = factoryOf(pack);
    const { list, map } = factory.getBean('leader');
    expect(list.map(({ name }) => name)).toEqual(['early', 'late', 'tied', 'none']);
    expect([...map].map(([key, { name }]) => `${key}=${name}`)).toEqual([
      'none=none',
      'late=late',
      'early=early',
      'tied=tied',
    ]);
    expect(factory.getDependentBeans('tied')).toEqual(['leader']);
  });

  it('take a qualifier', () => {
    const options = { qualifier: 'guard' };
    expect(injected(factoryOf(pack), all(Dog, options)).map(({ name }) => name)).toEqual([
      'early',
      'late',
    ]);
    expect([...injected(factoryOf(pack), mapOf(Dog, options)).keys()]).toEqual(['late', 'early']);
  });

  it('are empty if nothing else matches', () => {
    expect(factoryOf({ leader: pack.leader }).getBean('leader')).toMatchObject({
      list: [],
      map: new Map(),
    });
  });
});

describe('provider', () => {
  it('resolves on each request, and not before', async () => {
    const factory = new BeanFactory();
    const dogs = injected(factory, provider(Dog));
    expect(dogs.getIfAvailable()).toBeUndefined();
    thrownBy(() => dogs.getObject(), NoSuchBeanDefinitionError);
    factory.registerBean(Dog, { scope: 'prototype' });
    const made = [
      dogs.getObject(),
      dogs.getObject(),
      dogs.getIfAvailable(),
      await dogs.getObjectAsync(),
    ];
    expect(made).toStrictEqual(Array(4).fill(new Dog()));
    expect(new Set(made).size).toBe(4);
    factory.registerBean(Dog, { name: 'rival' });
    thrownBy(() => dogs.getIfAvailable(), NoUniqueBeanDefinitionError);
  });

  it('takes another descriptor', () => {
    const factory = factoryOf({ dog: { class: Dog } });
    const [named, pets] = [
      injected(factory, provider(ref('dog'))),
      injected(factory, provider(all(Animal))),
    ];
    expect(named.getObject()).toBe(factory.getBean('dog'));
    factory.registerBean(Cat);
    expect(pets.getObject()).toHaveLength(2);
  });
});

describe('lazy', () => {
  class Counter extends Box {
    #count = 0;
    next() {
      return ++this.#count;
    }
  }

  it('is a proxy that resolves when it is first used', () => {
    const factory = factoryOf({ counter: { class: Counter } });
    const counter = injected(factory, lazy(Counter));
    expect(counter).toBeInstanceOf(Counter);
    expect(factory.containsSingleton('counter')).toBe(false);
    counter.value = 'written';
    expect([counter.next(), factory.getBean(Counter).next(), counter.next()]).toEqual([1, 2, 3]);
    expect(factory.getBean(Counter).value).toBe('written');
  });

  it('breaks a constructor cycle', () => {
    const factory = factoryOf({
      box: { class: Box, inject: [lazy(Counter)] },
      counter: { class: Counter, inject: [ref('box')] },
    });
    const box = factory.getBean('box');
    expect(box.args[0].args[0]).toBe(box);
  });

  it('stands for a built-in collection', () => {
    const factory = factoryOf({ map: { factory: () => new Map([['a', 1]]) }, dog: { class: Dog } });
    const map = injected(factory, lazy(ref('map')));
    expect([map.get('a'), map.size, [...map]]).toEqual([1, 1, [['a', 1]]]);
    const dogs = injected(factory, lazy(all(Dog)));
    expect([dogs.length, [...dogs]]).toStrictEqual([1, [new Dog()]]);
  });

  it('is not woken by being made a bean, awaited or destroyed', async () => {
    const factory = factoryOf({
      counter: { class: Counter, lazy: true },
      standIn: { inject: [lazy(Counter)], factory: async (it) => it },
    });
    await factory.getBeanAsync('standIn');
    expect(factory.getSingletonNames()).toEqual(['standIn']);
    await factory.destroySingletons();
  });

  it('has its holder destroyed before the bean that it came to use', async () => {
    const { Traced, disposed } = tracing();
    const factory = factoryOf({
      holder: { class: Traced, inject: [lazy(ref('late'))] },
      late: { class: Traced },
    });
    expect(factory.getBean('holder').args[0].beanName).toBe('late');
    await factory.destroySingletons();
    expect(disposed).toEqual(['holder', 'late']);
  });

  it('reports a missing bean on use', () => {
    const counter = injected(new BeanFactory(), lazy(Counter));
    thrownBy(() => counter.next(), NoSuchBeanDefinitionError);
  });
});

describe('value', () => {
  it('gives text unless it has a type, and takes only text', () => {
    const entries = [value('1'), value('1', Number), value('1', Boolean), value('1,2', [BigInt])];
    expect(entries.map((entry) => injected(new BeanFactory(), entry))).toEqual([
      '1',
      1,
      true,
      [1n, 2n],
    ]);
    expect(() => value(1)).toThrow(BeansError);
  });
});

describe('inner', () => {
  it('is a whole bean that nobody else can find', () => {
    const { Traced, started } = tracing();
    const factory = factoryOf({
      dog: { class: Dog },
      base: { abstract: true, properties: { value: 'inner' } },
    });
    const entry = inner({ class: Traced, parent: 'base', inject: [Dog, inner({ class: Cat })] });
    const bean = injected(factory, entry);
    expect(bean.args).toStrictEqual([new Dog(), new Cat()]);
    expect(injected(factory, entry)).not.toBe(bean);
    expect(started).toEqual(['inner', 'inner']);
    expect([factory.containsBean(Traced), factory.containsBean(Cat)]).toEqual([false, false]);
  });

  it('gives the product of a FactoryBean', () => {
    expect(injected(new BeanFactory(), inner({ class: dogMaker() }))).toBeInstanceOf(Dog);
  });

  it('reports a fault with its owner on the path', () => {
    const cause = new Error('boom');
    const factory = factoryOf({
      owner: { class: Box, inject: [inner({ factory: thrower(cause) })] },
    });
    const failure = { cause, path: ['owner', expect.any(String)] };
    expect(() => factory.getBean('owner')).toThrow(expect.objectContaining(failure));
    expect(() => injected(factory, inner({ class: Dog, lazzy: true }))).toThrow(/lazzy/);
  });
});

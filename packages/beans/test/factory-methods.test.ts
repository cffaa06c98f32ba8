import {
  BeanCreationError,
  BeanDefinitionStoreError,
  BeanDefinitionValidationError,
  BeanInstantiationError,
  ref,
} from '@vernal/beans';
import { describeClass, token } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { Animal, Box, Cat, Dog, factoryOf, plainArgs, signature, thrownBy } from './support.js';

describe('a factory method', () => {
  class Base {
    static make(...args) {
      return { kind: 'static', on: this, args };
    }
    make(...args) {
      return { kind: 'instance', on: this, args };
    }
  }
  class Maker extends Base {}

  function overloaded(overloads, definition) {
    const make = overloads.map((parameters) => signature(parameters));
    const type = describeClass(class Overloaded extends Base {}, { staticMethods: { make } });
    const it = { class: type, factoryMethod: 'make', ...definition };
    return factoryOf({ it, dog: { class: Dog } }).getBean('it').args;
  }

  it('is called on the factory bean, or else on the class, and may be inherited', () => {
    const factory = factoryOf({
      maker: { class: Maker },
      byName: { class: Maker, factoryBean: 'maker', factoryMethod: 'make', inject: [1] },
      byKey: { factoryBean: Maker, factoryMethod: 'make' },
      byClass: { class: Maker, factoryMethod: 'make', inject: [2] },
    });
    expect(factory.getBean('byName')).toMatchObject({ kind: 'instance', args: [1] });
    expect(factory.getBean('byKey').on).toBe(factory.getBean('maker'));
    expect(factory.getBean('byClass')).toEqual({ kind: 'static', on: Maker, args: [2] });
    expect(factory.getDependentBeans('maker')).toEqual(['byName', 'byKey']);
  });

  it.each([
    ['is its own factory bean', { factoryBean: 'it', factoryMethod: 'make' }],
    ['has neither a factory bean nor a class', { factoryMethod: 'make' }],
  ])('is refused if the bean %s', (_, it) => {
    thrownBy(() => factoryOf({ it }).getBean('it'), BeanDefinitionStoreError);
  });

  it('has all its overloads weighed, even those that are shorter than a match', () => {
    const definition = { autowire: 'constructor', constructorArgs: [{ index: 0, value: 'x' }] };
    expect(overloaded([{ a: String, pet: Animal }, { a: String }], definition)).toEqual(['x']);
    expect(overloaded([{ a: String }, { a: String, pet: Dog }], definition)).toStrictEqual([
      'x',
      new Dog(),
    ]);
  });

  it('without arguments wins when a longer one is unsatisfied, and is found by its result', () => {
    const CLIENT_SERVICE = token('ClientService');
    class Locator {
      createClientServiceInstance(...args) {
        return { args };
      }
    }
    const overloads = [{ name: String }, {}].map((it) =>
      signature(it, { returns: CLIENT_SERVICE }),
    );
    describeClass(Locator, { methods: { createClientServiceInstance: overloads } });
    const factory = factoryOf({
      locator: { class: Locator },
      client: { factoryBean: 'locator', factoryMethod: 'createClientServiceInstance' },
    });
    expect(factory.getBeanNamesForType(CLIENT_SERVICE)).toEqual(['client']);
    expect(factory.getBean('client')).toEqual({ args: [] });
    expect(factory.getBean(CLIENT_SERVICE)).toBe(factory.getBean('client'));
  });

  it('is chosen among five overloads by named arguments', () => {
    const overloads = [
      {},
      { name: String, price: Number },
      { price: Number },
      { name: String },
      { name: String, price: Number, stock: Number },
    ];
    const constructorArgs = [
      { name: 'price', value: '9888' },
      { name: 'name', value: '苹果12Pro' },
    ];
    expect(overloaded(overloads, { constructorArgs })).toEqual(['苹果12Pro', 9888]);
  });

  it('is ambiguous only in strict mode, at equal weight and length, with different types', () => {
    const lenient = { constructorArgs: plainArgs('1') };
    const strict = { ...lenient, lenientConstructorResolution: false };
    const rivals = [{ a: Number }, { a: Boolean }];
    expect(overloaded(rivals, lenient)).toEqual([1]);
    thrownBy(() => overloaded(rivals, strict), BeanCreationError);
    expect(overloaded([{ a: Number }, { b: Number }], strict)).toEqual([1]);
    expect(overloaded([{ a: Number }, { a: String }], strict)).toEqual(['1']);
    const longer = [{ a: String }, { a: String, dog: Dog }];
    expect(overloaded(longer, { ...strict, autowire: 'constructor' })).toHaveLength(2);
  });

  it('that nothing matches is named, with the types of the arguments and whether it is static', () => {
    const factory = factoryOf({
      maker: { class: Maker },
      onClass: { class: Maker, factoryMethod: 'build', constructorArgs: plainArgs('x', new Cat()) },
      onBean: { factoryBean: 'maker', factoryMethod: 'maek' },
    });
    const onClass = thrownBy(() => factory.getBean('onClass'), BeanCreationError).message;
    for (const part of [/build/, /string, Cat/i, /\bstatic/]) expect(onClass).toMatch(part);
    const onBean = thrownBy(() => factory.getBean('onBean'), BeanCreationError).message;
    for (const part of [/maek/, /instance|non-static/, /'make'/]) expect(onBean).toMatch(part);
    const tooMany = () => overloaded([{ a: String }], { constructorArgs: plainArgs('x', 1) });
    expect(thrownBy(tooMany, BeanCreationError).message).toMatch(/make\(string, number\)/i);
  });

  it('cannot be declared to return nothing', () => {
    const type = describeClass(class extends Base {}, {
      staticMethods: { make: { returns: 'void' } },
    });
    const factory = factoryOf({ it: { class: type, factoryMethod: 'make' } });
    expect(thrownBy(() => factory.getBean('it'), BeanCreationError).message).toContain('make');
  });

  it('that throws while its factory bean is in creation hints at a cycle', () => {
    class Kennel {
      make() {
        return this.breed.toUpperCase();
      }
    }
    const dog = { factoryBean: 'kennel', factoryMethod: 'make' };
    const cyclic = factoryOf({
      dog,
      kennel: { class: Kennel, properties: { dog: ref('dog'), breed: 'pug' } },
    });
    const plain = factoryOf({ dog, kennel: { class: Kennel } });
    const hint = /cycle|circular/i;
    expect(thrownBy(() => cyclic.getBean('kennel'), BeanInstantiationError).message).toMatch(hint);
    expect(thrownBy(() => plain.getBean('dog'), BeanInstantiationError).message).not.toMatch(hint);
  });
});

describe('method overrides', () => {
  class Shelter extends Box {
    #secret = 'kept';
    seenByConstructor = this.adopt();
    adopt() {
      return 'original';
    }
    describe() {
      return this.#secret;
    }
  }
  const pets = {
    dog: { class: Dog, scope: 'prototype' },
    echo: {
      factory: () => ({ reimplement: (target, method, args) => ({ target, method, args }) }),
    },
  };

  it.each([
    ['name', 'dog'],
    ['key', Dog],
  ])('fetch a bean by %s on every call', (_, adopt) => {
    const shelter = factoryOf({
      ...pets,
      it: { class: Shelter, lookupMethods: { adopt } },
    }).getBean('it');
    expect(shelter.adopt()).toBeInstanceOf(Dog);
    expect(shelter.adopt()).not.toBe(shelter.adopt());
  });

  it("fetch by the method's declared result, and pass arguments on", () => {
    const type = describeClass(class extends Shelter {}, { methods: { adopt: { returns: Cat } } });
    const factory = factoryOf({
      cat: { class: Cat },
      box: { class: Box, scope: 'prototype' },
      it: { class: type, lookupMethods: { adopt: undefined, describe: 'box' } },
    });
    expect(factory.getBean('it').adopt()).toBe(factory.getBean('cat'));
    expect(factory.getBean('it').describe(1, 2).args).toEqual([1, 2]);
  });

  it('hand a replaced method to its replacer bean', () => {
    const replacedMethods = [{ method: 'adopt', replacer: 'echo' }];
    const shelter = factoryOf({ ...pets, it: { class: Shelter, replacedMethods } }).getBean('it');
    expect(shelter.adopt(1, 2)).toMatchObject({ method: 'adopt', args: [1, 2] });
    expect(shelter.adopt().target).toBe(shelter);
  });

  it('build a subclass with the arguments, apply once it is constructed, and spare the class', () => {
    const factory = factoryOf({
      ...pets,
      it: { class: Shelter, inject: [1], lookupMethods: { adopt: 'dog' } },
    });
    const shelter = factory.getBean(Shelter);
    expect(shelter).toBeInstanceOf(Shelter);
    expect([shelter.args, shelter.seenByConstructor, shelter.describe()]).toEqual([
      [1],
      'original',
      'kept',
    ]);
    expect(shelter.adopt()).toBeInstanceOf(Dog);
    expect(new Shelter().adopt()).toBe('original');
  });

  it.each([
    { lookupMethods: { adpot: 'dog' } },
    { replacedMethods: [{ method: 'adpot', replacer: 'echo' }] },
  ])('need a method to override (%#)', (overrides) => {
    const factory = factoryOf({ ...pets, it: { class: Shelter, ...overrides } });
    expect(thrownBy(() => factory.getBean('it'), BeanDefinitionValidationError).message).toContain(
      'adpot',
    );
  });

  it('match argument types only among overloads', () => {
    const type = describeClass(class extends Shelter {}, {
      methods: {
        adopt: [signature({ dog: Dog }), signature({ cat: Cat })],
        describe: signature({ dog: Dog }),
      },
    });
    const replacedMethods = ['adopt', 'describe'].map((method) => ({
      method,
      replacer: 'echo',
      argumentTypes: ['Cat'],
    }));
    const shelter = factoryOf({ ...pets, it: { class: type, replacedMethods } }).getBean('it');
    expect(shelter.adopt(new Cat()).method).toBe('adopt');
    expect(shelter.adopt(new Dog())).toBe('original');
    expect(shelter.describe(new Dog()).method).toBe('describe');
  });
});

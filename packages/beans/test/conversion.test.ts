import {
  BeanCreationError,
  BeanFactory,
  BeansError,
  TypeMismatchError,
  value,
} from '@vernal/beans';
import { ConversionService, describeClass } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import {
  Box,
  Dog,
  factoryOf,
  injected,
  plainArgs,
  signature,
  thrower,
  thrownBy,
} from './support.js';

/** What the property `target` of this type becomes when it is given the value. */
function converted(given, type, factory = new BeanFactory({ classes: { 'pets.Dog': Dog } })) {
  const name = `subject${factory.getBeanDefinitionNames().length}`;
  const subject = describeClass(class {}, { properties: { target: type } });
  factory.registerBean(subject, { name, properties: { target: given } });
  return factory.getBean(name).target;
}

enum Level {
  LOW,
  HIGH,
}

describe('the standard rules', () => {
  const Email = describeClass(class Email extends Box {}, {
    constructors: [signature({ text: String })],
  });

  it.each([
    ['text to a number', ' 12 ', Number, 12],
    ['text to a boolean', 'false', Boolean, false],
    ['text to a bigint', '9007199254740993', BigInt, 9007199254740993n],
    ['a number to text', 12, String, '12'],
    ['a boolean to text', true, String, 'true'],
    ['each element of an array', ['1', '2'], [Number], [1, 2]],
    ['an array to a set', ['1', '1'], { set: Number }, new Set([1])],
    [
      'the keys and values of a map',
      new Map([['1', 'true']]),
      { map: Boolean, keys: Number },
      new Map([[1, true]]),
    ],
    ['the values of a record', { a: '1' }, { record: Number }, { a: 1 }],
    ['text with commas to an array', '1, 2,3', [Number], [1, 2, 3]],
    ['an array of one to its element', ['7'], Number, 7],
    ['trimmed text to an enum', ' HIGH ', { enum: Level }, Level.HIGH],
    ['empty text to no enum', '', { enum: Level }, null],
    ['text to a class that is built from one string', 'a@b', Email, new Email('a@b')],
    ['a name to a class', 'pets.Dog', 'class', Dog],
  ])('convert %s', (_, given, type, expected) => {
    expect(converted(given, type)).toStrictEqual(expected);
  });

  it('leave alone what is for Object, or fits already', () => {
    for (const given of ['1', ['1'], new Map()]) expect(converted(given, Object)).toBe(given);
    const dogs = [new Dog()];
    expect(converted(dogs, [Dog])).toBe(dogs);
  });

  it.each([
    ['12px', Number],
    ['1.5', 'integer'],
    ['maybe', Boolean],
    ['MIDDLE', { enum: Level }],
    [['1', 'x'], [Number]],
    [['1', '2'], Number],
    ['Rex', Dog],
  ])('refuse %o for a type that it is not', (given, type) => {
    thrownBy(() => converted(given, type), TypeMismatchError);
  });

  it("take an undeclared property's type from its current value, if it has one", () => {
    class Settings {
      count = 0;
      on = false;
      name = '';
      big = 0n;
      unset;
      empty = null;
    }
    const properties = { count: '1', on: 'true', name: '1', big: '1', unset: '1', empty: '1' };
    const settings = factoryOf({ it: { class: Settings, properties } }).getBean('it');
    expect({ ...settings }).toEqual({ ...properties, count: 1, on: true, big: 1n });
  });
});

describe('a converter', () => {
  it('for the path comes before one for the type, the service, and the standard rules', () => {
    const factory = new BeanFactory();
    const results = [converted('1', Number, factory)];
    factory.setConversionService(new ConversionService().addConverter(Number, () => 2));
    results.push(converted('1', Number, factory));
    factory.registerConverter({ path: 'other' }, () => -1);
    factory.registerConverter(Number, () => 3);
    results.push(converted('1', Number, factory));
    factory.registerConverter({ path: 'target', type: Number }, () => 4);
    factory.registerConverter(Number, () => 5);
    results.push(converted('1', Number, factory));
    expect(results).toEqual([1, 2, 3, 4]);
  });

  it('applies to elements, arguments, value() and a required type', () => {
    const Sized = describeClass(class Sized extends Box {}, {
      constructors: [signature({ size: Number })],
    });
    const factory = factoryOf({ it: { class: Sized, constructorArgs: plainArgs('abc') } });
    factory.registerSingleton('text', 'abcde');
    factory.registerConverter(Number, (text) => text.length);
    expect(converted(['a', 'ab'], [Number], factory)).toEqual([1, 2]);
    expect(factory.getBean('it').args).toEqual([3]);
    expect(injected(factory, value('abcd', Number))).toBe(4);
    expect(factory.getBean('text', Number)).toBe(5);
  });

  it('needs a path or a type', () => {
    for (const target of [{}, null, undefined]) {
      thrownBy(() => new BeanFactory().registerConverter(target, () => 1), BeansError);
    }
  });

  it('that throws gives a type mismatch with what it threw', () => {
    const factory = new BeanFactory();
    factory.registerConverter(Dog, thrower(new Error('no such breed')));
    expect(thrownBy(() => converted('x', Dog, factory), TypeMismatchError).message).toContain(
      'no such breed',
    );
  });

  it('is replaced, with all other conversion, by a custom type converter', () => {
    const factory = new BeanFactory();
    factory.registerConverter(Number, () => 3);
    factory.addConverterRegistrar(thrower(new Error('never asked')));
    factory.setTypeConverter({ convert: (given, type) => (type === Number ? -given : given) });
    expect(converted('1', Number, factory)).toBe(-1);
    expect(injected(factory, value('2', Number))).toBe(-2);
  });
});

describe('registrars', () => {
  it('run for each bean, in order, after the service and before the custom converters', () => {
    const factory = new BeanFactory();
    const log = [];
    factory.setConversionService(new ConversionService().addConverter(Number, () => 0));
    factory.registerConverter(String, () => 'custom');
    for (const mark of [1, 2]) {
      factory.addConverterRegistrar((registry) => {
        log.push(mark);
        registry.registerConverter(Number, () => mark);
        registry.registerConverter(String, () => 'registrar');
      });
    }
    expect([converted('x', Number, factory), converted(1, String, factory)]).toEqual([2, 'custom']);
    expect(log).toEqual([1, 2, 1, 2]);
  });

  it('are passed over when they need a bean that is in creation', () => {
    const Rates = describeClass(class Rates extends Box {}, {
      constructors: [signature({ rate: Number })],
    });
    const factory = factoryOf({ rates: { class: Rates, constructorArgs: plainArgs('3') } });
    factory.addConverterRegistrar((registry) => {
      const [rate] = factory.getBean('rates').args;
      registry.registerConverter(Number, (text) => text * rate);
    });
    expect(factory.getBean('rates').args).toEqual([3]);
    expect(converted('2', Number, factory)).toBe(6);
  });

  it('fail the bean when they fail in any other way', () => {
    const [factory, boom] = [new BeanFactory(), new Error('boom')];
    factory.addConverterRegistrar(thrower(boom));
    expect(thrownBy(() => converted('1', Number, factory), BeanCreationError).cause).toBe(boom);
  });
});

import {
  BeanCreationError,
  NoSuchBeanDefinitionError,
  ref,
  UnsatisfiedDependencyError,
} from '@vernal/beans';
import { describeClass, token } from '@vernal/core';
import { describe, expect, it, vi } from 'vitest';
import { Animal, Box, Cat, Dog, factoryOf, plainArgs, signature, thrownBy } from './support.js';

const PET = token('Pet');
const Beagle = describeClass(class Beagle extends Dog {}, { provides: [PET] });

/** A factory whose prototype `it` has a constructor for each of the overloads. */
function overloaded(overloads, definition = {}, others = {}) {
  const type = describeClass(class Subject extends Box {}, {
    constructors: overloads.map((parameters) => signature(parameters)),
  });
  return factoryOf({ it: { class: type, scope: 'prototype', ...definition }, ...others });
}

const argsFor = (...args) => overloaded(...args).getBean('it').args;
const autowired = { autowire: 'constructor' };

describe('candidates', () => {
  it('are tried longest first, and after a match no shorter one is', () => {
    const makeCat = vi.fn(() => new Cat());
    const factory = overloaded([{}, { cat: Cat }, { a: Dog, b: Dog }], autowired, {
      dog: { class: Dog },
    });
    factory.registerBean(Cat, { factory: makeCat });
    expect(factory.getBean('it').args).toStrictEqual([new Dog(), new Dog()]);
    expect(makeCat).not.toHaveBeenCalled();
  });

  it("are a processor's if it proposes any, and are then autowired", () => {
    const factory = overloaded(
      [{ dog: Dog, cat: Cat }, { cat: Cat }],
      {},
      { dog: { class: Dog }, cat: { class: Cat } },
    );
    factory.addBeanPostProcessor({
      determineCandidateConstructors: (_, name) =>
        name === 'it' ? [signature({ cat: Cat })] : null,
    });
    expect(factory.getBean('it').args).toStrictEqual([new Cat()]);
  });

  it('are skipped if they are shorter than the count of arguments, or the highest index', () => {
    const overloads = [{ a: String }, { a: Dog, b: Number }];
    const second = { ...autowired, constructorArgs: [{ index: 1, value: '2' }] };
    expect(argsFor(overloads, second, { dog: { class: Dog } })).toStrictEqual([new Dog(), 2]);
    const three = { constructorArgs: plainArgs('1', '2', '3') };
    const { message } = thrownBy(() => argsFor(overloads, three), BeanCreationError);
    for (const word of ['index', 'type', 'name']) expect(message).toContain(word);
  });

  it('yield to the next when they are unsatisfied', () => {
    const overloads = [{ dog: Dog, cat: Cat }, { dog: Dog }, {}];
    expect(argsFor(overloads, autowired, { dog: { class: Dog } })).toStrictEqual([new Dog()]);
    expect(argsFor(overloads, autowired)).toEqual([]);
  });

  it('fail with the last failure, and the others suppressed', () => {
    const make = () => argsFor([{ cat: Cat }, { a: Dog, b: Dog }], autowired);
    const error = thrownBy(make, NoSuchBeanDefinitionError);
    expect(error.message).toContain('Cat');
    expect(error.suppressed.map(String)).toEqual([expect.stringContaining('Dog')]);
  });

  it('get an empty collection for a parameter that no bean matches, if there is only one', () => {
    const parameters = { list: [Dog], set: { set: Dog }, map: { map: Dog } };
    expect(argsFor([parameters], autowired)).toEqual([[], new Set(), new Map()]);
    expect(argsFor([parameters, {}], autowired)).toEqual([]);
    const dog = new Dog();
    expect(
      argsFor([parameters, {}], autowired, { dog: { factory: () => dog, provides: [Dog] } }),
    ).toEqual([[dog], new Set([dog]), new Map([['dog', dog]])]);
  });
});

describe('arguments', () => {
  const person = [{ name: String, age: Number, active: Boolean }];

  it.each([
    ['position', plainArgs('Ada', '36', 'true')],
    [
      'index',
      [
        { index: 2, value: 'true' },
        { index: 0, value: 'Ada' },
        { index: 1, value: '36' },
      ],
    ],
    [
      'type',
      [
        { type: Boolean, value: 'true' },
        { type: Number, value: '36' },
        { type: String, value: 'Ada' },
      ],
    ],
    [
      'name',
      [
        { name: 'age', value: '36' },
        { name: 'active', value: 'true' },
        { name: 'name', value: 'Ada' },
      ],
    ],
    ['what they are', plainArgs(true, 36, 'Ada')],
    ['a mix', [{ name: 'active', value: 'true' }, { value: '36' }, { index: 0, value: 'Ada' }]],
  ])('are matched by %s, and converted', (_, constructorArgs) => {
    expect(argsFor(person, { constructorArgs })).toEqual(['Ada', 36, true]);
  });

  it('are each used once', () => {
    const pair = [{ a: String, b: String }];
    expect(argsFor(pair, { constructorArgs: plainArgs('x', 'y') })).toEqual(['x', 'y']);
    thrownBy(() => argsFor(pair, { constructorArgs: plainArgs('x') }), UnsatisfiedDependencyError);
  });

  it('are taken as the next plain value, when autowiring, only if the counts are equal', () => {
    const definition = { ...autowired, constructorArgs: plainArgs('7') };
    const dog = { dog: { class: Dog } };
    expect(argsFor([{ age: Number }], definition)).toEqual([7]);
    expect(argsFor([{ dog: Dog, name: String }], definition, dog)).toStrictEqual([new Dog(), '7']);
    thrownBy(
      () => argsFor([{ age: Number, dog: Dog }], definition, dog),
      NoSuchBeanDefinitionError,
    );
  });

  it('are not made up for by autowiring unless the definition asks for it', () => {
    const make = () =>
      argsFor(
        [{ name: String, dog: Dog }],
        { constructorArgs: plainArgs('Rex') },
        { dog: { class: Dog } },
      );
    expect(thrownBy(make, UnsatisfiedDependencyError).beanName).toBe('it');
  });

  it('that do not convert leave the dependency unsatisfied', () => {
    const make = () => argsFor([{ age: Number }], { constructorArgs: plainArgs('old') });
    expect(thrownBy(make, UnsatisfiedDependencyError).message).toContain('old');
  });

  it('cannot have a negative index', () => {
    const make = () => argsFor([{ a: String }], { constructorArgs: [{ index: -1, value: 'x' }] });
    expect(thrownBy(make, BeanCreationError).message).toContain('-1');
  });

  it('are placed by index, then in order, for a class that declares nothing', () => {
    const factory = factoryOf({
      it: { class: Box, constructorArgs: [{ index: 1, value: 'b' }, ...plainArgs('a', 'c')] },
    });
    expect(factory.getBean('it').args).toEqual(['a', 'b', 'c']);
  });

  it("are not matched by a name that only the constructor's source has", () => {
    class Person {
      constructor(name, city) {
        Object.assign(this, { name, city });
      }
    }
    const constructorArgs = [
      { name: 'city', value: 'Oslo' },
      { name: 'name', value: 'Ada' },
    ];
    const factory = factoryOf({ it: { class: Person, constructorArgs } });
    expect(() => factory.getBean('it')).toThrow('describeClass');
  });

  it('that are explicit need the exact count, are not converted, and bypass the cached choice', () => {
    const factory = overloaded([{ age: Number }, { a: String, b: String }], {
      constructorArgs: plainArgs('1'),
    });
    expect(factory.getBean('it').args).toEqual([1]);
    expect(factory.getBean('it', { args: ['x', 'y'] }).args).toEqual(['x', 'y']);
    expect(factory.getBean('it', { args: [2] }).args).toEqual([2]);
    thrownBy(() => factory.getBean('it', { args: ['2'] }), BeanCreationError);
    thrownBy(() => factory.getBean('it', { args: ['x', 'y', 'z'] }), BeanCreationError);
    expect(factory.getBean('it').args).toEqual([1]);
  });
});

describe('the difference weight', () => {
  /** The type that wins for a beagle. The second argument, converted, tells which overload ran. */
  function winner(first, second, settings = {}) {
    const overloads = [
      { pet: first, mark: Number },
      { pet: second, mark: Boolean },
    ];
    const constructorArgs = [
      { index: 0, value: new Beagle() },
      { index: 1, value: '1' },
    ];
    return argsFor(overloads, { constructorArgs, ...settings })[1] === 1 ? first : second;
  }

  it.each([
    ['its class to a superclass', Beagle, Dog],
    ['a nearer superclass to a farther one', Dog, Animal],
    ['any superclass to Object', Animal, Object],
    ['its class to a token', Beagle, PET],
    ['a token to a superclass that lacks it', PET, Dog],
    ['any type that fits to one that does not', Object, Cat],
  ])('prefers %s', (_, better, worse) => {
    expect(winner(better, worse)).toBe(better);
    expect(winner(worse, better)).toBe(better);
  });

  it('counts nothing for null, so that the first of the tie wins', () => {
    const constructorArgs = [
      { index: 0, value: null },
      { index: 1, value: '1' },
    ];
    const overloads = [
      { pet: Animal, mark: Number },
      { pet: Beagle, mark: Boolean },
    ];
    expect(argsFor(overloads, { constructorArgs })).toEqual([null, 1]);
    expect(argsFor(overloads.toReversed(), { constructorArgs })).toEqual([null, true]);
  });

  it.each([true, false])(
    'prefers an argument that fits raw to a converted one (lenient: %s)',
    (lenient) => {
      const definition = { constructorArgs: plainArgs('1'), lenientConstructorResolution: lenient };
      expect(argsFor([{ a: Number }, { a: String }], definition)).toEqual(['1']);
      expect(argsFor([{ a: Number }, { a: Object }], definition)).toEqual(['1']);
      expect(argsFor([{ a: Cat }, { a: Number }], definition)).toEqual([1]);
    },
  );

  it('is no tie-breaker in strict mode, where a tie is an error', () => {
    const strict = { lenientConstructorResolution: false };
    expect(thrownBy(() => winner(Beagle, Animal, strict), BeanCreationError).message).toMatch(
      /ambiguous|equally/i,
    );
  });
});

describe('the chosen constructor', () => {
  it('is kept, while references and autowired arguments are resolved again', () => {
    const factory = overloaded(
      [
        { dog: Dog, box: Box, cat: Cat },
        { dog: Dog, box: Box },
      ],
      { ...autowired, constructorArgs: [{ index: 1, value: ref('box') }] },
      { dog: { class: Dog, scope: 'prototype' }, box: { class: Box, scope: 'prototype' } },
    );
    const first = factory.getBean('it').args;
    factory.registerBean(Cat);
    const second = factory.getBean('it').args;
    expect(second).toStrictEqual([new Dog(), new Box()]);
    expect(new Set([...first, ...second]).size).toBe(4);
  });
});

import { createAnnotation, describeClass, findAnnotations, token, VernalError } from '@vernal/core';
import {
  classInfo,
  classOf,
  didYouMean,
  hasMethod,
  isAssignable,
  isForeignToken,
  isKey,
  isPromise,
  isSimpleType,
  keysOf,
  sortByOrder,
  typeName,
} from '@vernal/core/internal';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';

describe('a token', () => {
  it('is a new key each time, and needs a name', () => {
    expect(isAssignable(token('Clock'), token('Clock'))).toBe(false);
    expect(isKey(token('Clock'))).toBe(true);
    expect(`${token('Clock')}`).toBe('Clock');
    expect(() => token('')).toThrow('needs a name');
  });

  it('of another copy of the package is known as such', async () => {
    vi.resetModules();
    const foreign = (await import('@vernal/core')).token('Clock');
    expect([isKey(foreign), isForeignToken(foreign)]).toEqual([false, true]);
    expect([token('Clock'), {}, Object.create(null)].some(isForeignToken)).toBe(false);
  });
});

describe('describeClass', () => {
  const [A, B] = [token('A'), token('B')];

  it('is inherited but for the name, and never changes the parent', () => {
    class Parent {}
    class Child extends Parent {}
    const constructors = [{ parameters: [{ type: String }] }];
    describeClass(Parent, {
      name: 'x.Parent',
      provides: [A],
      constructors,
      properties: { a: Date },
    });
    expect(classInfo(Child).name).toBeUndefined();
    describeClass(Child, { provides: [B], properties: { b: Number } });
    expect(new Set(keysOf(Child))).toEqual(new Set([Child, Parent, A, B]));
    expect(classInfo(Child).constructors).toEqual(constructors);
    expect([...classInfo(Child).properties.keys()]).toEqual(['a', 'b']);
    expect(keysOf(Parent)).toEqual([Parent, A]);
  });

  it('adds to an earlier description, even one that was read', () => {
    class Orders {}
    expect(keysOf(describeClass(Orders, { provides: [A] }))).toEqual([Orders, A]);
    expect(keysOf(describeClass(Orders, { provides: [B] }))).toEqual([Orders, A, B]);
  });

  it('copes with classes that provide each other', () => {
    class Left {}
    class Right {}
    describeClass(Left, { provides: [describeClass(Right, { provides: [Left] })] });
    expect(keysOf(Left)).toEqual([Left, Right]);
  });

  it('annotates without decorator syntax', () => {
    const Timed = createAnnotation('Timed');
    class Orders {
      place() {}
    }
    describeClass(Orders, {
      annotations: [Timed()],
      methods: { place: { annotations: [Timed({ ms: 1 })] } },
    });
    expect(findAnnotations(Orders, Timed)).toMatchObject([
      { options: {}, member: undefined },
      { options: { ms: 1 }, member: { kind: 'method', name: 'place' } },
    ]);
    expect(classInfo(Orders).methods.has('place')).toBe(false);
    expect(() => describeClass(Orders, { annotations: [Timed] })).toThrow('are called');
  });

  it.each([
    [{ provide: [] }, "Did you mean 'provides'?"],
    [{ provides: [undefined] }, 'import each other'],
    [{ properties: { a: undefined } }, "'a' has no type"],
    [{ constructors: [[String]] }, 'write a signature'],
    [{ constructors: [{ parameters: [String] }] }, 'write a signature'],
    [{ constructors: [{ parameters: [undefined] }] }, 'write a signature'],
    [{ methods: { run: null } }, 'write a signature'],
  ])('refuses %o', (description, message) => {
    expect(() => describeClass(class {}, description)).toThrow(message);
  });
});

describe('near matches', () => {
  it('are the nearest candidates, whatever their case', () => {
    expect(didYouMean('ordres', ['orders', 'borders', 'users'])).toBe("Did you mean 'orders'?");
    expect(didYouMean('DB', ['db', 'dc'])).toBe("Did you mean 'db'?");
    expect(didYouMean('pool', ['pool1', 'pool2'])).toBe("Did you mean 'pool1' or 'pool2'?");
  });

  it('leave out what is far, and the name itself', () => {
    expect(didYouMean('orders', ['orders', 'clock'])).toBeUndefined();
  });
});

describe('looking at objects', () => {
  it('is not fooled by a catch-all proxy or a field named constructor', () => {
    class Orders {}
    expect(hasMethod(new Proxy({}, { get: () => () => {}, has: () => true }), 'start')).toBe(false);
    expect(classOf(Object.assign(new Orders(), { constructor: Date }))).toBe(Orders);
    expect(classOf(Object.create(null))).toBe(Object);
  });

  it('tells a promise of any realm from a thenable', () => {
    expect(isPromise(runInNewContext('Promise.resolve()'))).toBe(true);
    expect(isPromise({ then() {} })).toBe(false);
  });
});

it('names types, and knows the simple ones', () => {
  expect(typeName({ set: [Number] })).toBe('Set<number[]>');
  expect(typeName({ map: Date, keys: 'integer' })).toBe('Map<integer, Date>');
  expect([[URL], { enum: {} }, token('A'), Object].map(isSimpleType)).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

it('sorts stably by order, with the unordered last', () => {
  const orders = { a: undefined, b: 2, c: undefined, d: -1, e: 2 };
  expect(sortByOrder('abcde', (name) => orders[name]).join('')).toBe('dbeac');
});

it("gives an error its subclass's name, in the stack too", () => {
  class Minified extends VernalError {
    override get name() {
      return 'OrderError';
    }
  }
  const error = new Minified('ORDER', 'Lost.', { cause: 1 });
  expect(error).toMatchObject({ name: 'OrderError', code: 'ORDER', cause: 1 });
  expect(error.stack).toMatch(/^OrderError: Lost\./);
});

import { Cacheable, CacheEvict } from '@vernal/cache';
import fc from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { started } from './support.js';

class Counter {
  count = 0;
  @Cacheable('counts')
  async next(..._args: unknown[]) {
    return ++this.count;
  }
  @CacheEvict('counts', { key: (holder) => holder.id })
  async forget(_holder: { id?: unknown }) {
    this.count += 100;
  }
}

test('different arguments never meet, and equal ones always do', async () => {
  const lists = (): unknown[][] => [
    ...[
      ['#1'],
      ['#0,'],
      ['#(;'],
      ['#'],
      ["a'1'b", 'c'],
      ['a', "b'1'c"],
      [1, 2],
      [12],
      [[1], 2],
      [[1, 2]],
      [[0]],
      [[-0]],
      [[NaN]],
    ],
    ...[[], [undefined], [null], ['null'], ['undefined'], [''], [[]], [{}], [[[]]], [[undefined]]],
    ...[[1], ['1'], [1n], ['1n'], [[1]], [true], ['true'], [0], [-0], [NaN], [Infinity]],
    ...[[['a,b']], [['a', 'b']], ['a', 'b'], ['a,b'], ['a","b'], [['a","b']], ['("a","b")']],
    ...[['\\'], ['\\\\'], ['"'], ['\\"'], ['\n'], ['\\n'], ['\ud800'], ['\ud801'], ['\ufffd']],
    ...[[{ a: 1 }], [{ a: '1' }], [{ a: undefined }], [{ a: null }], [{ 'a":1,"b': 2 }]],
    ...[[{ a: 1, b: 2 }], [JSON.parse('{"__proto__":1}')], [{ 0: 'a' }], [['a']], [1, undefined]],
    ...[[new Date(0)], [new Date(1)], [new Date(0).toISOString()], [new Date(NaN)]],
    ...[[new Map()], [new Set()], [new Map([['a', 1]])], [new Set([['a', 1]])], [[['a', 1]]]],
    ...[[Buffer.from([1])], [Buffer.from([2])], [/a/], [/a/i], ['/a/']],
    ...[[new URL('file:///a')], [new URL('file:///b')], [new URLSearchParams('a=1')]],
  ];
  const { bean } = await started(Counter);
  const results = () => Promise.all(lists().map((args) => bean.next(...args)));
  const first = await results();
  expect(new Set(first).size).toBe(first.length);
  expect(await results()).toEqual(first);
});

test('random arguments share a result only if they are equal', async () => {
  const { bean } = await started(Counter);
  const text = fc.string({ unit: fc.constantFrom(..."#;,'[{(1n"), maxLength: 3 });
  const values = [text, fc.constantFrom(1, 1n, null, undefined)];
  const list = fc.array(fc.anything({ key: text, values, maxDepth: 2, maxKeys: 2 }), {
    maxLength: 2,
  });
  const seen = new Map<number, unknown>();
  for (const args of fc.sample(list, { numRuns: 3000, seed: 1 })) {
    const result = await bean.next(...args);
    expect(isDeepStrictEqual(seen.get(result) ?? args, args)).toBe(true);
    expect(await bean.next(...structuredClone(args))).toBe(result);
    seen.set(result, args);
  }
});

test("an object's key is that of its contents, whatever their order, prototype or realm", async () => {
  const { bean } = await started(Counter);
  const contents = () => ({ a: [new Date(5)], b: new Map([[1, 2]]) });
  const alike = [
    contents(),
    { b: contents().b, a: contents().a },
    Object.assign(Object.create(null), contents()),
    Object.assign(Object.create(Object.create(null)), contents()),
    runInNewContext(`(${contents})()`),
  ];
  for (const value of alike) expect(await bean.next(value)).toBe(1);
  alike[0].a.push(1);
  expect(await bean.next(alike[0])).toBe(2);
});

class User {
  #id = Math.random();
  toJSON() {
    return { isKnown: this.#id > 0 };
  }
}
const circular: unknown[] = [];
circular.push({ left: circular, right: circular });

test.for([
  [new User(), 'an instance of User'],
  [{ deep: [new User()] }, 'an instance of User'],
  [new (class Tagged extends Map {})(), 'an instance of Tagged'],
  [new (class Date {})(), 'an instance of Date'],
  [Object.create({ id: 1 }), 'an object that inherits its contents'],
  [Promise.resolve(), 'an instance of Promise'],
  [new AbortController().signal, 'an instance of AbortSignal'],
  [() => 1, 'a function'],
  [Symbol('id'), 'a symbol'],
  [{ [Symbol('or')]: 1 }, 'an object with symbol keys'],
  [circular, 'a value that contains itself'],
] as const)('an argument with no key is refused (%#)', async ([value, what]) => {
  const { bean } = await started(Counter);
  const message = `@Cacheable('counts') on Counter.next: No key can be made of ${what}`;
  await expect(bean.next('fine', value)).rejects.toMatchObject({
    code: 'INVALID_CACHE_KEY',
    message: expect.stringContaining(message),
  });
  expect(bean.count).toBe(0);
});

test("what 'key' gives meets the default key of that single argument", async () => {
  const { bean } = await started(Counter);
  await bean.next({ isbn: 7 });
  await bean.forget({ id: { isbn: 7 } });
  expect(await bean.next({ isbn: 7 })).toBe(102);
});

test("a 'key' that gives nothing is refused before the method runs", async () => {
  const { bean } = await started(Counter);
  await expect(bean.forget({})).rejects.toThrow("The option 'key' gave undefined");
  expect(bean.count).toBe(0);
});

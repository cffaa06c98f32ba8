import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { codeOf, evaluate, trusted } from './support.js';

class Item {
  calls = 0;

  touch() {
    return ++this.calls;
  }
}

const types = { Item };
const fixture = () => ({ item: new Item(), map: { a: 1 }, list: [1], text: 'a', fn() {} });

describe('an expression that is not trusted', () => {
  it.each([
    'item.touch()',
    'fn()',
    '#fn()',
    'new Item()',
    'map.a = 2',
    "map['b'] = 2",
    'list[0]++',
    '#x = 1',
    "text matches 'a'",
    "text.matches('a')",
  ])('cannot run %s, which a trusted one can', (text) => {
    const root = fixture();
    const options = { types, variables: { fn: root.fn } };
    expect(codeOf(() => evaluate(text, root, options))).toBe('EXPRESSION_NOT_TRUSTED');
    expect(root).toEqual({ ...fixture(), fn: root.fn });
    expect(() => trusted(text, root, options)).not.toThrow();
  });

  it('is not made trusted by a value that is merely truthy', () => {
    expect(codeOf(() => evaluate('#x = 1', null, { trusted: 'no' }))).toBe(
      'EXPRESSION_NOT_TRUSTED',
    );
  });

  it('calls built-in methods, and the functions that it is given', () => {
    const functions = { twice: (n) => 2 * n };
    expect(evaluate('#twice(list.size()) + text.toUpperCase()', fixture(), { functions })).toBe(
      '2A',
    );
  });
});

describe.each([
  ['trusted', trusted],
  ['not trusted', evaluate],
])('the machinery of the language, when %s', (_, run) => {
  const names = ['constructor', 'prototype', '__proto__', '__lookupGetter__', '__defineSetter__'];
  const targets = ['item', 'map', 'list', 'text', 'fn', 'item.touch', 'T(Item)', '(1)', 'true'];

  it.each(names)('has no route through %s', (name) => {
    for (const target of targets) {
      for (const text of [`${target}.${name}`, `${target}?.${name}`, `${target}.${name}('a')`]) {
        expect(codeOf(() => run(text, fixture(), { types }))).toBe('EXPRESSION_FORBIDDEN');
      }
    }
    const computed = `'${name.slice(0, 3)}' + '${name.slice(3)}'`;
    for (const target of ['item', 'fn', 'T(Item)']) {
      const read = () => run(`${target}[${computed}]`, fixture(), { types });
      expect(codeOf(read)).toBe('EXPRESSION_FORBIDDEN');
    }
    const absent = `{map[${computed}], map.get(${computed}), map[{${computed}}], #${name}}`;
    expect(run(absent, fixture(), { variables: {} })).toEqual([null, null, null, null]);
    for (const text of [`#${name}()`, `T(${name})`]) {
      expect(codeOf(() => run(text, null, { types, functions: {} }))).toBe('EXPRESSION_NOT_FOUND');
    }
  });

  it.each(['fn.caller', 'fn.arguments', 'fn.call(null)', 'fn.bind', 'fn.apply(null, {})'])(
    'has no route through %s',
    (text) => expect(codeOf(() => run(text, fixture()))).toBe('EXPRESSION_FORBIDDEN'),
  );

  it.each(['globalThis', 'process', 'T(Function)', 'T(Object)', 'map.valueOf', 'list.push'])(
    'does not know %s',
    (text) => expect(codeOf(() => run(text, fixture()))).toBe('EXPRESSION_NOT_FOUND'),
  );

  it.each([
    ['the global object', globalThis],
    ['Function', Function],
    ['AsyncFunction', (async () => {}).constructor],
    ["another realm's Function", runInNewContext('Function')],
    ['eval', globalThis.eval],
  ])('refuses %s wherever the data holds it', (_, value) => {
    const root = { value, list: [value], map: new Map().set('a', value) };
    const options = {
      variables: { value },
      functions: { give: () => value },
      beans: { getBean: () => value },
      types: { Value: value },
    };
    const texts = ['value', "['value']", 'list[0]', 'list.![1]', 'map.a', 'map.values()'];
    for (const text of [...texts, '#value', '#give()', '@value', 'T(Value)']) {
      expect(codeOf(() => run(text, root, options))).toBe('EXPRESSION_FORBIDDEN');
    }
  });

  it('refuses a prototype that a function returns', () => {
    const functions = { parent: Object.getPrototypeOf };
    expect(codeOf(() => run('#parent({:})', null, { functions }))).toBe('EXPRESSION_FORBIDDEN');
  });
});

describe('assignment', () => {
  it.each([
    'map.__proto__',
    "map['__proto__']",
    "item['constructor']",
    'fn.prototype',
    '#__proto__',
  ])('cannot change %s', (place) => {
    expect(codeOf(() => trusted(`${place} = {a: 1}`, fixture()))).toBe('EXPRESSION_FORBIDDEN');
  });

  it("keeps '__proto__' in an inline map as an entry", () => {
    const map = evaluate("{'__proto__': {a: 1}}.?[true]");
    expect(Object.getPrototypeOf(map)).toBe(Object.prototype);
    expect(Object.keys(map)).toEqual(['__proto__']);
  });
});

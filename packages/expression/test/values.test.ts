import { runInNewContext } from 'node:vm';
import { parseExpression } from '@vernal/expression';
import { describe, expect, it } from 'vitest';
import { codeOf, evaluate, trusted } from './support.js';

class Account {
  #balance = 10;
  owner = undefined;
  reads = 0;

  get balance() {
    this.reads++;
    return this.#balance;
  }

  get nickname() {
    this.reads++;
    return undefined;
  }

  getRate() {
    return this.#balance / 100;
  }

  setRate(rate) {
    this.#balance = rate * 100;
  }

  toString() {
    return `account of ${this.#balance}`;
  }
}

describe('JavaScript values', () => {
  it.each([
    ['7 / 2', 3.5],
    ['1 / 0', Infinity],
    ['2147483647 + 1', 2147483648],
    ['10L + 0x1FL + 1.5f + 2D', 44.5],
    ['0 / 0 >= 0 or 0 / 0 == 0 / 0 or 0 / 0 between {0, 1}', false],
    ['big == 5 and big < 6 and big + "" == "5"', true],
    ['early < late and early != late and early == again', true],
    ['"at " + early', 'at 1970-01-01T00:00:00.000Z'],
    ['"" + {a: 1, b: {2, 3}}', '{a=1, b=2,3}'],
    ['unset', null],
    ['holes.![#this ?: 0]', [0, 1]],
    ['größe + $x + _y', 6],
    ['unset ?:', null],
  ])('evaluates %s', (text, value) => {
    const dates = { early: new Date(0), again: new Date(0), late: new Date(1) };
    const root = { ...dates, big: 5n, unset: undefined, holes: [undefined, 1] };
    expect(evaluate(text, { ...root, größe: 1, $x: 2, _y: 3 })).toEqual(value);
  });

  it.each([
    ['prices.tea', 3],
    ["prices['tea'] + prices[tea] + prices.get('tea')", 9],
    ['prices[7]', 1],
    ["prices['7']", null],
    ['prices.size', 2],
    ['odd.size + odd.get + odd.constructor', 'abc'],
    ['odd.size()', 3],
    ['prices.?[value > 1]', new Map([['tea', 3]])],
    ['prices.![key]', ['tea', 7]],
    ['prices.?[value > 1] == {tea: 3}', true],
    ['tags.size + tags.size()', 4],
    ['tags[1]', 'b'],
    ["tags.contains('a') and !tags.empty", true],
    ["tags.?[#this != 'a']", ['b']],
    ['tags == reversed', true],
    ["tags == {'a', 'b'}", false],
  ])('reads a Map or a Set in %s', (text, value) => {
    const root = {
      prices: new Map().set('tea', 3).set(7, 1),
      odd: new Map().set('size', 'a').set('get', 'b').set('constructor', 'c'),
      tags: new Set('ab'),
      reversed: new Set('ba'),
    };
    expect(evaluate(text, root)).toEqual(value);
  });

  it('changes a Map or a Set only when trusted', () => {
    const root = { map: new Map(), set: new Set() };
    expect(codeOf(() => evaluate('set.add(1)', root))).toBe('EXPRESSION_NOT_TRUSTED');
    expect(codeOf(() => evaluate('map.clear()', root))).toBe('EXPRESSION_NOT_TRUSTED');
    trusted("{map.a = 1, map[2] = 2, map.set('c', 3), set.add(4)}", root);
    expect(root).toEqual({ map: new Map().set('a', 1).set(2, 2).set('c', 3), set: new Set([4]) });
  });

  it('runs a getter once for each read, whatever it gives', () => {
    const account = new Account();
    expect(evaluate('{balance, nickname, owner, reads}', account)).toEqual([10, null, null, 2]);
  });

  it('uses getX, setX and toString methods only when trusted', () => {
    const root = { account: new Account() };
    expect(codeOf(() => evaluate('account.rate', root))).toBe('EXPRESSION_NOT_TRUSTED');
    expect(codeOf(() => evaluate("'' + account", root))).toBe('EXPRESSION_NOT_TRUSTED');
    expect(trusted("{account.rate, account.rate = 2, '' + account}", root)).toEqual([
      0.1,
      2,
      'account of 200',
    ]);
  });

  it("prefers an object's own method to the built-in one", () => {
    const store = { get: (key) => `stored ${key}` };
    expect(trusted("store.get('a')", { store })).toBe('stored a');
    expect(codeOf(() => evaluate("store.get('a')", { store }))).toBe('EXPRESSION_NOT_TRUSTED');
  });

  it('refuses to write what is read-only or absent', () => {
    const root = { account: new Account(), map: Object.freeze({}), list: Object.freeze([1]) };
    for (const place of ['account.balance', 'account.other', 'map.a', 'list[0]', 'list.length']) {
      expect(codeOf(() => trusted(`${place} = 1`, root))).toBe('EXPRESSION_NOT_ASSIGNABLE');
    }
  });

  it('takes objects with no prototype, or of another realm, for maps', () => {
    const foreign = runInNewContext('({ a: { b: [1, 2] } })');
    expect(evaluate('a.size() + a[b].size() + a.![key][0]', foreign)).toBe('3b');
    expect(evaluate('size() + a', Object.assign(Object.create(null), { a: 1 }))).toBe(2);
  });

  it('tells primitives by a registered class, and calls other registered objects', () => {
    const types = { String, Math };
    expect(evaluate("'a' instanceof T(String)", null, { types })).toBe(true);
    expect(trusted('T(Math).max(1, 2)', null, { types })).toBe(2);
  });
});

describe('a parsed expression', () => {
  it('gives a new list each time, and keeps no variable', () => {
    const expression = parseExpression('{#n, #n = 1}');
    const first = expression.getValue(null, { trusted: true });
    expect(expression.getValue(null, { trusted: true })).toEqual([null, 1]);
    expect(expression.getValue(null, { trusted: true })).not.toBe(first);
  });

  it('assigns to the variables that it is given', () => {
    const variables = { n: 1 };
    trusted('#n++', null, { variables });
    expect(variables).toEqual({ n: 2 });
  });

  it('can be evaluated again by a function that it calls', () => {
    const expression = parseExpression('n < 2 ? 1 : #factorial(n - 1) * #root.n');
    const functions = { factorial: (n) => expression.getValue({ n }, { functions }) };
    expect(functions.factorial(5)).toBe(120);
  });

  it('reads the right property however many names are read, and however often', () => {
    const root = Object.fromEntries(Array.from({ length: 1500 }, (_, i) => [`p${i}`, i]));
    for (const [name, value] of Object.entries(root)) {
      const expression = parseExpression(name);
      let sum = 0;
      const rounds = value < 40 ? 1100 : 1;
      for (let round = 0; round < rounds; round++) sum += expression.getValue(root);
      expect(sum).toBe(value * rounds);
    }
  });
});

describe('built-in methods and number literals', () => {
  it.each([
    ["'tea'.charAt(1)", 'e'],
    ["'tea'.includes('ea') and {1, 2}.includes(2)", true],
    ['{1, 2}.containsAll({2, 1}) and !{1}.containsAll({1, 2})', true],
    ["{1, 'a'}.join('-')", '1-a'],
    ['{a: 1}.entrySet().![key + value]', ['a1']],
    [
      '{0.1, 4.35, 007, 1234567.8901234, 0.1234567890123456789, 1.5e1, 2L}',
      [0.1, 4.35, 7, 1234567.8901234, 0.12345678901234568, 15, 2],
    ],
    ['1.5.toString() + 2.toString()', '1.52'],
  ])('%s', (text, expected) => {
    expect(parseExpression(text).getValue()).toEqual(expected);
  });
});

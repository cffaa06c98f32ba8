import { ExpressionError, parseExpression } from '@vernal/expression';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { container } from './container.js';

class Box {
  value = 1;
}

const data = () => ({
  n: 2,
  s: 'a,b',
  list: [1, 'a', null, [2]],
  map: { a: 1, b: { c: [] } },
  real: new Map().set('a', 1),
  set: new Set([1]),
  box: new Box(),
  odd: [10n, Symbol('s'), new Date(NaN), Object.create(null), () => {}, NaN],
});

const names = [...Object.keys(data()), 'a', 'value', 'size', 'constructor', '__proto__', 'name'];
const leaves = [...names, '#this', '#root', '#v', '@box', 'T(Box)', 'odd[0]', 'odd[1]', 'odd[2]'];
const literals = ['0', '-1', '1.5', '1e9', 'null', 'true', "''", "'(a*)*b'", "'$1'", '{}', '{:}'];
const operators = '+ - * / % ^ == != < >= and or ?: = between matches instanceof'.split(' ');
const methods = 'get split replace replaceAll substring subList contains equals values toString';

const { expression } = fc.letrec((tie) => {
  const shape = (write, ...pieces) => fc.tuple(...pieces).map((values) => write(...values));
  const e = tie('expression');
  const oneOf = (items) => fc.constantFrom(...items);
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      oneOf([...leaves, ...literals]),
      shape((a, operator, b) => `(${a} ${operator} ${b})`, e, oneOf(operators), e),
      shape((a, name) => `${a}.${name}`, e, oneOf(names)),
      shape((a, open, b) => `${a}${open}${b}]`, e, oneOf(['[', '?.[', '.?[', '.![', '.$[']), e),
      shape(
        (a, name, args) => `${a}.${name}(${args})`,
        e,
        oneOf(methods.split(' ')),
        fc.array(e, { maxLength: 2 }),
      ),
      shape((a, b) => `{${a}, {(${b}): ${a}}}`, e, e),
    ),
  };
});

const punctuation = [...'()[]{}\'",.:?!#@&$^\\ ', '#{', '${', 'T', 'new ', '++'];
const soup = fc
  .array(fc.constantFrom(...leaves, ...literals, ...operators, ...punctuation), { maxLength: 12 })
  .map((pieces) => pieces.join(''));
const anyText = fc.oneof(expression, expression, soup, fc.string({ unit: 'binary' }));

/** Nothing in the data throws, so a `cause` would be a fault of the evaluator's own. */
function expectValueOrRefusal(step) {
  let value;
  try {
    value = step();
  } catch (error) {
    expect(error).toBeInstanceOf(ExpressionError);
    expect(error.cause).toBeUndefined();
    return;
  }
  expect([undefined, globalThis, Function, Object, Object.prototype].includes(value)).toBe(false);
}

describe('any text', () => {
  it('gives a value or an expression error, and changes nothing unless trusted', () => {
    const property = fc.property(anyText, fc.boolean(), fc.boolean(), (text, trusted, template) => {
      const root = data();
      const { odd: _, ...before } = data();
      const options = { trusted, types: { Box }, beans: { getBean: () => root.box } };
      expectValueOrRefusal(() =>
        parseExpression(template ? `a#{${text}}` : text, { template }).getValue(root, options),
      );
      if (!trusted) expect(root).toEqual({ ...before, odd: root.odd });
    });
    fc.assert(property, { seed: 1, numRuns: 4000 });
  });

  it('does so in a definition too', () => {
    const property = fc.property(anyText, fc.boolean(), (text, wrap) => {
      const { evaluate, inspect } = container({ beans: data(), classes: { Box }, lenient: true });
      expectValueOrRefusal(() => inspect(wrap ? `#{${text}}` : text));
      expectValueOrRefusal(() => evaluate(wrap ? `#{${text}}` : text));
    });
    fc.assert(property, { seed: 2, numRuns: 1500 });
  });

  it('is refused or used as a pattern', () => {
    const unit = fc.constantFrom(...'a1()[]{}|*+?^$.\\-,<>=!:kpuxc😀\n', '(?<n>', '\\k<n>', '{2}');
    const property = fc.property(fc.string({ unit, maxLength: 7 }), (pattern) => {
      const split = parseExpression("{'aa1😀'.split(#root), 'a1'.replaceAll('(a)', #root)}");
      expectValueOrRefusal(() => split.getValue(pattern));
    });
    fc.assert(property, { seed: 3, numRuns: 3000 });
  });
});

import { runInNewContext } from 'node:vm';
import { parseExpression } from '@vernal/expression';
import { expect, it } from 'vitest';

const ROOT = `({
  map: new Map([['a', 1], ['b', 2]]), set: new Set([1, 2]), list: [3, 4], plain: { a: 1 },
  early: new Date(0), late: new Date(1), same: new Date(0), order: new (class Order {})(),
})`;

function outcomeOf(text: string, root: object): unknown {
  try {
    return JSON.stringify(parseExpression(text).getValue(root), (_, value) =>
      typeof value === 'function' ? 'a function' : value,
    );
  } catch (error) {
    return (error as { code: string }).code ?? error;
  }
}

it.each([
  ["map['a']", '1'],
  ['map.b + map.size()', '4'],
  ['map.?[value > 1].size()', '1'],
  ['set.contains(2)', 'true'],
  ['set.![#this * 2]', '[2,4]'],
  ['list.size()', '2'],
  ["plain['missing']", 'null'],
  ['early < late and early == same', 'true'],
  ["'' + early", '"1970-01-01T00:00:00.000Z"'],
  ["'' + order", 'EXPRESSION_TYPE_MISMATCH'],
  ['list.push', 'EXPRESSION_NOT_FOUND'],
  ['plain.hasOwnProperty', 'EXPRESSION_NOT_FOUND'],
])("treats another realm's data as this one's: %s", (text, expected) => {
  expect(outcomeOf(text, runInNewContext(ROOT))).toBe(expected);
  expect(outcomeOf(text, (0, eval)(ROOT))).toBe(expected);
});

import { isInstanceOf } from '@vernal/core/internal';
import {
  describe,
  entriesOf,
  Entry,
  getEntry,
  hasKey,
  isDictionary,
  isList,
  itemsOf,
  sizeOf,
} from './collections.js';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** Lists, maps and dates are equal by content; other objects only to themselves. */
export function equals(run: Evaluation, a: unknown, b: unknown, depth = 0): boolean {
  if (typeof a === 'string' && typeof b === 'string') run.spendOnBulk(Math.min(a.length, b.length));
  if (a === b) return true;
  if (isNumeric(a) && isNumeric(b)) return a <= b && a >= b;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (depth >= run.limits.maxDepth) run.refuse('maxDepth');
  return sameContent(run, a, b, depth + 1);
}

function sameContent(run: Evaluation, a: object, b: object, depth: number): boolean {
  const same = (x: unknown, y: unknown): boolean => equals(run, x, y, depth);
  if (isList(a) && isList(b)) {
    if (isInstanceOf(a, Set) !== isInstanceOf(b, Set) || sizeOf(run, a) !== sizeOf(run, b))
      return false;
    if (isInstanceOf(b, Set)) {
      return itemsOf(run, a).every((item) => b.has(item) || indexOf(run, b, item, depth) >= 0);
    }
    const others = itemsOf(run, b);
    return itemsOf(run, a).every((item, index) => same(item, others[index]));
  }
  if (isDictionary(a) && isDictionary(b)) {
    const isShared = ({ key, value }: Entry): boolean =>
      hasKey(run, b, key) && same(value, getEntry(run, b, key));
    return sizeOf(run, a) === sizeOf(run, b) && entriesOf(run, a).every(isShared);
  }
  if (a instanceof Entry && b instanceof Entry) return same(a.key, b.key) && same(a.value, b.value);
  return isInstanceOf(a, Date) && isInstanceOf(b, Date) && a.getTime() === b.getTime();
}

/** The position of the first element that equals the value, or -1. */
export function indexOf(
  run: Evaluation,
  list: Iterable<unknown>,
  value: unknown,
  depth = 0,
): number {
  let index = 0;
  for (const item of list) {
    run.spend(1);
    if (equals(run, item ?? null, value, depth)) return index;
    index++;
  }
  return -1;
}

/** Below 0 if `a` comes first, above 0 if `b` does, and NaN if a NaN is there. Null comes first. */
export function compare(run: Evaluation, a: unknown, b: unknown): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === 'string' && typeof b === 'string') {
    run.spendOnBulk(Math.min(a.length, b.length));
    return order(a, b);
  }
  if (isNumeric(a) && isNumeric(b)) return order(a, b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return order(a, b);
  if (isInstanceOf(a, Date) && isInstanceOf(b, Date)) return order(a.getTime(), b.getTime());
  return fail('EXPRESSION_TYPE_MISMATCH', `Cannot compare ${describe(a)} with ${describe(b)}.`);
}

function order<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : a >= b ? 0 : NaN;
}

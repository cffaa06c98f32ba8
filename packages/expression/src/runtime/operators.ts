import type { Class } from '@vernal/core';
import { isInstanceOf } from '@vernal/core/internal';
import type { Arithmetic } from '../syntax/tree.js';
import { describe } from './collections.js';
import { compare } from './comparison.js';
import { mismatch, toText } from './conversions.js';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';
import { admit } from './guard.js';
import { matches } from './patterns.js';

/** Arithmetic on anything but two numbers: joining and repeating strings. */
export function combine(run: Evaluation, a: unknown, b: unknown, operator: Arithmetic): string {
  if (operator === '+' && (typeof a === 'string' || typeof b === 'string')) {
    const left = toText(run, a);
    const right = toText(run, b);
    run.reserveText(left.length + right.length);
    return left + right;
  }
  if (operator === '*' && typeof a === 'string' && typeof b === 'number' && Number.isInteger(b)) {
    if (b < 0)
      fail('EXPRESSION_OUT_OF_RANGE', 'A string cannot repeat a negative number of times.');
    run.reserveText(a.length * b);
    return a.repeat(b);
  }
  const reason = `Cannot apply '${operator}' to ${describe(a)} and ${describe(b)}.`;
  return fail('EXPRESSION_TYPE_MISMATCH', reason);
}

export function isBetween(run: Evaluation, value: unknown, range: unknown): boolean {
  if (!Array.isArray(range) || range.length !== 2) {
    return fail('EXPRESSION_TYPE_MISMATCH', "'between' needs a list of two bounds, as in {1, 9}.");
  }
  return compare(run, value, admit(range[0])) >= 0 && compare(run, value, admit(range[1])) <= 0;
}

export function isInstance(_run: Evaluation, value: unknown, type: unknown): boolean {
  if (typeof type !== 'function') return mismatch('a class, as in T(shop.Order)', type);
  // Boxed, so that a string is an instance of `String`.
  return value !== null && isInstanceOf(Object(value), type as Class);
}

export function isMatch(run: Evaluation, value: unknown, pattern: unknown): boolean {
  if (value === null) return mismatch('a string to match', value);
  if (typeof pattern !== 'string') return mismatch('a pattern in a string', pattern);
  return matches(run, toText(run, value), pattern);
}

import { isInstanceOf, isObjectPrototype } from '@vernal/core/internal';
import { describe, entriesOf, Entry, isDictionary, isList, itemsOf } from './collections.js';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';

export function mismatch(wanted: string, value: unknown, at?: number): never {
  return fail('EXPRESSION_TYPE_MISMATCH', `Expected ${wanted}, but got ${describe(value)}.`, at);
}

/** A condition is a boolean, or one of the words that Spring converts to one. */
export function toBoolean(run: Evaluation, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') {
    run.spendOnBulk(value.length);
    const word = value.trim();
    if (/^(?:true|on|yes|1)$/i.test(word)) return true;
    if (/^(?:false|off|no|0)$/i.test(word)) return false;
  }
  return mismatch('a boolean', value);
}

/** A position is a whole number, or its digits. */
function toInteger(run: Evaluation, value: unknown): number {
  if (Number.isInteger(value)) return value as number;
  if (typeof value === 'string') {
    run.spendOnBulk(value.length);
    if (/^[+-]?\d+$/.test(value.trim())) return Number(value);
  }
  if (typeof value !== 'number') return mismatch('a whole number', value);
  return fail('EXPRESSION_TYPE_MISMATCH', 'Expected a whole number, but this one is not.');
}

/** Checks that a position is from 0 to `last`. */
export function toPosition(run: Evaluation, value: unknown, last: number): number {
  const position = toInteger(run, value);
  if (position >= 0 && position <= last) return position;
  const range = last < 0 ? 'there is no element' : `it must be from 0 to ${last}`;
  return fail('EXPRESSION_OUT_OF_RANGE', `The index is out of range: ${range}.`);
}

/** The value as it appears in a string. A list is its elements with commas between, as in Spring. */
export function toText(run: Evaluation, value: unknown, depth = 0): string {
  if (typeof value === 'string') return value;
  if (Object(value) !== value) return String(value ?? null);
  if (depth >= run.limits.maxDepth) run.refuse('maxDepth');
  const inner = (item: unknown): string => toText(run, item, depth + 1);
  if (isList(value)) return join(run, itemsOf(run, value), ',', inner);
  if (value instanceof Entry) return join(run, [value.key, value.value], '=', inner);
  if (isInstanceOf(value, Date)) return value.toJSON() ?? 'Invalid Date';
  const { toString } = value as object;
  if (typeof value === 'object' && typeof toString === 'function' && hasOwnText(value!)) {
    run.requireTrust(`Calling toString() on ${describe(value)}`);
    const text: unknown = Reflect.apply(toString, value, []);
    return typeof text === 'string' ? text : mismatch('a string from toString()', text);
  }
  if (isDictionary(value)) return `{${join(run, entriesOf(run, value), ', ', inner)}}`;
  return mismatch('a value that can be written as text', value);
}

function hasOwnText(object: object): boolean {
  if (isDictionary(object)) return Object.hasOwn(object, 'toString');
  let owner: object | null = object;
  while (owner && !Object.hasOwn(owner, 'toString')) owner = Object.getPrototypeOf(owner);
  return !owner || !isObjectPrototype(owner);
}

/** Joins the text of the items, and stops as soon as it is too long. */
export function join<T>(
  run: Evaluation,
  items: readonly T[],
  separator: string,
  textOf: (item: T) => string,
): string {
  let text = '';
  for (let index = 0; index < items.length; index++) {
    const piece = (index > 0 ? separator : '') + textOf(items[index]!);
    if (text.length + piece.length > run.limits.maxResultSize) run.refuse('maxResultSize');
    text += piece;
  }
  run.spendOnBulk(text.length);
  return text;
}

import { isInstanceOf } from '@vernal/core/internal';
import {
  entriesOf,
  Entry,
  getEntry,
  hasKey,
  isDictionary,
  isList,
  itemsOf,
  sizeOf,
  type Dictionary,
  type List,
} from './collections.js';
import { equals, indexOf } from './comparison.js';
import { join, mismatch, toPosition, toText } from './conversions.js';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';
import { admit } from './guard.js';
import { combine } from './operators.js';
import { matches, replaceAll, split } from './patterns.js';

/** A method with Java's meaning that changes nothing. Its key is its name and arity: `get/1`. */
export type BuiltIn<T = unknown> = (run: Evaluation, target: T, a: unknown, b: unknown) => unknown;
type Methods<T> = Readonly<Record<string, BuiltIn<T>>>;

const STRING: Methods<string> = {
  'length/0': (_, text) => text.length,
  'isEmpty/0': (_, text) => text === '',
  'isBlank/0': (run, text) => scanned(run, text).trim() === '',
  'contains/1': (run, text, part) => text.includes(sought(run, text, part)),
  'includes/1': (run, text, part) => text.includes(sought(run, text, part)),
  'charAt/1': (run, text, index) => text[toPosition(run, index, text.length - 1)],
  'startsWith/1': (run, text, part) => text.startsWith(scanned(run, toArgument(part))),
  'endsWith/1': (run, text, part) => text.endsWith(scanned(run, toArgument(part))),
  'indexOf/1': (run, text, part) => text.indexOf(sought(run, text, part)),
  'lastIndexOf/1': (run, text, part) => text.lastIndexOf(sought(run, text, part)),
  'toUpperCase/0': (run, text) => reserved(run, text.toUpperCase()),
  'toLowerCase/0': (run, text) => reserved(run, text.toLowerCase()),
  'trim/0': (run, text) => trim(scanned(run, text)),
  'substring/1': (run, text, from) => text.slice(...range(run, from, text.length, text.length)),
  'substring/2': (run, text, from, to) => text.slice(...range(run, from, to, text.length)),
  'concat/1': (run, text, more) => combine(run, text, toArgument(more), '+'),
  'replace/2': replace,
  'replaceAll/2': (run, text, a, b) => replaceAll(run, text, toArgument(a), toArgument(b)),
  'split/1': (run, text, pattern) => split(run, text, toArgument(pattern)),
  'matches/1': (run, text, pattern) => matches(run, text, toArgument(pattern)),
  'equalsIgnoreCase/1': (run, text, other) =>
    other !== null && fold(run, text) === fold(run, toArgument(other)),
  'toString/0': (_, text) => text,
};

const LIST: Methods<List> = {
  'size/0': sizeOf,
  'isEmpty/0': (run, list) => sizeOf(run, list) === 0,
  'contains/1': contains,
  'includes/1': contains,
  'containsAll/1': (run, list, others) =>
    isList(others)
      ? itemsOf(run, others).every((value) => contains(run, list, value))
      : mismatch('a list', others),
  'join/1': (run, list, separator) =>
    join(run, itemsOf(run, list), toArgument(separator), (item) => toText(run, item)),
  'indexOf/1': (run, list, value) => indexOf(run, list, value),
  'get/1': itemAt,
  'subList/2': (run, list, from, to) =>
    listOf(run, itemsOf(run, list).slice(...range(run, from, to, sizeOf(run, list)))),
};

const MAP: Methods<Dictionary> = {
  'size/0': sizeOf,
  'isEmpty/0': (run, map) => sizeOf(run, map) === 0,
  'get/1': getEntry,
  'getOrDefault/2': (run, map, key, other) =>
    hasKey(run, map, key) ? getEntry(run, map, key) : other,
  'containsKey/1': hasKey,
  'containsValue/1': (run, map, value) => indexOf(run, column(run, map, 'value'), value) >= 0,
  'keySet/0': (run, map) => listOf(run, column(run, map, 'key')),
  'entrySet/0': (run, map) => listOf(run, entriesOf(run, map)),
  'values/0': (run, map) => listOf(run, column(run, map, 'value')),
};

const ENTRY: Methods<Entry> = {
  'getKey/0': (_, entry) => entry.key,
  'getValue/0': (_, entry) => entry.value,
};

const PRIMITIVE: Methods<unknown> = { 'toString/0': (_, value) => String(value) };
const ANY: Methods<unknown> = { 'equals/1': (run, a, b) => equals(run, a, b) };

function methodsOf(target: unknown): Methods<never> {
  if (typeof target === 'string') return STRING;
  if (Object(target) !== target) return PRIMITIVE;
  if (isList(target)) return LIST;
  if (isDictionary(target)) return MAP;
  return target instanceof Entry ? ENTRY : ANY;
}

export function findBuiltIn(target: unknown, name: string, arity: number): BuiltIn | undefined {
  const key = `${name}/${arity}`;
  return (methodsOf(target)[key] ?? ANY[key]) as BuiltIn | undefined;
}

export function builtInNames(target: unknown): string[] {
  return Object.keys({ ...methodsOf(target), ...ANY }).map((key) => key.slice(0, -2));
}

export function itemAt(run: Evaluation, list: List, index: unknown): unknown {
  const position = toPosition(run, index, sizeOf(run, list) - 1);
  return Array.isArray(list) ? admit(list[position]) : itemsOf(run, list)[position];
}

function contains(run: Evaluation, list: List, value: unknown): boolean {
  return (isInstanceOf(list, Set) && list.has(value)) || indexOf(run, list, value) >= 0;
}

function column(run: Evaluation, map: Dictionary, side: keyof Entry): unknown[] {
  return entriesOf(run, map).map((entry) => entry[side]);
}

function listOf(run: Evaluation, items: unknown[]): unknown[] {
  return run.built(items, items);
}

function range(run: Evaluation, from: unknown, to: unknown, size: number): [number, number] {
  const start = toPosition(run, from, size);
  const end = toPosition(run, to, size);
  if (start > end) fail('EXPRESSION_OUT_OF_RANGE', 'The range ends before it starts.');
  return [start, end];
}

function toArgument(value: unknown): string {
  return value === null || Object(value) === value ? mismatch('a string', value) : String(value);
}

function scanned(run: Evaluation, text: string): string {
  run.spendOnBulk(text.length);
  return text;
}

function reserved(run: Evaluation, text: string): string {
  run.reserveText(text.length);
  return text;
}

/** Charges for the worst case of a search, in which the part nearly matches at every offset. */
function sought(run: Evaluation, text: string, value: unknown): string {
  const part = toArgument(value);
  const offsets = Math.max(0, text.length - part.length + 1);
  run.spendOnBulk(offsets * Math.ceil(part.length / 8));
  return part;
}

function fold(run: Evaluation, text: string): string {
  return scanned(run, text).toUpperCase().toLowerCase();
}

/** Java trims control characters and spaces, and no other white space. */
function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (end > start && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}

function replace(run: Evaluation, text: string, old: unknown, replacement: unknown): string {
  const part = sought(run, text, old);
  const pieces = part === '' ? ['', ...text.split(''), ''] : text.split(part);
  run.spend(pieces.length);
  return join(run, pieces, toArgument(replacement), String);
}

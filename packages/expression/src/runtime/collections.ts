import { classOf, defineValue, isInstanceOf, isPlainObject } from '@vernal/core/internal';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';
import { admit, checkMember } from './guard.js';

/** What the language takes for a list. */
export type List = unknown[] | Set<unknown>;

/** What the language takes for a map. */
export type Dictionary = Record<string, unknown> | Map<unknown, unknown>;

/** `#this` in a selection or projection of a map. */
export class Entry {
  constructor(
    readonly key: unknown,
    readonly value: unknown,
  ) {}
}

export function isList(value: unknown): value is List {
  return Array.isArray(value) || isInstanceOf(value, Set);
}

export function isDictionary(value: unknown): value is Dictionary {
  return isPlainObject(value) || isInstanceOf(value, Map);
}

/** The type of a value, with its article, for a message. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return 'null';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (isList(value)) return 'a list';
  if (isDictionary(value)) return 'a map';
  if (value instanceof Entry) return 'a map entry';
  return `an instance of ${classOf(value)?.name || 'a class'}`;
}

export function sizeOf(run: Evaluation, collection: List | Dictionary): number {
  if (Array.isArray(collection)) return collection.length;
  if (isInstanceOf(collection, Set) || isInstanceOf(collection, Map)) return collection.size;
  const { length } = Object.keys(collection);
  run.spend(length);
  return length;
}

/** A copy of the elements. */
export function itemsOf(run: Evaluation, list: List): unknown[] {
  run.spend(sizeOf(run, list));
  const items: unknown[] = [];
  for (const item of list) items.push(admit(item));
  return items;
}

export function entriesOf(run: Evaluation, map: Dictionary): Entry[] {
  run.spend(sizeOf(run, map));
  const pairs = isInstanceOf(map, Map) ? [...map] : Object.entries(map);
  return pairs.map(([key, value]) => new Entry(admit(key), admit(value)));
}

/** A map of the same sort as `like`. */
export function fromEntries(entries: readonly Entry[], like: unknown): Dictionary {
  if (isInstanceOf(like, Map)) return new Map(entries.map(({ key, value }) => [key, value]));
  const map = {};
  for (const { key, value } of entries) defineValue(map, requireName(key), value);
  return map;
}

/** The property that a key stands for in a plain object. An object as a key is never converted. */
function nameOf(key: unknown): string | undefined {
  const type = typeof key;
  const isSimple =
    type === 'string' || type === 'number' || type === 'boolean' || type === 'bigint';
  return isSimple ? String(key) : undefined;
}

function requireName(key: unknown): string {
  return (
    nameOf(key) ??
    fail('EXPRESSION_TYPE_MISMATCH', `This map cannot have ${describe(key)} as a key.`)
  );
}

export function hasKey(run: Evaluation, map: Dictionary, key: unknown): boolean {
  if (typeof key === 'string') run.spendOnBulk(key.length);
  if (isInstanceOf(map, Map)) return map.has(key);
  const name = nameOf(key);
  return name !== undefined && Object.hasOwn(map, name);
}

/** The value under this key, or null. A plain object's inherited members are not entries. */
export function getEntry(run: Evaluation, map: Dictionary, key: unknown): unknown {
  if (!hasKey(run, map, key)) return null;
  if (isInstanceOf(map, Map)) return admit(map.get(key));
  checkMember(map, String(key));
  return admit(map[String(key)]);
}

export function setEntry(run: Evaluation, map: Dictionary, key: unknown, value: unknown): void {
  const exists = hasKey(run, map, key);
  if (isInstanceOf(map, Map)) return void map.set(key, value);
  const name = requireName(key);
  checkMember(map, name);
  const isWritten = exists
    ? Reflect.set(map, name, value)
    : Reflect.defineProperty(map, name, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
  if (!isWritten) fail('EXPRESSION_NOT_ASSIGNABLE', 'This map is read-only.');
}

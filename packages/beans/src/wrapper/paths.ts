import type { TypeSpec } from '@vernal/core';
import {
  collectionOf,
  defineValue,
  isInstanceOf,
  isObject,
  isPlainObject,
  looksSecret,
} from '@vernal/core/internal';
import { BeansError } from '../model/errors/errors.js';
import {
  declaredType,
  invalidProperty,
  propertyType,
  readProperty,
  typeOfValue,
  writerOf,
  type WriteOptions,
} from './properties.js';
import { mismatch, type BeanConverter } from './type-converter.js';

/** One step of a path: `name`, or `[key]`. */
export interface Segment {
  readonly name: string;
  readonly isKey: boolean;
}

/** Where a path ends: the object that holds its last step, and that object's declared type. */
export interface Destination {
  readonly holder: object;
  readonly holderType: TypeSpec | undefined;
  readonly last: Segment;
}

const SEGMENT = /\.([^.[\]]+)|\[(?:'([^']*)'|"([^"]*)"|([^\]]*))\]/gy;

/** Takes `a.b[0]['c.d']` apart. */
export function parsePath(path: string, options: WriteOptions = {}): Segment[] {
  const matches = [...`.${path}`.matchAll(SEGMENT)];
  if (matches.reduce((length, [text]) => length + text.length, 0) !== path.length + 1) {
    const fix = "Write it as name, name.nested, name[0] or name['key'].";
    throw invalidProperty(`'${path}' is not a property path.`, { source: options.source, fix });
  }
  return matches.map(([, name, single, double, bare]) => ({
    name: (name ?? single ?? double ?? bare)!,
    isKey: name === undefined,
  }));
}

export function followPath(
  root: object,
  path: string,
  converter: BeanConverter,
  options: WriteOptions = {},
): Destination {
  const segments = parsePath(path, options);
  let at: Destination = { holder: root, holderType: undefined, last: segments[0]! };
  for (const next of segments.slice(1)) {
    const value = read(at, converter, { ...options, path });
    if (!isObject(value)) {
      const what = value === null || value === undefined ? value : `a ${typeof value}`;
      throw invalidProperty(`Cannot follow '${path}': '${at.last.name}' is ${what}.`, {
        source: options.source,
      });
    }
    at = { holder: value, holderType: declaredAt(at), last: next };
  }
  return at;
}

export function declaredAt({ holder, holderType, last }: Destination): TypeSpec | undefined {
  return last.isKey
    ? holderType && collectionOf(holderType)?.element
    : declaredType(holder, last.name);
}

export function read(
  at: Destination,
  converter: BeanConverter,
  options: WriteOptions = {},
): unknown {
  const { holder, last } = at;
  if (!last.isKey) return readProperty(holder, last.name, options);
  if (isInstanceOf(holder, Map)) return holder.get(mapKey(at, converter));
  if (Array.isArray(holder) || isInstanceOf(holder, Set)) {
    const items = [...holder];
    return items[index(last, items.length - 1, options)];
  }
  return Object.hasOwn(keyed(at, options), last.name) ? Reflect.get(holder, last.name) : undefined;
}

/** Converts the value to the type at the end of the path, and puts it there. */
export function setPath(
  root: object,
  path: string,
  value: unknown,
  converter: BeanConverter,
  options: WriteOptions & { readonly secret?: boolean } = {},
): void {
  const at = followPath(root, path, converter, options);
  const { holder, last } = at;
  const current = (): TypeSpec | undefined =>
    typeof value === 'string' && Array.isArray(holder) && typeof holder[0] !== 'object'
      ? typeOfValue(holder[0])
      : undefined;
  const type = last.isKey ? (declaredAt(at) ?? current()) : propertyType(holder, last.name, value);
  const converted = convert(
    () => converter.convert(value, type ?? Object, path, options.secret || looksSecret(path)),
    path,
  );
  const mayBeNew = options.mayBeNew || (isPlainObject(holder) && holder !== root);
  writerAt(at, converter, { ...options, path, mayBeNew })(converted);
}

/** The way to put a value at the end of a path. Throws if there is none. */
export function writerAt(
  at: Destination,
  converter: BeanConverter,
  options: WriteOptions,
): (value: unknown) => void {
  const { holder, last } = at;
  if (!last.isKey) {
    const write = writerOf(holder, last.name, options);
    if (write instanceof BeansError) throw write;
    return write;
  }
  if (isInstanceOf(holder, Map)) return (value) => void holder.set(mapKey(at, converter), value);
  const key = Array.isArray(holder)
    ? index(last, holder.length, options)
    : (keyed(at, options), last.name);
  const existing = Object.getOwnPropertyDescriptor(holder, key);
  if (!(existing ? existing.writable : Object.isExtensible(holder))) {
    throw invalidProperty(`[${last.name}] is read-only.`, options);
  }
  return (value) =>
    existing ? void Reflect.set(holder, key, value) : defineValue(holder, key, value);
}

function convert(conversion: () => unknown, path: string): unknown {
  try {
    return conversion();
  } catch (error) {
    throw error instanceof BeansError ? error : mismatch(path, error);
  }
}

function mapKey({ holderType, last }: Destination, converter: BeanConverter): unknown {
  const keys = isPlainObject(holderType) ? (holderType as { keys?: TypeSpec }).keys : undefined;
  return keys ? convert(() => converter.convert(last.name, keys), last.name) : last.name;
}

function index({ name }: Segment, highest: number, options: WriteOptions): number {
  if (/^\d+$/.test(name) && Number(name) <= highest) return Number(name);
  const range = highest < 0 ? 'the list is empty' : `it must be from 0 to ${highest}`;
  throw invalidProperty(`[${name}] is no index here: ${range}.`, options);
}

function keyed({ holder, last }: Destination, options: WriteOptions): object {
  if (isPlainObject(holder)) return holder;
  throw invalidProperty(`[${last.name}] needs an array, a Map or a plain object.`, options);
}

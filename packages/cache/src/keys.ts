import { VernalError } from '@vernal/core';

/** No key is this deep, unless it contains itself. */
const MAX_DEPTH = 64;

/** What `JSON.stringify` would escape, and a little more. */
const NEEDS_ESCAPE = /["\\\p{Cc}\p{Cs}]/u;

/**
 * The key of an argument list. A single argument has the same key as that value has from a `key`
 * option. Keys are written like source code, so different contents never have the same one.
 */
export function keyOfArguments(args: readonly unknown[]): string {
  return args.length === 1 ? keyOf(args[0]) : `(${listOf(args, 0)})`;
}

/** @throws VernalError `INVALID_CACHE_KEY`, if the value's contents cannot all be read. */
export function keyOf(value: unknown, depth = 0): string {
  switch (typeof value) {
    case 'string':
      return quote(value);
    case 'number':
      return Object.is(value, -0) ? '-0' : `${value}`;
    case 'bigint':
      return `${value}n`;
    case 'boolean':
    case 'undefined':
      return `${value}`;
    case 'object':
      return value === null ? 'null' : keyOfObject(value, depth + 1);
    default:
      throw noKey(`a ${typeof value}`);
  }
}

function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function listOf(values: readonly unknown[], depth: number): string {
  let text = '';
  for (let at = 0; at < values.length; at++) {
    text += at === 0 ? keyOf(values[at], depth) : `,${keyOf(values[at], depth)}`;
  }
  return text;
}

function keyOfObject(value: object, depth: number): string {
  if (depth > MAX_DEPTH) throw noKey(`a value that contains itself or is over ${MAX_DEPTH} deep`);
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return keyOfRecord(value, depth);
  if (prototype === Array.prototype) return `[${listOf(value as unknown[], depth)}]`;
  if (prototype === Date.prototype) return `Date(${(value as Date).getTime()})`;
  if (isBare(prototype)) return keyOfRecord(value, depth);

  // By name, so that another realm's classes count. The tag rules out a user's class of that name.
  const name = Object.hasOwn(prototype!, 'constructor') ? prototype!.constructor?.name : undefined;
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  switch (name === 'Buffer' || name === tag ? tag : undefined) {
    case 'Array':
      return `[${listOf(value as unknown[], depth)}]`;
    case 'Date':
      return `Date(${(value as Date).getTime()})`;
    case 'Map':
    case 'Set':
    case 'Uint8Array':
      return `${tag}(${listOf([...(value as Iterable<unknown>)], depth)})`;
    case 'RegExp':
    case 'URL':
    case 'URLSearchParams':
      return `${tag}(${quote(String(value))})`;
    default:
      // Its state may be in #private fields, and then all its instances would look alike.
      throw noKey(name ? `an instance of ${name}` : 'an object that inherits its contents');
  }
}

/** Whether objects with this prototype inherit nothing of their own, as parsed queries do. */
function isBare(prototype: object | null): boolean {
  if (prototype === null) return true;
  if (Object.getPrototypeOf(prototype) !== null) return false;
  return Object.hasOwn(prototype, 'isPrototypeOf') || Reflect.ownKeys(prototype).length === 0;
}

function keyOfRecord(record: object, depth: number): string {
  if (Object.getOwnPropertySymbols(record).length > 0) throw noKey('an object with symbol keys');
  let text = '{';
  for (const name of Object.keys(record).sort()) {
    text += `${quote(name)}:${keyOf((record as Record<string, unknown>)[name], depth)},`;
  }
  return `${text}}`;
}

function noKey(what: string): VernalError {
  return new VernalError(
    'INVALID_CACHE_KEY',
    `No key can be made of ${what}. Have the option 'key' give plain data, such as an id.`,
  );
}

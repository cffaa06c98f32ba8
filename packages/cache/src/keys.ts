import { VernalError } from '@vernal/core';

/** No key is this deep, unless it contains itself. */
const MAX_DEPTH = 64;

/** The key of an argument list. A single argument has the key that it would have by itself. */
export function keyOfArguments(args: readonly unknown[]): string {
  return args.length === 1 ? keyOf(args[0]) : writeAll('#(', args, 0);
}

/**
 * Writes a value so that different contents never read the same. A string is its own key, and
 * every other key begins with `#`.
 * @throws VernalError `INVALID_CACHE_KEY`, if the contents cannot all be read.
 */
export function keyOf(value: unknown): string {
  return typeof value === 'string' && value[0] !== '#' ? value : '#' + write(value, 0);
}

function write(value: unknown, depth: number): string {
  switch (typeof value) {
    case 'string':
      return lengthOf(value) + value;
    case 'number':
      return Object.is(value, -0) ? '-0' : `${value}`;
    case 'bigint':
      return `${value}n`;
    case 'boolean':
    case 'undefined':
      return `${value}`;
    case 'object':
      return value === null ? 'null' : writeObject(value, depth + 1);
    default:
      throw noKey(`a ${typeof value}`);
  }
}

/** Joining strings is most of a key's cost, so the usual lengths are written ahead. */
const LENGTHS = /* @__PURE__ */ Array.from({ length: 100 }, (_, length) => `'${length}'`);

/** With its length in front, a string needs no escapes. */
function lengthOf(text: string): string {
  return LENGTHS[text.length] ?? `'${text.length}'`;
}

function writeAll(opening: string, values: readonly unknown[], depth: number): string {
  let text = opening;
  for (let at = 0; at < values.length; at++) text += writeItem(values[at], depth);
  return text + ';';
}

/** A string, an array and an object show where they end. Anything else gets a comma. */
function writeItem(value: unknown, depth: number): string {
  const text = write(value, depth);
  return typeof value === 'string' || (typeof value === 'object' && value) ? text : text + ',';
}

function writeObject(value: object, depth: number): string {
  if (depth > MAX_DEPTH) throw noKey(`a value that contains itself or is over ${MAX_DEPTH} deep`);
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) return writeAll('[', value as unknown[], depth);
  if (isBare(prototype)) return writeRecord(value as Record<string, unknown>, depth);
  const type = prototype === Date.prototype ? 'Date' : builtInType(value, prototype!);
  if (type === 'Array') return writeAll('[', value as unknown[], depth);
  return writeAll(`${type}(`, contentsOf(value, type), depth);
}

function writeRecord(record: Record<string, unknown>, depth: number): string {
  if (Object.getOwnPropertySymbols(record).length > 0) throw noKey('an object with symbol keys');
  let text = '{';
  for (const name of sorted(Object.keys(record))) {
    text += lengthOf(name) + name + writeItem(record[name], depth);
  }
  return text + ';';
}

/** Whether objects with this prototype inherit no data: literals of any realm, and parsed queries. */
function isBare(prototype: object | null): boolean {
  if (prototype === Object.prototype || prototype === null) return true;
  if (Object.getPrototypeOf(prototype) !== null) return false;
  return Object.hasOwn(prototype, 'isPrototypeOf') || Reflect.ownKeys(prototype).length === 0;
}

/** By name, so that another realm's classes count. The tag rules out a user's class of that name. */
function builtInType(value: object, prototype: object): string {
  const name = Object.hasOwn(prototype, 'constructor') ? prototype.constructor?.name : undefined;
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (name === tag || (name === 'Buffer' && tag === 'Uint8Array')) return tag;
  // Its state may be in #private fields, and then all its instances would look alike.
  throw noKey(name ? `an instance of ${name}` : 'an object that inherits its contents');
}

function contentsOf(value: object, type: string): readonly unknown[] {
  switch (type) {
    case 'Date':
      return [(value as Date).getTime()];
    case 'Map':
    case 'Set':
      return [...(value as Iterable<unknown>)];
    case 'Uint8Array':
      return [(value as Uint8Array).join(' ')];
    case 'RegExp':
    case 'URL':
    case 'URLSearchParams':
      return [String(value)];
    default:
      throw noKey(`an instance of ${type}`);
  }
}

/** On the few names of a usual argument, the built-in sort takes longer than the whole key. */
function sorted(names: string[]): string[] {
  if (names.length > 16) return names.sort();
  for (let end = 1; end < names.length; end++) {
    const name = names[end]!;
    let at = end;
    for (; at > 0 && names[at - 1]! > name; at--) names[at] = names[at - 1]!;
    names[at] = name;
  }
  return names;
}

function noKey(what: string): VernalError {
  return new VernalError(
    'INVALID_CACHE_KEY',
    `No key can be made of ${what}. Have the option 'key' give plain data, such as an id.`,
  );
}

import type { ClassResolver, Key } from '@vernal/core';
import { keysOf } from '@vernal/core/internal';
import type { Scanner } from './scanner.js';
import { matchesName, matchesSequence } from './wildcards.js';

export type TypeTest = (type: Key, classes: ClassResolver) => boolean;

/** In a list of segments or of parameters, any number of them. */
export const ELLIPSIS = '..';

const DOTTED_NAME = /[\p{ID_Continue}$*]+(\.\.?[\p{ID_Continue}$*]+)*/uy;

/** Reads a name such as `shop..*Service` as its segments. */
export function readSegments(scanner: Scanner, expected: string): string[] {
  return scanner.read(DOTTED_NAME, expected).match(/\.\.|[^.]+/g)!;
}

export function hasWildcard(segments: readonly string[]): boolean {
  return segments.some((segment) => segment === ELLIPSIS || segment.includes('*'));
}

/** Reads a qualified name in which no wildcard is allowed. */
export function readExactName(scanner: Scanner, expected: string): string[] {
  const start = scanner.position;
  const segments = readSegments(scanner, expected);
  if (hasWildcard(segments)) scanner.fail(`Expected ${expected}, with no wildcard.`, start);
  return segments;
}

export function named(segments: readonly string[]): TypeTest {
  const text = segments.join('.');
  if (text === '*') return () => true;
  return (type, classes) => {
    // A class can stand in the table under several names, of which `nameOf` gives the first.
    if (classes.find(text) === type) return true;
    const name = typeof type === 'function' ? classes.nameOf(type) : type.name;
    return matchesSequence(segments, String(name).split('.'), ELLIPSIS, matchesName);
  };
}

/** The trailing `+`. A key in `provides` counts as an interface does in Java. */
export function orSubtype(test: TypeTest): TypeTest {
  return (type, classes) => keysOf(type).some((key) => test(key, classes));
}

/** Reads a type pattern such as `shop..* && !shop.Managed+`. */
export function readTypePattern(scanner: Scanner): TypeTest {
  return scanner.readLogic<TypeTest>({
    operand() {
      const test = named(readSegments(scanner, 'a type pattern'));
      return scanner.accept('+') ? orSubtype(test) : test;
    },
    not: (test) => (type, classes) => !test(type, classes),
    allOf: (tests) => (type, classes) => tests.every((test) => test(type, classes)),
    anyOf: (tests) => (type, classes) => tests.some((test) => test(type, classes)),
  });
}

/** Reads a list, which may be empty, of items and `..` up to a closing parenthesis. */
export function readList<T>(scanner: Scanner, readItem: () => T): (T | typeof ELLIPSIS)[] {
  const items: (T | typeof ELLIPSIS)[] = [];
  if (scanner.sees(')')) return items;
  do items.push(scanner.accept(ELLIPSIS) ? ELLIPSIS : readItem());
  while (scanner.accept(','));
  return items;
}

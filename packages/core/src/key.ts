import { VernalError } from './errors.js';

/** A class, abstract or not, whose instances are `T`. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

/** Stands for an interface at run time. Made by {@link token}, and matched by identity. */
export interface Token<T = unknown> {
  /** Used in messages and as a default bean name, never for matching. */
  readonly name: string;
  readonly [Symbol.toStringTag]: 'Token';
  /** Carries `T` for the compiler. It is never set. */
  readonly '~type'?: { readonly value: T };
}

/** What a bean is looked up by: a class or a token. */
export type Key<T = unknown> = Class<T> | Token<T>;

class TokenKey implements Token<never> {
  constructor(readonly name: string) {}

  get [Symbol.toStringTag](): 'Token' {
    return 'Token';
  }

  toString(): string {
    return this.name;
  }
}

/** Makes a key for a type that has no class, such as an interface. Each call gives a new key. */
export function token<T>(name: string): Token<T> {
  if (typeof name !== 'string' || name === '') {
    throw new VernalError('INVALID_ARGUMENT', `A token needs a name, as in token<Clock>('Clock').`);
  }
  return new TokenKey(name);
}

export function isToken(value: unknown): value is Token {
  return value instanceof TokenKey;
}

/** Whether the value looks like a token, but was made by another copy of this package. */
export function isForeignToken(value: unknown): value is Token {
  if (typeof value !== 'object' || value === null || isToken(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype !== null &&
    Object.hasOwn(prototype as object, Symbol.toStringTag) &&
    (value as Token)[Symbol.toStringTag] === 'Token'
  );
}

export function isKey(value: unknown): value is Key {
  return typeof value === 'function' || value instanceof TokenKey;
}

/** Tells `() => Orders` from `Orders`: an arrow function has no `prototype`. */
export function isThunk(value: unknown): value is () => unknown {
  return typeof value === 'function' && Reflect.get(value, 'prototype') === undefined;
}

/** The key's own name, for messages. */
export function keyName(key: Key): string {
  // Not `key.name`, for the reason given at `prototypeOf`.
  const name: unknown = Reflect.get(key, 'name');
  return (typeof name === 'string' && name) || '(anonymous class)';
}

/** `Orders` gives `orders`, but `URLService` stays as it is. */
export function defaultBeanName(className: string): string {
  const second = className.charAt(1);
  if (second !== second.toLowerCase()) return className;
  return className.charAt(0).toLowerCase() + className.slice(1);
}

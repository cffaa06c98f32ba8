import type { Key, TypeSpec, ValueOf } from '@vernal/core';
import { isKey, isThunk } from '@vernal/core/internal';
import type { BeanDefinition, Qualifier, SourceLocation } from './bean-definition.js';
import type { FactoryBean } from './contracts.js';
import { invalidArgument } from './errors/errors.js';
import { notAKey } from './errors/not-a-key.js';
import type { InnerDefinition } from './typed.js';

/** Describes a value of type `T` that the container supplies. */
export interface Descriptor<T = unknown> {
  readonly [Symbol.toStringTag]: 'Descriptor';
  /** Carries `T` for the compiler. It is never set. */
  readonly '~gives'?: { readonly value: T };
}

/** A key, or a function that gives one later, for files that import each other. */
export type KeySource<T = unknown> = Key<T> | (() => Key<T>);

/** Fetches a bean when asked. `provider(key)` injects one. */
export interface ObjectProvider<T> {
  getObject(): T;
  getObjectAsync(): Promise<T>;
  /** The bean, or `undefined` if none is defined. */
  getIfAvailable(): T | undefined;
}

/** What each kind of descriptor holds. */
export type Wiring = (
  | {
      readonly kind: 'ref';
      readonly target: string | KeySource;
      readonly qualifier?: Qualifier;
      readonly optional?: boolean;
      /** Look in the parent factory only. */
      readonly toParent?: boolean;
      /** The name is XML text, and so is evaluated. */
      readonly evaluated?: boolean;
      /** The name came from a search, and so stands even if other classes share it by default. */
      readonly exact?: boolean;
    }
  | { readonly kind: 'all' | 'mapOf'; readonly target: KeySource; readonly qualifier?: Qualifier }
  | { readonly kind: 'provider' | 'lazy'; readonly of: Wired }
  /** A `type` that is not a spec is a class name. With none, the receiver's type decides. */
  | { readonly kind: 'value'; readonly text: string; readonly type?: TypeSpec | (string & {}) }
  | { readonly kind: 'inner'; readonly definition: BeanDefinition; readonly name?: string }
  | { readonly kind: 'literal'; readonly value: unknown }
  /** The name of a bean, checked to exist. */
  | { readonly kind: 'idref'; readonly name: string }
  /** Built afresh for each instance. With `merge`, a child's follows its parent's. */
  | { readonly kind: 'list' | 'set'; readonly items: readonly unknown[]; readonly merge?: boolean }
  | {
      readonly kind: 'map' | 'props';
      readonly entries: readonly (readonly [key: unknown, value: unknown])[];
      readonly merge?: boolean;
    }
) & {
  /** Where it was written, for messages. */
  readonly source?: SourceLocation;
  /** Written in a file, where a name may be misspelt and all is text: its property must exist, and a literal is converted. */
  readonly isText?: boolean;
};

/** A descriptor, seen from inside. */
export type Wired = Wiring & Descriptor<never>;

class Marker {
  get [Symbol.toStringTag](): 'Descriptor' {
    return 'Descriptor';
  }
}

export function wire(wiring: Wiring): Wired {
  return Object.freeze(Object.assign(new Marker(), wiring));
}

/** A descriptor for what a file says. */
export function wireText(wiring: Wiring): Wired {
  return wire({ ...wiring, isText: true });
}

export function isWired(value: unknown): value is Wired {
  return value instanceof Marker;
}

/** The key itself, calling the function that stands for it if there is one. */
export function keyFrom(source: KeySource): Key {
  if (!isThunk(source)) return source as Key;
  const key = source();
  if (!isKey(key)) throw notAKey(key, 'The result of a function that stands for a key');
  return key;
}

function checked<T>(target: T, descriptor: string): T {
  if (!isKey(target)) throw notAKey(target, `The argument of ${descriptor}()`);
  return target;
}

function toWired(target: unknown, descriptor: string): Wired {
  if (isWired(target)) return target;
  const isName = typeof target === 'string';
  return wire({ kind: 'ref', target: isName ? target : checked(target as Key, descriptor) });
}

/** The bean of this type, narrowed by a qualifier or a bean name if one is given. */
export function ref<T>(key: KeySource<T>, options?: { qualifier?: Qualifier }): Descriptor<T>;
/**
 * The bean of this name, which must have the qualifier if one is given. The compiler cannot check
 * its type, so it fits any parameter.
 */
export function ref<T = never>(name: string, options?: { qualifier?: Qualifier }): Descriptor<T>;
export function ref(target: string | KeySource, options?: { qualifier?: Qualifier }): Descriptor {
  if (typeof target !== 'string') checked(target, 'ref');
  return wire({ kind: 'ref', target, qualifier: options?.qualifier });
}

/** The bean, or `undefined` if there is none. A property is then left as it is. */
export function optional<T>(key: KeySource<T> | Descriptor<T>): Descriptor<T | undefined> {
  const inner = toWired(key, 'optional');
  if (inner.kind !== 'ref') throw invalidArgument('optional() takes a key or a ref().');
  return wire({ ...inner, optional: true });
}

/** Every bean of this type but the one that asks, sorted by `order`. */
export function all<T>(key: KeySource<T>, options?: { qualifier?: Qualifier }): Descriptor<T[]> {
  return wire({ kind: 'all', target: checked(key, 'all'), qualifier: options?.qualifier });
}

/** Every bean of this type but the one that asks, by name. */
export function mapOf<T>(
  key: KeySource<T>,
  options?: { qualifier?: Qualifier },
): Descriptor<Map<string, T>> {
  return wire({ kind: 'mapOf', target: checked(key, 'mapOf'), qualifier: options?.qualifier });
}

/** An {@link ObjectProvider}, which looks the bean up each time it is asked. */
export function provider<T>(key: KeySource<T> | Descriptor<T>): Descriptor<ObjectProvider<T>> {
  return wire({ kind: 'provider', of: toWired(key, 'provider') });
}

/** A proxy that looks the bean up when it is first used. It breaks a constructor cycle. */
export function lazy<T>(key: KeySource<T> | Descriptor<T>): Descriptor<T> {
  return wire({ kind: 'lazy', of: toWired(key, 'lazy') });
}

/** Text with `${...}` and `#{...}` resolved, converted to `type`. `Object` converts nothing. */
export function value<const S extends TypeSpec = StringConstructor>(
  text: string,
  type?: S,
): Descriptor<ValueOf<S>> {
  if (typeof text !== 'string') {
    throw invalidArgument('value() takes text.', 'Any other value can be listed as it is.');
  }
  return wire({ kind: 'value', text, type: type ?? String });
}

/** A nameless bean that is made for its owner, and destroyed after it. */
export function inner<
  T = never,
  const Entries extends readonly unknown[] = [],
  Used extends keyof BeanDefinition = never,
  Autowire extends BeanDefinition['autowire'] = never,
>(
  definition: InnerDefinition<T, Entries, Used, Autowire> & { readonly [_ in Used]?: unknown },
): Descriptor<'factoryMethod' extends Used ? never : T extends FactoryBean<infer P> ? P : T>;
export function inner(definition: BeanDefinition): Descriptor {
  return wire({ kind: 'inner', definition });
}

/** The value itself. It is for a function, a class, a token or `undefined`, which mean more. */
export function literal<T>(value: T): Descriptor<T> {
  return wire({ kind: 'literal', value });
}

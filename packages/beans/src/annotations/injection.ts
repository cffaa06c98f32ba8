import { createAnnotation, type Key, type TypeSpec, type ValueOf } from '@vernal/core';
import {
  isKey,
  isPlainObject,
  requireKnownOptions,
  requireParentheses,
} from '@vernal/core/internal';
import type { Qualifier } from '../model/bean-definition.js';
import { isWired, type Descriptor, type KeySource } from '../model/descriptors.js';
import { IMPORT_CYCLE_FIX, notAKey } from '../model/errors/not-a-key.js';
import type {
  AutowiredArguments,
  InjectionDecorator,
  MethodDecoratorFor,
} from './decorator-types.js';
import { invalidDecorator } from './uses.js';

/** The options of `@Autowired`. Each applies to every key or name that it is given. */
export interface AutowiredOptions {
  /** With no such bean, a field keeps its initial value. */
  readonly optional?: boolean;
  readonly qualifier?: Qualifier;
}

/** A key, a bean's name or a descriptor; for a method, a list of entries as in `inject`. */
export type Dependency = Key | string | Descriptor | readonly [] | readonly unknown[];

export interface AutowiredUse extends AutowiredOptions {
  readonly dependency?: Dependency | (() => Dependency);
}

export interface ValueUse {
  readonly text: string;
  readonly type?: TypeSpec;
}

export interface LookupUse {
  readonly target?: string | KeySource;
}

export const AUTOWIRED = /* @__PURE__ */ createAnnotation<AutowiredUse>('Autowired');
export const VALUE = /* @__PURE__ */ createAnnotation<ValueUse>('Value');
export const LOOKUP = /* @__PURE__ */ createAnnotation<LookupUse>('Lookup');

/**
 * Injects a field, an accessor, a setter or a method once the bean is constructed. A function that
 * gives the dependency is called later, which suits files that import each other.
 */
export function Autowired<const D extends Dependency | (() => Dependency)>(
  dependency: D,
  options?: AutowiredOptions,
): InjectionDecorator<AutowiredArguments<D>>;
/** Injects by the types that `emitDecoratorMetadata` or `describeClass` has declared. */
export function Autowired(options?: AutowiredOptions): InjectionDecorator<never>;
export function Autowired(...args: unknown[]): unknown {
  requireParentheses('Autowired', args);
  const hasDependency = args.length > 0 && !isPlainObject(args[0]);
  const dependency = hasDependency ? args[0] : undefined;
  const options = args[hasDependency ? 1 : 0];
  if (hasDependency && !isDependency(dependency)) {
    throw notAKey(dependency, 'The argument of @Autowired()');
  }
  if (options === undefined) return AUTOWIRED({ dependency } as AutowiredUse);
  if (!isPlainObject(options)) {
    const fix = 'Give a method its arguments as one list: @Autowired([A, B]).';
    throw invalidDecorator('The second argument of @Autowired() must be its options.', fix);
  }
  requireKnownOptions('@Autowired()', options, ['optional', 'qualifier']);
  return AUTOWIRED({ ...options, dependency } as AutowiredUse);
}

/** Injects text with `${...}` and `#{...}` resolved, converted to `type`. */
export function Value<const S extends TypeSpec>(
  text: string,
  type: S,
): InjectionDecorator<[ValueOf<S>]>;
/** Converts to the member's declared or emitted type, else to that of its initial value. */
export function Value(text: string): InjectionDecorator<never>;
export function Value(...args: unknown[]): unknown {
  requireParentheses('Value', args);
  const [text, type] = args;
  if (typeof text !== 'string') {
    throw invalidDecorator("@Value() takes text, as in @Value('${server.port:80}', Number).");
  }
  if (args.length > 1 && type === undefined) {
    throw invalidDecorator('The type given to @Value() is undefined.', IMPORT_CYCLE_FIX);
  }
  return VALUE({ text, type: type as TypeSpec | undefined });
}

/** Replaces a method by one that fetches this bean on every call. */
export function Lookup<T = unknown>(
  key: KeySource<T>,
): MethodDecoratorFor<(...args: never[]) => T, '@Lookup marks a method that returns its bean'>;
/** Fetches the bean of this name, or else of the method's declared or emitted result type. */
export function Lookup(
  name?: string,
): MethodDecoratorFor<(...args: never[]) => unknown, '@Lookup marks a method'>;
export function Lookup(...args: unknown[]): unknown {
  requireParentheses('Lookup', args);
  const [target] = args;
  if (args.length > 0 && typeof target !== 'string' && !isKey(target)) {
    throw notAKey(target, 'The argument of @Lookup()');
  }
  return LOOKUP({ target: target as LookupUse['target'] });
}

export function isDependency(value: unknown): value is Dependency {
  return typeof value === 'string' || isKey(value) || isWired(value) || Array.isArray(value);
}

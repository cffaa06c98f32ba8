import { createAnnotation, token, type Annotation, type Duration } from '@vernal/core';
import { checkOptions, invalidArgument } from './options.js';

/** Which entry a call concerns. A text is an expression, in which `#a0` is the first argument. */
export interface CacheKeyOptions<Args extends unknown[]> {
  /** Gives the key from the arguments. By default the key is made of all their contents. */
  readonly key?: string | ((...args: Args) => unknown);
  /** A call for which this is false leaves the cache alone. */
  readonly condition?: string | ((...args: Args) => boolean);
}

/** The options of `@Cacheable` and `@CachePut`. */
export interface CacheOptions<Args extends unknown[], Result> extends CacheKeyOptions<Args> {
  /** How long an entry lasts. By default the `ttl` of `enableCaching`. */
  readonly ttl?: Duration;
  /** A result for which this is true is not stored. An expression calls it `#result`. */
  readonly unless?: string | ((result: Result, ...args: Args) => boolean);
}

/** The options of `@CacheEvict`. */
export interface CacheEvictOptions<Args extends unknown[]> extends CacheKeyOptions<Args> {
  /** Empties the whole cache. */
  readonly allEntries?: boolean;
}

/** Marks a method that returns a promise or another thenable. */
export interface CacheDecorator<Args extends unknown[], Result> {
  /** Nothing can call this one. It lets the decorator stand in the lists of `describeClass`. */
  <None extends never>(target: None, place: None, descriptor?: None): void;
  (method: (...args: Args) => PromiseLike<Result>, context: { readonly kind: 'method' }): void;
  (
    target: object,
    name: string | symbol,
    descriptor: { readonly value?: (...args: Args) => PromiseLike<Result> },
  ): void;
}

/** What any of the three annotations records. */
export interface Marking extends CacheOptions<unknown[], unknown>, CacheEvictOptions<unknown[]> {
  readonly cache: string;
}

export const CACHE_MANAGER = /* @__PURE__ */ token<object>('CacheManager');

const define = (name: string): Annotation<Marking> =>
  createAnnotation(name, {
    handledBy: () => CACHE_MANAGER,
    hint: 'Call enableCaching(context).',
    advised: true,
  });

export const ANNOTATIONS = {
  load: /* @__PURE__ */ define('Cacheable'),
  put: /* @__PURE__ */ define('CachePut'),
  evict: /* @__PURE__ */ define('CacheEvict'),
};

const STORE_OPTIONS = ['key', 'condition', 'ttl', 'unless'];

/** Gives the cached result for a call's key, or else runs the method and stores its result. */
export function Cacheable<Args extends unknown[] = never[], Result = never>(
  cache: string,
  options?: NoInfer<CacheOptions<Args, Result>>,
): CacheDecorator<Args, Result> {
  return mark(ANNOTATIONS.load, cache, options, STORE_OPTIONS);
}

/** Always runs the method, and stores its result. An expression in `key` can read `#result`. */
export function CachePut<Args extends unknown[] = never[], Result = never>(
  cache: string,
  options?: NoInfer<CacheOptions<Args, Result>>,
): CacheDecorator<Args, Result> {
  return mark(ANNOTATIONS.put, cache, options, STORE_OPTIONS);
}

/** Removes an entry, or all of a cache's, when the method has succeeded. */
export function CacheEvict<Args extends unknown[] = never[], Result = never>(
  cache: string,
  options?: NoInfer<CacheEvictOptions<Args>>,
): CacheDecorator<Args, Result> {
  return mark(ANNOTATIONS.evict, cache, options, ['key', 'condition', 'allEntries']);
}

function mark<Args extends unknown[], Result>(
  annotation: Annotation<Marking>,
  cache: string,
  options: object = {},
  known: readonly string[],
): CacheDecorator<Args, Result> {
  const name = `@${annotation.annotationName}`;
  if (typeof cache !== 'string' || cache === '') {
    throw invalidArgument(`${name} takes the name of a cache first, as in ${name}('books').`);
  }
  checkOptions(`${name}('${cache}')`, options, known);
  return annotation({ ...options, cache }) as CacheDecorator<Args, Result>;
}

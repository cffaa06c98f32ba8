import { findProperty, isObject } from './objects.js';

/** What `async` functions return, whatever a library has put in place of the global `Promise`. */
const BuiltInPromise = /* @__PURE__ */ (() =>
  (async () => {})().constructor as PromiseConstructor)();

/**
 * Whether the value is a real promise: of any realm or subclass, or of the library that has replaced
 * the global `Promise`. Ask this where the value could be a bean, since a mere thenable is a value.
 */
export function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof BuiltInPromise || value instanceof Promise) return true;
  // Another realm's objects do not descend from our `Object`, which settles the usual case fast.
  if (value instanceof Object) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype !== null && findProperty(prototype, Symbol.toStringTag)?.value === 'Promise';
}

/** Whether `await` would wait for the value. Ask this of a result that does not become a bean. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as { then?: unknown }).then === 'function';
}

/**
 * A built-in promise that settles as `await value` would. A lazy query is started through its own
 * `then`, once, and in the caller's async context.
 */
export function toPromise<T>(value: T): Promise<Awaited<T>> {
  if (!isThenable(value) || value.constructor === BuiltInPromise)
    return BuiltInPromise.resolve(value);
  return new BuiltInPromise((resolve, reject) => value.then(resolve as () => void, reject));
}

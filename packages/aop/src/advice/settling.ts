// Reacting to the end of a call whose result is a promise, without spoiling a query builder.
import { isPromise, isThenable, toPromise } from '@vernal/core/internal';

export type Reaction = (outcome: unknown) => unknown;

const PROMISE_METHODS = ['then', 'catch', 'finally'] as const;

/** A promise that settles as `pending` does, once the reaction to its outcome has finished. */
export async function afterSettling(
  pending: unknown,
  onReturn?: Reaction,
  onThrow?: Reaction,
): Promise<unknown> {
  let result: unknown;
  try {
    result = await pending;
  } catch (error) {
    await onThrow?.(error);
    throw error;
  }
  await onReturn?.(result);
  return result;
}

/**
 * As `afterSettling`, for the promise of a method that is not `async`. A builder is handed back as
 * it is, and the reaction follows when the caller awaits it.
 */
export function whenSettled(
  promise: Promise<unknown>,
  onReturn?: Reaction,
  onThrow?: Reaction,
): Promise<unknown> {
  if (!isBuilder(promise)) return afterSettling(promise, onReturn, onThrow);
  const replaced = PROMISE_METHODS.map((name) => Object.getOwnPropertyDescriptor(promise, name));
  let observed: Promise<unknown> | undefined;
  const start = (): Promise<unknown> => {
    for (const [index, name] of PROMISE_METHODS.entries()) {
      if (replaced[index]) Object.defineProperty(promise, name, replaced[index]);
      else Reflect.deleteProperty(promise, name);
    }
    return afterSettling(toPromise(promise), onReturn, onThrow);
  };
  for (const name of PROMISE_METHODS) {
    const value = (...args: unknown[]): unknown => {
      observed ??= start();
      return Reflect.apply(observed[name], observed, args);
    };
    Object.defineProperty(promise, name, { value, writable: true, configurable: true });
  }
  return promise;
}

/**
 * Whether the promise is of a subclass with a `then` of its own and further methods, as a query of
 * postgres.js is. A plain promise in its place would lack those methods, and would have started it.
 */
function isBuilder(promise: Promise<unknown>): boolean {
  let hasThen = false;
  let hasMore = false;
  // The last prototype with a `then` is that of the built-in class, or of a library's replacement.
  for (
    let at: object = Object.getPrototypeOf(promise);
    'then' in Object.getPrototypeOf(at);
    at = Object.getPrototypeOf(at)
  ) {
    const names = Object.getOwnPropertyNames(at);
    hasThen ||= names.includes('then');
    hasMore ||= names.some((name) => !/^(constructor|then|catch|finally)$/.test(name));
  }
  return hasThen && hasMore && Object.isExtensible(promise);
}

/** Starts a lazy query that advice has returned where nothing can wait for it. */
export function startUnawaited(outcome: unknown, result?: unknown): void {
  // Advice that adjusts the method's builder may well return it.
  if (outcome !== result && isThenable(outcome)) void toPromise(outcome);
}

/** Keeps the rejection of a promise that is given up from ending the process. */
export function abandon(outcome: unknown): void {
  if (isPromise(outcome) && !isBuilder(outcome)) toPromise(outcome).catch(() => {});
}

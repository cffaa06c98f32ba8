import type { TransactionStatus } from '../contracts.js';
import { rollsBackFor, type Definition } from '../options.js';
import type { Call } from './call.js';

export type Work<T> = (status: TransactionStatus) => T | PromiseLike<T>;

/** What the caller will get, and whether the work is to be kept. */
export type Outcome<T> = { readonly isKept: boolean } & (
  | { readonly failed: false; readonly value: T; readonly error?: undefined }
  | { readonly failed: true; readonly error: unknown }
);

/**
 * Runs the work in its call, and hands the outcome to `next`, which is still in the call. A lazy
 * query that the work returns is awaited there too.
 */
export function attempt<T, R>(
  definition: Definition,
  work: Work<T>,
  call: Call,
  next: (outcome: Outcome<T>) => R,
): Promise<R> {
  return call.enter(() => {
    let result: Promise<T>;
    try {
      result = Promise.resolve(work(call));
    } catch (error) {
      result = Promise.reject(error);
    }
    return result.then(
      (value) => next({ isKept: !call.wantsRollback, failed: false, value }),
      (error) => {
        const isKept = !call.wantsRollback && !rollsBackFor(definition, error);
        return next({ isKept, failed: true, error });
      },
    );
  });
}

export function failure(error: unknown): Outcome<never> {
  return { isKept: false, failed: true, error };
}

export function resultOf<T>(outcome: Outcome<T>): T {
  if (outcome.failed) throw outcome.error;
  return outcome.value;
}

import { isThenable, toPromise } from '@vernal/core/internal';

/**
 * What to wait for after a call of the application's code: any thenable, such as a lazy query. A
 * fluent method gives back its own bean, though, and a bean that has a `then` stays a value.
 */
export function pendingResult(result: unknown, ...values: unknown[]): Promise<unknown> | undefined {
  return !values.includes(result) && isThenable(result) ? toPromise(result) : undefined;
}

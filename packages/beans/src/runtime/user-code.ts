// Calling user code on a bean's behalf, and waiting for it.

import { isPromise, toPromise } from '@vernal/core/internal';
import { PROCESSING } from '../model/activity.js';
import { follow } from './awaiters.js';
import { callInside } from './call-context.js';
import type { Creation } from './creation.js';
import type { Resumable, Work } from './task.js';

/** Calls a processor's hook, and waits for it if it is async. */
export function* callHook<Result>(
  creation: Creation,
  processor: object,
  hook: (...args: never[]) => Result,
  args: readonly unknown[],
): Work<Awaited<Result>> {
  creation.running(PROCESSING);
  const result = callInside(creation, hook, processor, args);
  return (isPromise(result) ? yield* awaitOwn(creation, result) : result) as Awaited<Result>;
}

/** Waits for a promise from the bean's own life cycle. From now on its plan is tracked, not compiled. */
export function awaitOwn(creation: Creation, thenable: PromiseLike<unknown>): Work {
  creation.plan.stopCompiling();
  return awaitInside(creation, thenable);
}

/** Waits for a promise of user code, whose lookups count as the creation's, tracked or not. */
export function* awaitInside(creation: Creation, thenable: PromiseLike<unknown>): Work {
  if (!creation.isTracked) return yield follow(creation, toPromise(thenable));
  // A lazy query does its work in `then`, which is the bean's code too.
  return yield callInside(creation, toPromise, undefined, [thenable]) as Promise<unknown>;
}

/** Runs work on a bean's behalf that is not its whole creation, so that faults still have their path. */
export function* within<T>(creation: Creation, work: Resumable<T>): Work<T> {
  const outer = creation.enter();
  try {
    const result = (yield work) as T;
    creation.throwIfAbandoned();
    creation.settle('done', result);
    return result;
  } catch (thrown) {
    const error = creation.explain(thrown);
    creation.settle('failed', error);
    throw error;
  } finally {
    creation.leave(outer);
  }
}

const suppressed = /* @__PURE__ */ new WeakMap<Creation, unknown[]>();

/** Keeps an error that was got round, to be shown if the outermost creation fails after all. */
export function suppress(creation: Creation | undefined, error: unknown): void {
  while (creation?.parent?.isRunning) creation = creation.parent;
  if (creation) suppressed.set(creation, [...suppressedIn(creation), error].slice(0, 100));
}

export function suppressedIn(creation: Creation): readonly unknown[] {
  return suppressed.get(creation) ?? [];
}

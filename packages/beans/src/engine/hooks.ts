import { isPromise, toPromise } from '@vernal/core/internal';
import { callInside } from '../runtime/ambient.js';
import { follow } from '../runtime/awaiters.js';
import type { Creation } from '../runtime/creation.js';
import { explain, PROCESSING } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';
import { limitUntrackedWaits } from './deadline.js';

/** Calls a processor's hook, and waits for it if it is async. */
export function* callHook<Result>(
  creation: Creation,
  processor: object,
  hook: (...args: never[]) => Result,
  args: readonly unknown[],
): Work<Awaited<Result>> {
  creation.activity = PROCESSING;
  const result = callInside(creation, hook, processor, args);
  return (isPromise(result) ? yield* awaitOwn(creation, result) : result) as Awaited<Result>;
}

/** Waits for a promise from the bean's own life cycle. Such a plan is not worth compiling. */
export function* awaitOwn(creation: Creation, promise: PromiseLike<unknown>): Work {
  creation.plan.markIrregular();
  return yield* awaitInside(creation, promise);
}

/** Waits for a promise of user code, whose lookups are then the creation's even if it has no ticket. */
export function* awaitInside(creation: Creation, thenable: PromiseLike<unknown>): Work {
  // A lazy query does its work in `then`, which is the bean's code too.
  const isTracked = creation.ticket && !creation.wasCompiled;
  const promise = (
    isTracked ? callInside(creation, toPromise, undefined, [thenable]) : toPromise(thenable)
  ) as Promise<unknown>;
  if (creation.ticket && !creation.wasCompiled) return yield promise;
  const followed = follow(creation, promise);
  if (creation.wasCompiled) limitUntrackedWaits();
  return yield followed;
}

/** Runs work on a bean's behalf that is not its creation, so that faults still have their path. */
export function* within<T>(frame: Creation, work: Work<T>): Work<T> {
  frame.enter();
  try {
    const result = yield* work;
    frame.ensureWanted();
    frame.settle('done', result);
    return result;
  } catch (thrown) {
    const error = explain(frame, thrown);
    frame.settle('failed', error);
    throw error;
  } finally {
    frame.leave();
  }
}

import { TransactionTimedOutError } from '../errors.js';
import type { Definition } from '../options.js';
import type { Call } from './call.js';
import type { Level } from './level.js';
import { attempt, failure, type Outcome, type Work } from './outcome.js';

/**
 * Runs the work of a transaction or a savepoint, until it ends or is aborted, and leaves no
 * statement of it running. It is written with callbacks, since before Node 24 most of the cost of
 * a transaction is that of its promises.
 */
export function runLevel<T>(
  definition: Definition,
  work: Work<T>,
  call: Call,
  waitLimit: number,
): Promise<Outcome<T>> {
  const { level } = call.place!;
  const stopClock = level.parent ? undefined : startClock(definition, level);
  return new Promise((resolve) => {
    let isOver = false;
    const finish = (given: Outcome<T>): void => {
      if (isOver) return;
      isOver = true;
      const timedOut = stopClock?.(given.error);
      const outcome = timedOut ? failure(timedOut) : given;
      if (!outcome.isKept) level.abort(outcome.error);
      level.stopWaiting();
      const statements = level.close();
      resolve(statements ? statements.then(() => outcome) : outcome);
    };
    const fail = (error: unknown): void => finish(failure(error));

    level.whenAborted(fail);
    if (isOver) return;
    void attempt(definition, work, call, (outcome) => {
      if (!outcome.isKept || isReady(call)) return finish(outcome);
      prepare(definition, call, waitLimit).then((isKept) => finish({ ...outcome, isKept }), fail);
    });
  });
}

/** Whether there is nothing for `prepare` to do, as is usual. */
function isReady({ place, synchronizations }: Call): boolean {
  const { isRollbackOnly, hasBusyCalls, turns } = place!.level;
  return !isRollbackOnly && !hasBusyCalls && !turns.isTaken && !synchronizations!.hasUnprepared;
}

/** Waits for all that has to be over before the work can be kept. Tells whether it still is to be. */
async function prepare(definition: Definition, call: Call, waitLimit: number): Promise<boolean> {
  const { name, readOnly = false } = definition;
  const { level } = call.place!;
  const synchronizations = level.parent ? undefined : call.synchronizations;
  // Each of the first two may give the other more to do.
  while (level.isOpen && !call.wantsRollback) {
    level.requireUnmarked(name);
    if (level.hasBusyCalls) await level.waitForBusyCalls(name, waitLimit);
    else if (synchronizations?.hasUnprepared) await synchronizations.beforeCommit(readOnly);
    else {
      await level.close();
      level.requireUnmarked(name);
      return true;
    }
  }
  return false;
}

/** Aborts the level at its time limit. What it returns stops the clock, and gives any error. */
function startClock(
  { name, timeout }: Definition,
  level: Level,
): ((cause: unknown) => Error | undefined) | undefined {
  if (timeout === undefined) return undefined;
  const message = `${name} was rolled back, since it ran past its timeout of ${timeout} ms.`;
  const deadline = performance.now() + timeout;
  const timer = setTimeout(() => level.abort(new TransactionTimedOutError(message)), timeout);
  return (cause) => {
    clearTimeout(timer);
    // Work that blocks the thread can be late without the timer having fired.
    if (level.wasAborted || performance.now() < deadline) return undefined;
    return new TransactionTimedOutError(message, cause === undefined ? undefined : { cause });
  };
}

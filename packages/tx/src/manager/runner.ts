import type { Logger } from '@vernal/core';
import type { CompletionStatus, TransactionAdapter, TransactionStatus } from '../contracts.js';
import {
  CannotCreateTransactionError,
  IllegalTransactionStateError,
  TransactionTimedOutError,
  UnexpectedRollbackError,
} from '../errors.js';
import { rollsBackFor, type Definition } from '../options.js';
import { Boundary } from './boundary.js';
import { Call, currentCall } from './call.js';
import { guardedClients } from './guard.js';
import { Level } from './level.js';
import { Synchronizations } from './synchronizations.js';

export type Work<T> = (status: TransactionStatus) => T | PromiseLike<T>;

/** What the caller will get, and whether the work is to be kept. */
type Outcome<T> = { readonly isKept: boolean } & (
  | { readonly failed: false; readonly value: T; readonly error?: undefined }
  | { readonly failed: true; readonly error: unknown }
);

/** Runs work in each of the four ways that the propagations come down to. */
export class Runner<Client> {
  readonly #manager: object;
  readonly #adapter: TransactionAdapter<Client>;
  readonly #waitLimit: number;
  readonly #logger: Logger;

  constructor(
    manager: object,
    adapter: TransactionAdapter<Client>,
    waitLimit: number,
    logger: Logger,
  ) {
    this.#manager = manager;
    this.#adapter = adapter;
    this.#waitLimit = waitLimit;
    this.#logger = logger;
  }

  run<T>(definition: Definition, work: Work<T>): Promise<T> {
    const { propagation, name } = definition;
    const outer = currentCall(this.#manager);
    if (propagation === 'REQUIRES_NEW') return this.#inTransaction(definition, work);
    if (propagation === 'NOT_SUPPORTED') return this.#withoutTransaction(definition, work, outer);
    if (!outer?.place) {
      if (propagation === 'MANDATORY') throw wrongState(definition, 'no transaction');
      return propagation === 'REQUIRED' || propagation === 'NESTED'
        ? this.#inTransaction(definition, work)
        : this.#withoutTransaction(definition, work, outer);
    }
    // A new transaction here would commit a piece of work whose other pieces may have been undone.
    if (!outer.place.level.isOpen) throw outer.place.level.refusal(name);
    if (propagation === 'NEVER') throw wrongState(definition, 'a transaction');
    return propagation === 'NESTED'
      ? this.#inSavepoint(definition, work, outer)
      : this.#joining(definition, work, outer);
  }

  async #inTransaction<T>(definition: Definition, work: Work<T>): Promise<T> {
    const { name, isolation, readOnly, timeout } = definition;
    const boundary = new Boundary<Client>(
      name,
      (use) => this.#adapter.transaction({ isolation, readOnly, timeout }, use),
      { milliseconds: this.#waitLimit, error: () => noConnection(name, this.#waitLimit) },
    );
    const { client } = await boundary.begun;
    const guarded = guardedClients.get(client as object);
    const level = guarded ?? new Level();
    const synchronizations = new Synchronizations();
    const place = { level, client, isGuarded: guarded !== undefined, isolation };
    const call = new Call(this.#manager, synchronizations, place);

    const outcome = await this.#runLevel(definition, work, call, boundary);
    let status: CompletionStatus = outcome.isKept ? 'committed' : 'rolledBack';
    try {
      await (outcome.isKept ? boundary.keep(outcome.error) : boundary.undo(outcome.error));
    } catch (error) {
      status = error instanceof UnexpectedRollbackError ? 'rolledBack' : 'unknown';
      throw error;
    } finally {
      call.ended();
      const notified = synchronizations.complete(status, this.#manager, this.#logger);
      if (notified) await notified;
    }
    return resultOf(outcome);
  }

  async #inSavepoint<T>(definition: Definition, work: Work<T>, outer: Call): Promise<T> {
    const { name } = definition;
    const place = outer.place!;
    const parent = place.level;
    const adapter = this.#adapter;
    if (!adapter.savepoint) throw cannotNest(name, 'the adapter has no savepoints');
    const turn = parent.turns.take();
    if (turn) await turn;
    parent.turns.limitWaits({
      milliseconds: this.#waitLimit,
      error: () => waitedTooLong(name, this.#waitLimit),
    });
    const level = new Level(parent);
    const synchronizations = outer.synchronizations!;
    const earlier = synchronizations.count;
    let call: Call | undefined;
    let wasKept = false;
    try {
      if (!parent.isOpen) throw parent.refusal(name);
      if (parent.isRollbackOnly) throw cannotNest(name, 'the transaction is already rollback-only');
      const boundary = new Boundary<Client>(name, (use) =>
        adapter.savepoint!(place.client as Client, use),
      );
      const { client } = await boundary.begun;
      call = new Call(this.#manager, synchronizations, { ...place, level, client }, outer);

      const outcome = await this.#runLevel(definition, work, call, boundary);
      try {
        await (outcome.isKept ? boundary.keep(outcome.error) : boundary.undo(outcome.error));
      } catch (error) {
        // Nobody knows what the transaction holds now.
        if (!(error instanceof UnexpectedRollbackError)) level.root.markRollbackOnly(name, error);
        throw error;
      }
      wasKept = outcome.isKept;
      return resultOf(outcome);
    } finally {
      level.savepointEnded(wasKept);
      if (!wasKept) synchronizations.savepointRollback(level, earlier, this.#logger);
      call?.ended();
    }
  }

  async #joining<T>(definition: Definition, work: Work<T>, outer: Call): Promise<T> {
    const call = new Call(this.#manager, outer.synchronizations, outer.place, outer);
    const outcome = await call.enter(() => attempt(definition, work, call));
    if (!outcome.isKept) outer.place!.level.markRollbackOnly(definition.name, outcome.error);
    call.ended();
    return resultOf(outcome);
  }

  /** As in Spring, such work can still register synchronizations. The outermost call runs them. */
  async #withoutTransaction<T>(definition: Definition, work: Work<T>, outer?: Call): Promise<T> {
    const shared = !outer?.place && outer?.synchronizations?.isOpen && outer.synchronizations;
    const synchronizations = shared || new Synchronizations();
    const call = new Call(this.#manager, synchronizations);
    let outcome = await call.enter(() => attempt(definition, work, call));
    call.ended();
    if (shared) return resultOf(outcome);
    try {
      const readOnly = definition.readOnly ?? false;
      if (outcome.isKept) await call.enter(() => synchronizations.beforeCommit(readOnly));
    } catch (error) {
      outcome = failure(error);
    }
    const status = outcome.isKept ? 'committed' : 'rolledBack';
    await synchronizations.complete(status, this.#manager, this.#logger);
    return resultOf(outcome);
  }

  /** Runs the work of a transaction or a savepoint, and leaves no statement of it running. */
  async #runLevel<T>(
    definition: Definition,
    work: Work<T>,
    call: Call,
    boundary: Boundary<Client>,
  ): Promise<Outcome<T>> {
    const { level } = call.place!;
    boundary.whenLost((error) => level.abort(error));
    const stopClock = level.parent ? undefined : startClock(definition, level);
    let outcome: Outcome<T>;
    try {
      outcome = await level.interruptibly(() =>
        call.enter(() => this.#workAndPrepare(definition, work, call)),
      );
    } catch (error) {
      outcome = failure(error);
    }
    const timedOut = stopClock?.(outcome.error);
    if (timedOut) outcome = failure(timedOut);
    if (!outcome.isKept) {
      level.abort(outcome.error);
      await level.close();
    }
    level.stopWaiting();
    return outcome;
  }

  /** Runs the work, and then everything that has to be over before it can be kept. */
  async #workAndPrepare<T>(definition: Definition, work: Work<T>, call: Call): Promise<Outcome<T>> {
    const { name, readOnly = false } = definition;
    const { level } = call.place!;
    const synchronizations = level.parent ? undefined : call.synchronizations;
    const outcome = await attempt(definition, work, call);
    // Each of these may give the other more to do.
    while (outcome.isKept && level.isOpen && !call.wantsRollback) {
      level.requireUnmarked(name);
      if (level.hasBusyCalls) await level.waitForBusyCalls(name, this.#waitLimit);
      else if (synchronizations?.hasUnprepared) await synchronizations.beforeCommit(readOnly);
      else {
        const statements = level.close();
        if (statements) await statements;
        level.requireUnmarked(name);
        return outcome;
      }
    }
    return { ...outcome, isKept: false };
  }
}

/** Awaits the result as well, so that a lazy query which the work returns runs inside the call. */
async function attempt<T>(definition: Definition, work: Work<T>, call: Call): Promise<Outcome<T>> {
  try {
    const value = await work(call);
    return { isKept: !call.wantsRollback, failed: false, value };
  } catch (error) {
    const isKept = !call.wantsRollback && !rollsBackFor(definition, error);
    return { isKept, failed: true, error };
  }
}

function failure(error: unknown): Outcome<never> {
  return { isKept: false, failed: true, error };
}

function resultOf<T>(outcome: Outcome<T>): T {
  if (outcome.failed) throw outcome.error;
  return outcome.value;
}

/** Aborts the level at its time limit. What it returns stops the clock, and gives any error. */
function startClock(
  { name, timeout }: Definition,
  level: Level,
): ((cause: unknown) => Error | undefined) | undefined {
  if (timeout === undefined) return undefined;
  const message = `${name} was rolled back, since it ran past its timeout of ${timeout} ms.`;
  const deadline = performance.now() + timeout;
  let error: Error | undefined;
  const expire = (): void => level.abort((error = new TransactionTimedOutError(message)));
  const timer = setTimeout(expire, timeout);
  return (cause) => {
    clearTimeout(timer);
    // Work that blocks the thread can be late without the timer having fired.
    if (error || performance.now() < deadline) return error;
    return new TransactionTimedOutError(message, cause === undefined ? undefined : { cause });
  };
}

function wrongState({ name, propagation }: Definition, state: string): Error {
  return new IllegalTransactionStateError(
    `${name} has the propagation '${propagation}', but was called with ${state} in progress.`,
  );
}

function cannotNest(name: string, reason: string): Error {
  return new CannotCreateTransactionError(`${name} cannot be NESTED, since ${reason}.`);
}

function noConnection(name: string, milliseconds: number): Error {
  return new CannotCreateTransactionError(
    `${name} got no connection within the beginTimeout of ${milliseconds} ms. The pool may be ` +
      'exhausted: each REQUIRES_NEW call needs a connection besides the one that its caller holds.',
  );
}

function waitedTooLong(name: string, milliseconds: number): Error {
  return new IllegalTransactionStateError(
    `Work in a transaction waited ${milliseconds} ms for ${name}, which is NESTED, and was ` +
      'refused. If that call awaits this work, the two are deadlocked.',
  );
}

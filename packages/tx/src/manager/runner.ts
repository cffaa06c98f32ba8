import type { Logger } from '@vernal/core';
import type { CompletionStatus, TransactionAdapter } from '../contracts.js';
import {
  CannotCreateTransactionError,
  IllegalTransactionStateError,
  UnexpectedRollbackError,
} from '../errors.js';
import type { Definition } from '../options.js';
import { Boundary } from './boundary.js';
import { Call, currentCall } from './call.js';
import { guardedClients } from './guard.js';
import { Level } from './level.js';
import { attempt, failure, resultOf, type Work } from './outcome.js';
import { runLevel } from './run-level.js';
import { Synchronizations } from './synchronizations.js';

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
    boundary.whenLost((error) => level.abort(error));

    const outcome = await runLevel(definition, work, call, this.#waitLimit);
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
      boundary.whenLost((error) => level.abort(error));

      const outcome = await runLevel(definition, work, call, this.#waitLimit);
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
    const outcome = await attempt(definition, work, call, (it) => it);
    if (!outcome.isKept) outer.place!.level.markRollbackOnly(definition.name, outcome.error);
    call.ended();
    return resultOf(outcome);
  }

  /** As in Spring, such work can still register synchronizations. The outermost call runs them. */
  async #withoutTransaction<T>(definition: Definition, work: Work<T>, outer?: Call): Promise<T> {
    const shared = !outer?.place && outer?.synchronizations?.isOpen && outer.synchronizations;
    const synchronizations = shared || new Synchronizations();
    const call = new Call(this.#manager, synchronizations);
    let outcome = await attempt(definition, work, call, (it) => it);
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

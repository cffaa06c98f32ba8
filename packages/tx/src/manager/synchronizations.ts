import type { Logger } from '@vernal/core';
import type { CompletionStatus, TransactionSynchronization } from '../contracts.js';
import { IllegalTransactionStateError, invalidArgument, messageOf } from '../errors.js';
import { Call } from './call.js';
import type { Level } from './level.js';

const CALLBACKS = ['beforeCommit', 'afterCommit', 'afterCompletion', 'savepointRollback'] as const;

interface Entry {
  readonly callbacks: TransactionSynchronization;
  readonly level: Level | undefined;
}

/** The callbacks of one transaction, or of one call that runs without any. */
export class Synchronizations {
  readonly #entries: Entry[] = [];
  #prepared = 0;
  #isOpen = true;

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** Whether some have yet to hear `beforeCommit`. */
  get hasUnprepared(): boolean {
    return this.#prepared < this.#entries.length;
  }

  get count(): number {
    return this.#entries.length;
  }

  add(callbacks: TransactionSynchronization, level: Level | undefined): void {
    this.#entries.push({ callbacks, level });
  }

  /** Those that are registered meanwhile are called too. */
  async beforeCommit(readOnly: boolean): Promise<void> {
    while (this.#isOpen && this.hasUnprepared) {
      const { callbacks, level } = this.#entries[this.#prepared++]!;
      if (level?.root.isOpen === false) return;
      if (!level?.undoneBy) await callbacks.beforeCommit?.(readOnly);
    }
  }

  /** Tells those under a savepoint that is undone. `from` was the count when it was set. */
  savepointRollback(savepoint: Level, from: number, logger: Logger): void {
    for (const { callbacks, level } of this.#entries.slice(from)) {
      try {
        if (level?.undoneBy === savepoint) callbacks.savepointRollback?.();
      } catch (error) {
        logger.error(`A synchronization's savepointRollback failed: ${messageOf(error)}`);
      }
    }
  }

  /** Calls the last two callbacks outside any transaction of the manager, suspended ones included. */
  complete(status: CompletionStatus, manager: object, logger: Logger): Promise<void> | undefined {
    this.#isOpen = false;
    if (this.#entries.length === 0) return undefined;
    // Emptied, since a timer or a socket that the work opened keeps this object alive.
    const entries = this.#entries.splice(0);
    return new Call(manager).enter(() => notify(entries, status, logger));
  }
}

async function notify(entries: Entry[], status: CompletionStatus, logger: Logger): Promise<void> {
  const statusOf = ({ level }: Entry): CompletionStatus =>
    level?.undoneBy ? 'rolledBack' : status;
  try {
    for (const entry of entries) {
      if (statusOf(entry) === 'committed') await entry.callbacks.afterCommit?.();
    }
  } finally {
    for (const entry of entries) {
      try {
        await entry.callbacks.afterCompletion?.(statusOf(entry));
      } catch (error) {
        logger.error(`A synchronization's afterCompletion failed: ${messageOf(error)}`);
      }
    }
  }
}

export function register(call: Call | undefined, callbacks: TransactionSynchronization): void {
  const given = CALLBACKS.map((name) => callbacks?.[name]).filter((it) => it !== undefined);
  if (given.length === 0 || given.some((callback) => typeof callback !== 'function')) {
    throw invalidArgument(`A synchronization needs a function under ${CALLBACKS.join(' or ')}.`);
  }
  if ('beforeCompletion' in callbacks) {
    throw invalidArgument('A synchronization has no beforeCompletion. Use afterCompletion.');
  }
  const level = call?.place?.level;
  if (level?.isOpen === false) throw level.refusal('A synchronization');
  if (!call?.synchronizations?.isOpen) {
    throw new IllegalTransactionStateError(
      'A synchronization can be registered only inside a transactional call.',
    );
  }
  call.synchronizations.add(callbacks, level);
  call.tookEffect();
}

import type { AsyncLocalStorage } from 'node:async_hooks';
import { VernalError } from '@vernal/core';
import type { Isolation, TransactionStatus } from '../contracts.js';
import { IllegalTransactionStateError } from '../errors.js';
import type { Level } from './level.js';
import type { Synchronizations } from './synchronizations.js';

/** Where a call stands in a transaction. */
export interface Place {
  readonly level: Level;
  readonly client: unknown;
  /** Whether the client sends each statement through the level, which can then make it wait. */
  readonly isGuarded: boolean;
  readonly isolation: Isolation | undefined;
}

// The calls that the running code is in, innermost first. There is one storage for all managers,
// since before Node 24 each storage slows every `await` in the process.
let storage: AsyncLocalStorage<readonly Call[]> | undefined;

function createStorage(): AsyncLocalStorage<readonly Call[]> {
  const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks');
  if (hooks) return new hooks.AsyncLocalStorage();
  const message = 'Transactions need node:async_hooks, which this runtime lacks.';
  throw new VernalError('UNSUPPORTED_RUNTIME', message);
}

/** One run of some work by a manager. Whatever that work starts can find it, even after its end. */
export class Call implements TransactionStatus {
  readonly manager: object;
  readonly place: Place | undefined;
  readonly synchronizations: Synchronizations | undefined;
  /** The call whose transaction this one takes part in, with or without a savepoint. */
  readonly #joined: Call | undefined;
  #state: 'idle' | 'busy' | 'ended' = 'idle';
  #wantsRollback = false;

  constructor(manager: object, synchronizations?: Synchronizations, place?: Place, joined?: Call) {
    this.manager = manager;
    this.synchronizations = synchronizations;
    this.place = place;
    this.#joined = joined;
  }

  get isolation(): Isolation | undefined {
    return this.place?.isolation;
  }

  get wantsRollback(): boolean {
    return this.#wantsRollback;
  }

  setRollbackOnly(): void {
    if (this.#state === 'ended' || this.place?.level.isOpen === false) {
      throw new IllegalTransactionStateError('setRollbackOnly() came after the end of its call.');
    }
    this.#wantsRollback = true;
    this.tookEffect();
  }

  isRollbackOnly(): boolean {
    return this.#wantsRollback || (this.place?.level.isRollbackOnly ?? false);
  }

  hasTransaction(): boolean {
    return this.place !== undefined;
  }

  isNewTransaction(): boolean {
    return this.place !== undefined && this.#joined === undefined;
  }

  enter<T>(work: (status: TransactionStatus) => T): T {
    const calls: Call[] = [this];
    for (const outer of enclosingCalls()) if (!this.#replaces(outer)) calls.push(outer);
    return (storage ??= createStorage()).run(calls, work, this);
  }

  /** Work that schedules its own next run must not build up a chain of all the earlier ones. */
  #replaces({ manager, place }: Call): boolean {
    const transaction = place?.level.root;
    const isSuspended = transaction?.isOpen && transaction !== this.place?.level.root;
    return manager === this.manager && !isSuspended;
  }

  /** The call has done something in the transaction, which must now not commit before it ends. */
  tookEffect(): void {
    if (!this.#joined || this.#state === 'busy') return;
    if (this.#state === 'idle') {
      this.#state = 'busy';
      this.#joined.place!.level.callBecameBusy();
    }
    this.#joined.tookEffect();
  }

  ended(): void {
    if (this.#state === 'busy') this.#joined!.place!.level.busyCallEnded();
    this.#state = 'ended';
  }
}

const NONE: readonly Call[] = [];

function enclosingCalls(): readonly Call[] {
  return storage?.getStore() ?? NONE;
}

export function currentCall(manager: object): Call | undefined {
  return enclosingCalls().find((call) => call.manager === manager);
}

/** The innermost call in this transaction, though another may have suspended it. */
export function callIn(transaction: Level): Call | undefined {
  return enclosingCalls().find((call) => call.place?.level.root === transaction);
}

/** The current call of each manager, innermost first. */
export function currentCalls(): Call[] {
  return enclosingCalls().filter((call) => call === currentCall(call.manager));
}

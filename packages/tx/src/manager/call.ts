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

// One for all managers, since before Node 24 each storage slows every `await` in the process.
let storage: AsyncLocalStorage<Call> | undefined;

function createStorage(): AsyncLocalStorage<Call> {
  const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks');
  if (hooks) return new hooks.AsyncLocalStorage();
  const message = 'Transactions need node:async_hooks, which this runtime lacks.';
  throw new VernalError('UNSUPPORTED_RUNTIME', message);
}

/** One run of some work by a manager. Whatever that work starts can find it, even after its end. */
export class Call implements TransactionStatus {
  /** The call that this one was made in, of whichever manager. */
  readonly outer = innermostCall();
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
    return (storage ??= createStorage()).run(this, work, this);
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

export function innermostCall(): Call | undefined {
  return storage?.getStore();
}

export function currentCall(manager: object): Call | undefined {
  let call = innermostCall();
  while (call && call.manager !== manager) call = call.outer;
  return call;
}

/** The innermost call in this transaction, though another may have suspended it. */
export function callIn(transaction: Level): Call | undefined {
  let call = innermostCall();
  while (call && call.place?.level.root !== transaction) call = call.outer;
  return call;
}

/** The current call of each manager, innermost first. */
export function currentCalls(): Call[] {
  const calls: Call[] = [];
  for (let call = innermostCall(); call; call = call.outer) {
    const { manager } = call;
    if (!calls.some((inner) => inner.manager === manager)) calls.push(call);
  }
  return calls;
}

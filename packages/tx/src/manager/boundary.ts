import {
  CannotCreateTransactionError,
  messageOf,
  TransactionSystemError,
  UnexpectedRollbackError,
} from '../errors.js';
import type { WaitLimit } from './turns.js';

type Start<Client> = (work: (client: Client) => Promise<void>) => PromiseLike<unknown>;

/**
 * Turns an adapter's callback into a begin and an end. The user's work then runs in its caller's
 * async context, and not in whichever one the library's pool happens to call back in.
 */
export class Boundary<Client> {
  /** Gives the client once the transaction or the savepoint has started. */
  readonly begun: Promise<{ readonly client: Client }>;

  readonly #name: string;
  #state: 'starting' | 'open' | 'ending' | 'over' = 'starting';
  #finishWork!: (rollback?: Error) => void;
  #onSettled!: (failure: { readonly error: unknown } | undefined) => void;
  #lost: Error | undefined;
  #onLost: ((error: Error) => void) | undefined;

  constructor(name: string, start: Start<Client>, limit?: WaitLimit) {
    this.#name = name;
    this.begun = new Promise((resolve, reject) => {
      const refuse = (error: Error): void => {
        this.#state = 'over';
        clearTimeout(timer);
        reject(error);
      };
      const timer = limit && setTimeout(() => refuse(limit.error()), limit.milliseconds);
      const work = (client: Client): Promise<void> => {
        // So a connection that comes too late goes straight back.
        if (this.#state !== 'starting') return Promise.reject(rollbackSignal());
        this.#state = 'open';
        // Node keeps the list of an unreferenced timer for the next one, which saves most of the cost.
        timer?.unref?.();
        clearTimeout(timer);
        resolve({ client });
        return new Promise((keep, undo) => {
          this.#finishWork = (rollback) => (rollback ? undo(rollback) : keep());
        });
      };
      const settled = (failure?: { readonly error: unknown }): void => {
        if (this.#state === 'starting') refuse(cannotBegin(name, failure));
        else if (this.#state === 'open') this.#lose(failure);
        else if (this.#state === 'ending') this.#onSettled(failure);
      };
      try {
        start(work).then(
          () => settled(),
          (error) => settled({ error }),
        );
      } catch (error) {
        settled({ error });
      }
    });
  }

  /** The listener is told if the adapter ends the transaction before the work has ended. */
  whenLost(listener: (error: Error) => void): void {
    if (this.#lost) listener(this.#lost);
    else this.#onLost = listener;
  }

  /** Rejects with an `UnexpectedRollbackError` if the work is known to be undone. */
  keep(applicationError: unknown): Promise<void> {
    return this.#end(undefined, (failure) => {
      if (!failure) return undefined;
      const cause = failure.error;
      if (cause instanceof UnexpectedRollbackError) return cause;
      const message = `${this.#name} could not be committed: ${messageOf(cause)}`;
      return new TransactionSystemError(message, { cause, applicationError });
    });
  }

  undo(applicationError: unknown): Promise<void> {
    const signal = rollbackSignal();
    return this.#end(signal, (failure) => {
      const cause = failure?.error;
      if (cause === signal || (cause as Error | undefined)?.cause === signal) return undefined;
      const reason = failure ? messageOf(cause) : 'the adapter resolved though the work rejected.';
      const message = `${this.#name} could not be rolled back: ${reason}`;
      return new TransactionSystemError(message, { cause, applicationError });
    });
  }

  #end(
    rollback: Error | undefined,
    judge: (failure: { readonly error: unknown } | undefined) => Error | undefined,
  ): Promise<void> {
    if (this.#lost) return Promise.reject(this.#lost);
    this.#state = 'ending';
    return new Promise((resolve, reject) => {
      this.#onSettled = (failure) => {
        const error = judge(failure);
        if (error) reject(error);
        else resolve();
      };
      this.#finishWork(rollback);
    });
  }

  #lose(failure: { readonly error: unknown } | undefined): void {
    const reason = failure ? messageOf(failure.error) : 'the adapter did not wait for the work.';
    const message = `${this.#name} lost its transaction: ${reason}`;
    this.#state = 'over';
    this.#lost = new TransactionSystemError(message, { cause: failure?.error });
    this.#onLost?.(this.#lost);
  }
}

/** Not the user's error, which may be any value, and which a library might wrap or retry for. */
function rollbackSignal(): Error {
  return new Error('The transaction manager asked for a rollback.');
}

function cannotBegin(name: string, failure: { readonly error: unknown } | undefined): Error {
  const reason = failure ? messageOf(failure.error) : 'the adapter never called the work.';
  return new CannotCreateTransactionError(`${name} could not begin: ${reason}`, {
    cause: failure?.error,
  });
}

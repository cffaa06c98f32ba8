import { IllegalTransactionStateError, UnexpectedRollbackError } from '../errors.js';
import { Turns } from './turns.js';

/**
 * Work that is kept or undone as one: a transaction, or a savepoint inside it. A savepoint undoes
 * whatever the connection did meanwhile, so it takes a turn in its parent just as a statement does.
 */
export class Level {
  readonly parent: Level | undefined;
  readonly root: Level;
  readonly turns = new Turns();

  #child: Level | undefined;
  #isOpen = true;
  #wasUndone = false;
  #failure: { readonly error: unknown } | undefined;
  #mark: { readonly by: string; readonly cause: unknown } | undefined;
  #onAborted: ((error: unknown) => void) | undefined;
  #busyCalls = 0;
  #onIdle: (() => void) | undefined;

  constructor(parent?: Level) {
    this.parent = parent;
    this.root = parent?.root ?? this;
    if (parent) parent.#child = this;
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  get wasAborted(): boolean {
    return this.#failure !== undefined;
  }

  get hasOpenChild(): boolean {
    return this.#child !== undefined;
  }

  /** The innermost savepoint that was rolled back, of this one and those around it. */
  get undoneBy(): Level | undefined {
    return this.#wasUndone ? this : this.parent?.undoneBy;
  }

  get isRollbackOnly(): boolean {
    return this.#mark !== undefined || (this.parent?.isRollbackOnly ?? false);
  }

  get hasBusyCalls(): boolean {
    return this.#busyCalls > 0;
  }

  /** The error for whatever is tried after the end. */
  refusal(attempt: string): Error {
    const ended = this.root.#isOpen ? 'NESTED call' : 'transaction';
    return new IllegalTransactionStateError(
      `${attempt} was refused, since the ${ended} that it belongs to has ended. ` +
        "Await the work, or run it with the propagation 'REQUIRES_NEW' or 'NOT_SUPPORTED'.",
      this.#failure && { cause: this.#failure.error },
    );
  }

  /** Runs a statement when its turn comes, unless the level has ended. */
  run<T>(statement: () => T | PromiseLike<T>): Promise<T> {
    return this.#isOpen ? this.turns.run(statement) : Promise.reject(this.refusal('A statement'));
  }

  markRollbackOnly(by: string, cause: unknown): void {
    this.#mark ??= { by, cause };
  }

  /** Throws if a call that joined this level has ruled out keeping it. */
  requireUnmarked(name: string): void {
    if (!this.#mark) return;
    const { by, cause } = this.#mark;
    throw new UnexpectedRollbackError(
      `${name} was rolled back, since ${by}, which took part in it, failed or set rollback-only. ` +
        "To go on after a failed call, give that call the propagation 'NESTED'.",
      cause === undefined ? undefined : { cause },
    );
  }

  callBecameBusy(): void {
    this.#busyCalls++;
  }

  busyCallEnded(): void {
    if (--this.#busyCalls === 0) this.#onIdle?.();
  }

  /** Waits for the calls that were not awaited, since a commit would keep only a part of each. */
  waitForBusyCalls(name: string, milliseconds: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        const reason = `a transactional call that it did not await was still running after ${milliseconds} ms`;
        reject(new UnexpectedRollbackError(`${name} was rolled back, since ${reason}.`));
      };
      const timer = setTimeout(giveUp, milliseconds);
      this.#onIdle = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  whenAborted(listener: (error: unknown) => void): void {
    if (this.#failure) listener(this.#failure.error);
    else this.#onAborted = listener;
  }

  /** The work is over. These hold promises, and a promise holds the calls that it was made in. */
  stopWaiting(): void {
    this.#onAborted = this.#onIdle = undefined;
  }

  /** Accepts nothing more. Gives a promise if what it has accepted is still running. */
  close(): Promise<void> | undefined {
    this.#isOpen = false;
    this.#child?.abort(this.refusal('A NESTED call'));
    // Only statements are left to wait for, and the connection must not be given up under one.
    this.turns.liftLimit();
    return this.turns.isTaken ? this.turns.run(() => {}) : undefined;
  }

  /** Stops waiting for the work, and refuses the statements that have not started. */
  abort(error: unknown): void {
    if (this.#failure) return;
    this.#isOpen = false;
    this.#failure = { error };
    this.#onIdle?.();
    this.turns.refuseWaiters(() => this.refusal('A statement'));
    this.#child?.abort(this.refusal('A NESTED call'));
    this.#onAborted?.(error);
  }

  /** The savepoint is over, so its parent goes on. */
  savepointEnded(wasKept: boolean): void {
    this.#isOpen = false;
    this.#wasUndone = !wasKept;
    this.parent!.#child = undefined;
    this.parent!.turns.pass();
  }
}

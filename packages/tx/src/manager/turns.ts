interface Waiter {
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
  next?: Waiter;
}

/** How long a holder may keep others waiting, and the error that they get afterwards. */
export interface WaitLimit {
  readonly milliseconds: number;
  readonly error: () => Error;
}

/** A lock that is handed over in the order in which it was asked for. */
export class Turns {
  #isTaken = false;
  #first: Waiter | undefined;
  #last: Waiter | undefined;
  #limit: WaitLimit | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  get isTaken(): boolean {
    return this.#isTaken;
  }

  /** Gives a promise only if the caller has to wait. */
  take(): Promise<void> | undefined {
    if (!this.#isTaken) {
      this.#isTaken = true;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const waiter = { resolve, reject };
      if (this.#last) this.#last.next = waiter;
      else this.#first = waiter;
      this.#last = waiter;
      this.#startTimer();
    });
  }

  /** Runs a task in a turn of its own. */
  run<T>(task: () => T | PromiseLike<T>): Promise<T> {
    const turn = this.take();
    return turn ? turn.then(() => this.#runAndPass(task)) : this.#runAndPass(task);
  }

  /** For a holder that runs the user's code, which may be awaiting one of the waiters. */
  limitWaits(limit: WaitLimit): void {
    this.#limit = limit;
    this.#startTimer();
  }

  liftLimit(): void {
    this.#limit = undefined;
    this.#stopTimer();
  }

  pass(): void {
    this.liftLimit();
    const waiter = this.#first;
    this.#isTaken = waiter !== undefined;
    this.#first = waiter?.next;
    if (!this.#first) this.#last = undefined;
    waiter?.resolve();
  }

  refuseWaiters(error: () => Error): void {
    this.#stopTimer();
    for (let waiter = this.#first; waiter; waiter = waiter.next) waiter.reject(error());
    this.#first = this.#last = undefined;
  }

  #runAndPass<T>(task: () => T | PromiseLike<T>): Promise<T> {
    const passAndThrow = (error: unknown): Promise<never> => (this.pass(), Promise.reject(error));
    try {
      return Promise.resolve(task()).then((value) => (this.pass(), value), passAndThrow);
    } catch (error) {
      return passAndThrow(error);
    }
  }

  #startTimer(): void {
    const limit = this.#limit;
    if (!limit || !this.#first) return;
    this.#timer ??= setTimeout(() => this.refuseWaiters(limit.error), limit.milliseconds);
  }

  #stopTimer(): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

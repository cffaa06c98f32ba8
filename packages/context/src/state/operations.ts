import { isInsideOperation, runOperation } from '@vernal/beans/internal';

/**
 * Runs a context's refresh, starts, stops and close one at a time. It knows when the caller was
 * itself called by the running one, and so would wait for ever if it joined the queue.
 */
export class Operations {
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;
  /** Identifies the running operation. Timers may keep it, so it holds no context. */
  #running: object | undefined;

  get isBusy(): boolean {
    return this.#unfinished > 0;
  }

  get isCalledFromInside(): boolean {
    return this.#running !== undefined && isInsideOperation(this.#running);
  }

  /** Runs the operation once those before it have settled. */
  enqueue(operation: () => Promise<void>): Promise<void> {
    this.#unfinished++;
    const result = this.#last.then(() => this.#run(operation));
    this.#last = result.catch(() => {});
    // A promise of its own, so that a failure which the caller ignores is still reported.
    return result.then();
  }

  async #run(operation: () => Promise<void>): Promise<void> {
    try {
      await runOperation((this.#running = {}), operation);
    } finally {
      this.#running = undefined;
      this.#unfinished--;
    }
  }
}

import type { AsyncLocalStorage } from 'node:async_hooks';
import { findBuiltIn } from '@vernal/core/internal';

/** Marks the code that an operation has called. Timers may keep it, so it holds no context. */
interface Ticket {
  readonly outer: Ticket | undefined;
}

let storage: AsyncLocalStorage<Ticket> | undefined;
let runningEverywhere = 0;

/**
 * Runs a context's refresh, starts, stops and close one at a time. It knows when the caller was
 * itself called by the running one, and so would wait for ever if it joined the queue.
 */
export class Operations {
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;
  #running: Ticket | undefined;

  get isBusy(): boolean {
    return this.#unfinished > 0;
  }

  /** Where that cannot be told, the answer is yes: too early is better than never. */
  get isCalledFromInside(): boolean {
    if (!this.#running) return false;
    if (!storage) return true;
    for (let ticket = storage.getStore(); ticket; ticket = ticket.outer) {
      if (ticket === this.#running) return true;
    }
    return false;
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
    const Storage = findBuiltIn('node:async_hooks')?.AsyncLocalStorage;
    storage ??= Storage && new Storage();
    this.#running = { outer: storage?.getStore() };
    runningEverywhere++;
    try {
      await (storage ? storage.run(this.#running, operation) : operation());
    } finally {
      this.#running = undefined;
      this.#unfinished--;
      // While a storage is enabled, Node 20 and 22 run a hook for every promise in the process.
      if (--runningEverywhere === 0) disableStorage();
    }
  }
}

function disableStorage(): void {
  try {
    storage?.disable();
  } catch {
    // workerd has no disable(), and no hooks that would need it.
  }
}

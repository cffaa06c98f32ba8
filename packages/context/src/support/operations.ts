import type { AsyncLocalStorage } from 'node:async_hooks';
import { Awaiters, findBuiltIn, isNativePromise } from '@vernal/core/internal';

/** Marks the code that an operation has called. Timers may keep it, so it holds no context. */
interface Ticket {
  readonly operation: symbol;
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
  /** A hook may await work that a bean began earlier, which no ticket has followed. */
  readonly #awaiters = new Awaiters<symbol>();
  #unfinished = 0;
  #running: symbol | undefined;

  get isBusy(): boolean {
    return this.#unfinished > 0;
  }

  /** Where that cannot be told, the answer is yes: too early is better than never. */
  get isCalledFromInside(): boolean {
    if (!this.#running) return false;
    if (!findBuiltIn('node:async_hooks')) return true;
    for (let ticket = storage?.getStore(); ticket; ticket = ticket.outer) {
      if (ticket.operation === this.#running) return true;
    }
    return this.#awaiters.find() === this.#running;
  }

  /** Runs the operation once those before it have settled. */
  enqueue(operation: () => Promise<void>): Promise<void> {
    this.#unfinished++;
    const result = this.#last.then(() => this.#run(operation));
    this.#last = result.catch(() => {});
    // A promise of its own, so that a failure which the caller ignores is still reported.
    return result.then();
  }

  /** Calls the application's code for the running operation. Until one does, nothing is tracked. */
  call(code: () => unknown): unknown {
    const operation = this.#running;
    const hooks = operation && findBuiltIn('node:async_hooks');
    if (!hooks) return code();
    storage ??= new hooks.AsyncLocalStorage();
    const result = storage.run({ operation, outer: storage.getStore() }, code);
    return isNativePromise(result) ? this.#awaiters.follow(operation, result) : result;
  }

  async #run(operation: () => Promise<void>): Promise<void> {
    this.#running = Symbol();
    runningEverywhere++;
    try {
      await operation();
    } finally {
      this.#running = undefined;
      this.#unfinished--;
      // While a storage is enabled, Node 20 and 22 run a hook for every promise in the process.
      if (--runningEverywhere === 0) storage?.disable();
    }
  }
}

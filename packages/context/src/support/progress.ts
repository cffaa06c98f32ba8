import type { Logger } from '@vernal/core';
import type { BeansError } from '@vernal/beans';
import { failureOf, type Callee } from './failures.js';
import { remindAfter } from './timers.js';

const SLOW_SECONDS = 30;

/** What a start-up is waiting for, and whether it has been told to go no further. */
export class Progress {
  readonly waitingFor = new Set<Callee>();
  /** Failures that are held back until the calls beside them have settled. */
  readonly heldFailures = new Set<BeansError>();
  readonly #logger: Logger;
  #interruption: BeansError | undefined;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  get interruption(): BeansError | undefined {
    return this.#interruption;
  }

  /** The first reason stands. */
  interrupt(reason: BeansError): void {
    this.#interruption ??= reason;
  }

  /** Stands between steps, since one that is under way cannot be taken back. */
  checkpoint(): void {
    if (this.#interruption) throw this.#interruption;
  }

  /** Calls the application's code and waits for it, unless the start-up has been interrupted. */
  async call(callee: Callee, code: () => unknown): Promise<void> {
    this.checkpoint();
    try {
      await this.waitFor(callee, code);
    } catch (thrown) {
      throw failureOf(callee, thrown);
    }
  }

  /** Waits for the code. Meanwhile an abort can name it, and so does the log if it takes long. */
  async waitFor(callee: Callee, code: () => unknown): Promise<void> {
    const warn = (): void =>
      this.#logger.warn(
        `${callee.description} has not finished after ${SLOW_SECONDS} seconds. The context is still waiting for it.`,
      );
    const cancelWarning = remindAfter(SLOW_SECONDS * 1000, warn, { keepsAlive: false });
    this.waitingFor.add(callee);
    try {
      await code();
    } finally {
      this.waitingFor.delete(callee);
      cancelWarning();
    }
  }
}

import type { BeansError } from '@vernal/beans';
import { failureOf, type Callee } from './failures.js';

/** What a start-up is waiting for, and whether it has been told to go no further. */
export class Progress {
  readonly waitingFor = new Set<Callee>();
  /** Failures that are held back until the calls beside them have settled. */
  readonly heldFailures = new Set<BeansError>();
  #interruption: BeansError | undefined;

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

  /** Calls the application's code and waits for it. */
  async call(callee: Callee, code: () => unknown): Promise<void> {
    this.checkpoint();
    this.waitingFor.add(callee);
    try {
      await code();
    } catch (thrown) {
      throw failureOf(callee, thrown);
    } finally {
      this.waitingFor.delete(callee);
    }
  }
}

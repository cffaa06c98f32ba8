import { isObject, isPromise } from '@vernal/core/internal';
import type { BeanRecord } from '../registry/record.js';
import type { Work } from '../runtime/task.js';

/** A disposer's error, and whose it was. */
export interface DisposalFailure {
  readonly beanName: string;
  readonly error: unknown;
}

/** The calls that destroy one object, in order. */
export class Disposer {
  /** Keyed by what is called, so that a method which is named in several ways runs once. */
  readonly #calls = new Map<unknown, () => unknown>();
  readonly #claimed: object[] = [];
  /** Whether a destruction has taken it, to run it when its turn comes. */
  isTaken = false;

  constructor(readonly record: BeanRecord) {}

  get isEmpty(): boolean {
    return this.#calls.size === 0;
  }

  take(): this {
    this.isTaken = true;
    return this;
  }

  add(id: unknown, call: () => unknown): void {
    if (!this.#calls.has(id)) this.#calls.set(id, call);
  }

  absorb(other: Disposer): void {
    for (const [id, call] of other.#calls) this.add(id, call);
  }

  /** Becomes the one disposer of an object, whatever other beans it turns out to be. */
  claim(object: unknown): void {
    if (!isObject(object)) return;
    this.record.container.disposals.claim(object, this);
    this.#claimed.push(object);
  }

  /** Makes every call, once, whichever of them fail. */
  *dispose(failures: DisposalFailure[]): Work<void> {
    const calls = [...this.#calls.values()];
    this.#calls.clear();
    const { container, name } = this.record;
    for (const object of this.#claimed.splice(0)) container.disposals.release(object);
    for (const call of calls) {
      try {
        const result = call();
        if (isPromise(result)) yield* container.disposals.waitFor(this, result);
      } catch (error) {
        failures.push({ beanName: name, error });
      }
    }
  }
}

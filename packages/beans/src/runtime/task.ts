import { isPromise, isThenable, showThrown, toPromise } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { AsyncBeanError } from '../model/errors/errors.js';
import { place } from '../model/errors/message.js';
import { reported } from '../model/errors/suppressed.js';
import { ambient, currentCreation, stopTrackingIfIdle } from './call-context.js';
import type { Creation } from './creation.js';
import { BeanRequest } from './request.js';
import { markPending } from './wait-graph.js';

/**
 * A computation that one caller can run synchronously and another can await. It yields a promise
 * to wait for it, a request to get a bean, or further work to have that run on the task's own stack.
 * `yield*` uses the call stack, so the step from one bean to the next is always a plain `yield`.
 *
 * Results are return values, never promised ones, so a thenable bean travels like any other.
 */
export type Work<T = unknown> = Generator<Yielded, T, unknown>;

export type Yielded = Resumable | BeanRequest | Promise<unknown>;

/** What a task needs of work. A class can offer it at less cost than a generator. */
export interface Resumable<T = unknown> {
  next(value: unknown): IteratorResult<Yielded, T>;
  throw(error: unknown): IteratorResult<Yielded, T>;
}

/** Gives the work that answers a request. */
export type Driver = (request: BeanRequest) => Resumable;

/** Thrown by a compiled plan that cannot go on. `work` finishes the value that it was making. */
export class Handover {
  constructor(readonly work: Yielded) {}
}

/** Runs work as far as it goes at once, and the rest as its promises settle. */
export class Task<T = unknown> {
  /** The innermost creation, or at first the creation whose code started the task. */
  creation: Creation | undefined;
  state: 'running' | 'done' | 'failed' = 'running';
  /** Whether its caller could not wait, and has left. */
  isDetached = false;
  /** The factory, and perhaps the scope, whose disposers it is running. */
  destroying: readonly object[] | undefined = undefined;

  readonly #stack: Resumable[];
  /** Another task's creation that this task waits for, or a task that does a part of its work. */
  #awaited: Creation | Task | undefined = undefined;
  #rollbackError: unknown = undefined;
  #outcome: unknown = undefined;
  #settled: Promise<void> | undefined = undefined;
  #notify: (() => void) | undefined = undefined;

  /** Work that needs no bean needs no driver. */
  constructor(
    container: Container,
    work: Resumable<T>,
    readonly driver?: Driver,
  ) {
    this.creation = currentCreation(container);
    this.#stack = [work];
    this.#advance(undefined, false);
  }

  /** Makes a creation the innermost, and returns the creation that was. */
  switchTo(creation: Creation | undefined): Creation | undefined {
    const outer = this.creation;
    this.creation = creation;
    return outer;
  }

  /** Waits for a promise that stands for `awaited`, which an `AsyncBeanError` then names. */
  *waitFor(awaited: Creation | Task, promise: Promise<void>): Work<void> {
    this.#awaited = awaited;
    yield promise;
    this.#awaited = undefined;
  }

  /** While a rollback runs, a caller who cannot wait gets its error in place of `AsyncBeanError`. */
  *rollBack(error: unknown, rollback: Work<void>): Work<void> {
    this.#rollbackError = error;
    yield* rollback;
    this.#rollbackError = undefined;
  }

  /** Runs disposers that the owners wait for. The list is emptied at the end, since a timer may keep it. */
  *destroyFor(owners: object[], disposal: Work<void>): Work<void> {
    this.destroying = owners;
    ambient.destructions++;
    try {
      yield* disposal;
    } finally {
      ambient.destructions--;
      owners.length = 0;
    }
  }

  /** Notes that a caller is waiting for the result after all. */
  reattach(): this {
    this.isDetached = false;
    return this;
  }

  /** Fulfils when the task has ended, however it did. */
  get settled(): Promise<void> {
    if (this.state !== 'running') return Promise.resolve();
    return (this.#settled ??= new Promise((resolve) => (this.#notify = resolve)));
  }

  /** The result of a task that has ended. */
  take(): T {
    if (this.state === 'failed') throw this.#outcome;
    return this.#outcome as T;
  }

  /** The result, once there is one. */
  async takeLater(): Promise<T> {
    if (this.state === 'running') await this.settled;
    return this.take();
  }

  /** The result for a caller that cannot wait. If there is none yet, the task goes on without it. */
  takeNow(): T {
    if (this.state !== 'running') return this.take();
    let deepest = this as Task;
    while (deepest.#awaited instanceof Task) deepest = deepest.#awaited;
    const at = deepest.#awaited ?? deepest.creation;
    this.isDetached = true;
    if (deepest.#rollbackError !== undefined) {
      reported.add(deepest.#rollbackError as object);
      throw deepest.#rollbackError;
    }
    void this.settled.then(() => this.#reportLostFailure(at));
    throw deepest.#asyncError(at);
  }

  #advance(value: unknown, failed: boolean): void {
    const stack = this.#stack;
    const outer = ambient.task;
    ambient.task = this;
    while (stack.length > 0) {
      const work = stack[stack.length - 1]!;
      let step: IteratorResult<Yielded>;
      try {
        step = failed ? work.throw(value) : work.next(value);
      } catch (error) {
        stack.pop();
        value = error;
        failed = true;
        continue;
      }
      failed = false;
      value = undefined;
      if (step.done) {
        stack.pop();
        value = step.value;
      } else if (step.value instanceof BeanRequest) {
        try {
          stack.push(this.driver!(step.value));
        } catch (error) {
          value = error;
          failed = true;
        }
      } else if (isPromise(step.value)) {
        this.#suspend(step.value);
        break;
      } else {
        stack.push(step.value);
      }
    }
    ambient.task = outer;
    if (stack.length === 0) this.#end(value, failed);
    stopTrackingIfIdle();
  }

  #suspend(promise: Promise<unknown>): void {
    markPending(this.creation);
    toPromise(promise).then(
      (value: unknown) => this.#advance(value, false),
      (error: unknown) => this.#advance(error, true),
    );
  }

  #end(outcome: unknown, failed: boolean): void {
    this.state = failed ? 'failed' : 'done';
    this.#outcome = outcome;
    this.creation = undefined;
    this.#notify?.();
  }

  #asyncError(at: Creation | undefined): AsyncBeanError {
    const fix = 'Use getBeanAsync, or make it at start-up by awaiting refresh() first.';
    if (!at) return new AsyncBeanError('ASYNC_BEAN', 'The answer needs async work.', { fix });
    const path = this.creation?.path() ?? [];
    if (at !== this.creation) path.push(at.record.name);
    const reason = `'${at.record.name}' is being made asynchronously, and is not ready.`;
    return place(new AsyncBeanError('ASYNC_BEAN', reason, { fix }), { path });
  }

  #reportLostFailure(at: Creation | undefined): void {
    const error = this.#outcome;
    if (this.state !== 'failed' || !this.isDetached || !(error instanceof Error)) return;
    if (reported.has(error)) return;
    reported.add(error);
    at?.container.logger.error(`A creation that nobody waited for failed. ${showThrown(error)}`);
  }
}

/** A promise for a result that does not become a bean, if `await` would wait for that result. */
export function promiseOf(result: unknown): Promise<unknown> | undefined {
  return isThenable(result) ? toPromise(result) : undefined;
}

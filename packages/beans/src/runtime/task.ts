import { isPromise, isThenable, toPromise } from '@vernal/core/internal';
import { AsyncBeanError } from '../model/errors/errors.js';
import { place, showThrown } from '../model/errors/message.js';
import { ambient, currentCreation, stopTrackingIfIdle } from './ambient.js';
import type { Creation } from './creation.js';

/**
 * A computation that one caller can run synchronously and another can await. It yields a promise
 * to wait for it, or further work to have that run on the task's own stack: `yield*` uses the call
 * stack, so the step from one bean to the next is always a plain `yield`.
 *
 * Results are return values, never promised ones, so a thenable bean travels like any other.
 */
export type Work<T = unknown> = Generator<Work | Promise<unknown>, T, unknown>;

/** Errors that some caller has been given, or that were logged. */
export const reported = new WeakSet<object>();

/** Runs work as far as it goes at once, and the rest as its promises settle. */
export class Task<T = unknown> {
  /** The innermost creation, or at first the one that started the task. */
  creation: Creation | undefined = currentCreation();
  /** Another task's creation that this one waits for. */
  awaited: Creation | undefined = undefined;
  /** A task that it started for a part of its own work, and now waits for. */
  delegate: Task | undefined = undefined;
  /** The factory, and perhaps the scope, whose disposers it is running. */
  destroying: readonly object[] | undefined = undefined;
  /** The error that is being cleaned up after. */
  unwinding: unknown = undefined;
  /** Whether its caller could not wait, and has left. */
  isDetached = false;
  state: 'running' | 'done' | 'failed' = 'running';

  readonly #stack: Work[];
  #outcome: unknown = undefined;
  #settled: Promise<void> | undefined = undefined;
  #notify: (() => void) | undefined = undefined;

  constructor(work: Work<T>) {
    this.#stack = [work];
    this.#advance(undefined, false);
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

  /** The result for a caller that cannot wait. If there is none yet, the task goes on without it. */
  takeNow(): T {
    if (this.state !== 'running') return this.take();
    let deepest = this as Task;
    while (deepest.delegate) deepest = deepest.delegate;
    const at = deepest.awaited ?? deepest.creation;
    this.isDetached = true;
    if (deepest.unwinding !== undefined) {
      reported.add(deepest.unwinding as object);
      throw deepest.unwinding;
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
      let step: IteratorResult<Work | Promise<unknown>>;
      try {
        step = failed ? work.throw(value) : work.next(value);
        failed = false;
      } catch (error) {
        stack.pop();
        [value, failed] = [error, true];
        continue;
      }
      value = undefined;
      if (step.done) {
        stack.pop();
        value = step.value;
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
    this.creation?.markPending();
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

/** The result, or an `AsyncBeanError` if it cannot be had at once. */
export function runSync<T>(work: Work<T>): T {
  return new Task(work).takeNow();
}

export async function runAsync<T>(work: Work<T>): Promise<T> {
  const task = new Task(work);
  if (task.state === 'running') await task.settled;
  return task.take();
}

/** The result if it can be had at once, or else a promise of it. */
export function runEagerly<T>(work: Work<T>): T | Promise<T> {
  const task = new Task(work);
  return task.state === 'running' ? task.settled.then(() => task.take()) : task.take();
}

/** A promise for a result that does not become a bean, if `await` would wait for that result. */
export function promiseOf(result: unknown): Promise<unknown> | undefined {
  return isThenable(result) ? toPromise(result) : undefined;
}

import type { Logger } from '@vernal/core';
import type { BeansError } from '@vernal/beans';
import { aggregate, failureOf, throwFirst, type Callee } from '../support/failures.js';
import type { Progress } from '../support/progress.js';

/** What a listener threw, and the error that names the listener. */
export interface Failure {
  readonly error: BeansError;
  readonly thrown: unknown;
}

/** What a call has left to wait for, if anything. */
export type Pending = Promise<unknown> | void;

/** Stands for what is done before any listener is called. */
export const FINDING_LISTENERS: Callee = {
  code: 'LISTENER_FAILED',
  description: 'Finding the listeners',
};

/** The calls that one event has caused, in this context and its parents, and their failures. */
export class Delivery {
  readonly #progress: Progress | undefined;
  readonly #pending: Promise<void>[] = [];
  readonly #failures: Failure[] = [];
  /** The errors of the listeners that a multicaster has called, by what they threw. */
  #culprits: Map<unknown, BeansError> | undefined;

  /** `progress` is told which listeners have yet to settle, and which have failed meanwhile. */
  constructor(progress?: Progress) {
    this.#progress = progress;
  }

  /** Calls a listener. What it throws is noted and passed on, and so ends the delivery. */
  call(listener: Callee, code: () => Pending): void {
    let result: Pending;
    try {
      result = code();
    } catch (thrown) {
      this.#note(listener, thrown);
      throw thrown;
    }
    if (result) this.#pending.push(this.#follow(listener, result));
  }

  /**
   * Calls a listener for the application's multicaster. That may deal with a failure itself, so one
   * counts here only if it is passed on.
   */
  callApart(listener: Callee, code: (apart: Delivery) => Pending): Promise<void> {
    const apart = new Delivery();
    const blame = (thrown: unknown): never => {
      (this.#culprits ??= new Map()).set(thrown, failureOf(listener, thrown));
      throw thrown;
    };
    try {
      apart.call(listener, () => code(apart));
    } catch (thrown) {
      blame(thrown);
    }
    return apart.outcome().catch(blame);
  }

  /** Runs the whole delivery for the context itself, which reads its failures from `settled`. */
  attempt(send: () => void): void {
    try {
      send();
    } catch (thrown) {
      this.#note(FINDING_LISTENERS, thrown);
    }
  }

  /** Waits for every listener, those that are called meanwhile too. */
  async settled(): Promise<readonly Failure[]> {
    for (const pending of this.#pending) await pending;
    for (const { error } of this.#failures) this.#progress?.heldFailures.delete(error);
    return this.#failures;
  }

  /** Rejects with what a listener threw, or with an `AggregateError` if several did. */
  async outcome(): Promise<void> {
    const thrown = (await this.settled()).map((failure) => failure.thrown);
    if (thrown.length === 0) return;
    throw thrown.length === 1 ? thrown[0] : aggregate(thrown, 'delivering an event');
  }

  /** A publisher that is thrown an error gets no promise, so the later failures are logged. */
  async logFailuresBut(reported: unknown, logger: Logger): Promise<void> {
    for (const { error, thrown } of await this.settled()) {
      if (thrown !== reported) logger.error(error.message);
    }
  }

  async #follow(listener: Callee, result: Promise<unknown>): Promise<void> {
    try {
      await (this.#progress?.waitFor(listener, () => result) ?? result);
    } catch (thrown) {
      this.#note(listener, thrown);
    }
  }

  /** An error passes through every call that it is nested in, and belongs to the innermost. */
  #note(listener: Callee, thrown: unknown): void {
    if (this.#failures.some((failure) => failure.thrown === thrown)) return;
    const error = this.#culprits?.get(thrown) ?? failureOf(listener, thrown);
    this.#failures.push({ error, thrown });
    this.#progress?.heldFailures.add(error);
  }
}

/** A listener's call for an executor, which may run it after the publisher has gone on. */
export function taskOf(listener: Callee, code: (own: Delivery) => Pending): () => Promise<void> {
  return async () => {
    const own = new Delivery();
    own.attempt(() => own.call(listener, () => code(own)));
    throwFirst((await own.settled()).map(({ error }) => error));
  };
}

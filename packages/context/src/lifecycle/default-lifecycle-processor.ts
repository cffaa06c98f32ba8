import type { Container } from '@vernal/beans/internal';
import { showNames, showThrown } from '@vernal/core/internal';
import { callee, failureOf } from '../support/failures.js';
import type { Progress } from '../support/progress.js';
import { pendingResult } from '../support/results.js';
import { LONGEST_TIMER } from '../support/timers.js';
import { ask, createSmartMembers, existingMembers } from './members.js';
import { groupByPhase, takeInOrder, type Member } from './phases.js';

/** Starts and stops lifecycle beans by phase, with dependencies started first and stopped last. */
export class DefaultLifecycleProcessor {
  readonly #container: Container;
  readonly #progress: Progress;
  readonly #timeoutPerPhase: number;
  /** The starts that have yet to settle, by bean name. */
  readonly #starting = new Map<string, Promise<void>>();
  #hasBegun = false;
  #replacementName: string | undefined;
  #stopsInProgress = 0;
  #hasRunOutOfTime = false;

  constructor(container: Container, progress: Progress, timeoutPerPhase: number) {
    this.#container = container;
    this.#progress = progress;
    this.#timeoutPerPhase = timeoutPerPhase;
  }

  get isStopping(): boolean {
    return this.#stopsInProgress > 0;
  }

  /** Whether the latest `stop` left a bean behind. */
  get hasRunOutOfTime(): boolean {
    return this.#hasRunOutOfTime;
  }

  /** That bean may start others by itself, and its own `start` and `stop` are not a member's. */
  replacedBy(beanName: string): void {
    this.#hasBegun = true;
    this.#replacementName = beanName;
  }

  /** Starts the beans one after another, and goes no further than the first failure. */
  async start(which: 'all' | 'automatic'): Promise<void> {
    const { factory } = this.#container;
    await createSmartMembers(this.#container);
    this.#progress.checkpoint();
    this.#hasBegun = true;
    const remaining = this.#members((error) => {
      throw error;
    });
    const wanted = [...remaining.values()].filter((it) => which === 'all' || it.startup === which);
    const dependencies = (name: string): string[] => factory.getDependenciesForBean(name);
    for (const member of takeInOrder(groupByPhase(wanted).flat(), remaining, dependencies)) {
      if (which === 'all' || member.startup !== 'declined') await this.#startOne(member);
    }
  }

  /** Stops every running bean, whatever fails. Gives the failures. */
  async stop(): Promise<unknown[]> {
    const errors: unknown[] = [];
    if (!this.#hasBegun) return errors;
    const { factory } = this.#container;
    const remaining = this.#members((error) => errors.push(error));
    const dependents = (name: string): string[] => factory.getDependentBeans(name);
    this.#hasRunOutOfTime = false;
    this.#stopsInProgress++;
    for (const group of groupByPhase(remaining.values()).reverse()) {
      await this.#stopPhase(takeInOrder(group, remaining, dependents), errors);
    }
    this.#stopsInProgress--;
    return errors;
  }

  #members(failed: (error: unknown) => void): Map<string, Member> {
    const members = existingMembers(this.#container, failed);
    if (this.#replacementName) members.delete(this.#replacementName);
    return members;
  }

  async #startOne({ name, bean }: Member): Promise<void> {
    // Only a start that is nested in this bean's own can find it here.
    if (this.#starting.has(name)) return;
    let settle!: () => void;
    this.#starting.set(name, new Promise((resolve) => (settle = resolve)));
    try {
      await this.#progress.call(callee('START_FAILED', 'start', name), () =>
        bean.isRunning() ? undefined : pendingResult(bean.start(), bean),
      );
    } finally {
      this.#starting.delete(name);
      settle();
    }
  }

  /** A phase's async stops overlap, but each waits for those of the beans that depend on it. */
  async #stopPhase(members: readonly Member[], errors: unknown[]): Promise<void> {
    const { factory, logger } = this.#container;
    const pending = new Map<string, Promise<unknown>>();
    let isOverdue = false;
    const fail = (error: unknown): void =>
      isOverdue ? logger.error(showThrown(error)) : void errors.push(error);
    const standard = this.#timeoutPerPhase;
    const timeout = members.reduce(
      (most, it) => Math.max(most, ask(it, 'getStopTimeout', standard, fail, standard)),
      standard,
    );
    const uncalled = new Set(members);
    const stop = (member: Member): Promise<void> | undefined =>
      uncalled.delete(member) ? this.#stopOne(member, fail) : undefined;

    for (const member of members) {
      const { name } = member;
      const first = factory.getDependentBeans(name).flatMap((it) => pending.get(it) ?? []);
      const work = first.length > 0 ? Promise.all(first).then(() => stop(member)) : stop(member);
      if (work)
        pending.set(
          name,
          work.then(() => pending.delete(name)),
        );
    }
    if (pending.size === 0 || (await endsInTime(Promise.all(pending.values()), timeout))) return;

    isOverdue = this.#hasRunOutOfTime = true;
    const held = new Set([...uncalled].map(({ name }) => name));
    const late = showNames([...pending.keys()].filter((name) => !held.has(name)));
    logger.warn(
      `${late} did not stop within ${timeout} ms, and the context goes on without ` +
        "waiting. The option 'timeoutPerShutdownPhase' sets this limit.",
    );
    for (const member of uncalled) void stop(member);
  }

  /** Gives a promise only if the bean did. It never throws or rejects. */
  #stopOne(member: Member, fail: (error: unknown) => void): Promise<void> | undefined {
    const { name, bean } = member;
    const starting = this.#starting.get(name);
    if (starting) {
      // An abort does not wait for a start, so the bean is stopped when that has ended.
      const log = (error: unknown): void => this.#container.logger.error(showThrown(error));
      void starting.then(() => this.#stopOne(member, log));
      return undefined;
    }
    const failed = (thrown: unknown): void =>
      fail(failureOf(callee('STOP_FAILED', 'stop', name), thrown));
    try {
      return bean.isRunning()
        ? pendingResult(bean.stop(), bean)?.then(() => {}, failed)
        : undefined;
    } catch (thrown) {
      failed(thrown);
      return undefined;
    }
  }
}

function endsInTime(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(milliseconds, LONGEST_TIMER), false);
    void work.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

import { hostOf } from '@vernal/beans/internal';
import { showNames, showThrown } from '@vernal/core/internal';
import type { Generation } from '../refresh/generation.js';
import { remindAfter } from '../support/timers.js';
import type { Outcome } from './shutdown-hook.js';

/** Looking from time to time costs a disposer nothing, where a timer for each would. */
const LOOKS_PER_LIMIT = 10;

/**
 * Names whatever holds up a close for longer than the time limit. It ends nothing itself: `close()`
 * goes on waiting, and only the shutdown hook gives up.
 */
export class CloseWatch {
  readonly #generation: Generation;
  /** How many looks in a row have found each piece of work, by its description. */
  #sightings = new Map<string, number>();
  #cancelLook: (() => void) | undefined;
  #giveUp: (() => void) | undefined;
  #hasEnded = false;

  constructor(generation: Generation) {
    this.#generation = generation;
  }

  begin(): void {
    if (!this.#cancelLook) this.#lookLater({ keepsAlive: true });
  }

  end(): void {
    this.#hasEnded = true;
    this.#cancelLook?.();
  }

  /** Follows the close on behalf of a signal, which does not wait for work that is stuck. */
  follow(closing: Promise<void>, settle: (outcome: Outcome) => void): void {
    const { container, lifecycle } = this.#generation;
    this.#giveUp = () => settle('stuck');
    this.#lookLater({ keepsAlive: true });
    closing.then(
      () => settle(lifecycle.standard.hasRunOutOfTime ? 'failed' : 'clean'),
      (error: unknown) => {
        container.logger.error(showThrown(error));
        settle('failed');
      },
    );
  }

  #lookLater(options: { keepsAlive: boolean }): void {
    const limit = this.#generation.settings.timeoutPerShutdownPhase;
    if (this.#hasEnded || limit === Infinity) return;
    this.#cancelLook?.();
    this.#cancelLook = remindAfter(limit / LOOKS_PER_LIMIT, () => this.#look(), options);
  }

  #look(): void {
    const earlier = this.#sightings;
    const sightings = this.#awaited().map((work) => [work, (earlier.get(work) ?? 0) + 1] as const);
    this.#sightings = new Map(sightings);
    const overdue = sightings.filter(([, count]) => count > LOOKS_PER_LIMIT);
    for (const [work, count] of overdue) {
      if (this.#giveUp || count === LOOKS_PER_LIMIT + 1) this.#report(work);
    }
    if (this.#giveUp && overdue.length > 0) return this.#giveUp();
    // The process is kept until what is stuck has been named, and no longer.
    this.#lookLater({ keepsAlive: overdue.length === 0 });
  }

  /** Describes what the close is waiting for. */
  #awaited(): string[] {
    const { container, lifecycle, progress } = this.#generation;
    // Each phase of stops keeps the limit by itself.
    if (lifecycle.standard.isStopping) return [];
    const disposals = container.disposals.awaitedNames().map((name) => `the disposal of '${name}'`);
    if (disposals.length > 0) return disposals;
    const awaited = Array.from(progress.waitingFor, ({ description }) => description);
    const creations = hostOf(container).pendingBeanNames();
    if (creations.length > 0) awaited.push(`the creation of ${showNames(creations)}`);
    return awaited.length > 0 ? awaited : ['the work in progress'];
  }

  #report(work: string): void {
    const { container, settings } = this.#generation;
    const sequel = this.#giveUp ? 'gives up' : 'goes on waiting';
    container.logger.warn(
      `The close has waited ${settings.timeoutPerShutdownPhase} ms for ${work}, and ${sequel}. ` +
        "The option 'timeoutPerShutdownPhase' sets this limit.",
    );
  }
}

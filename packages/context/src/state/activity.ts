import { BeanCreationNotAllowedError, BeansError } from '@vernal/beans';
import { addSuppressed, hostOf, type Container } from '@vernal/beans/internal';
import { VernalError } from '@vernal/core';
import { now, showThrown } from '@vernal/core/internal';
import type { ApplicationContext } from '../application-context.js';
import {
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from '../events/context-events.js';
import { addShutdownHook } from '../lifecycle/shutdown-hook.js';
import type { Generation } from '../refresh/generation.js';
import { aggregate, failureOf, throwFirst } from '../support/failures.js';
import { aborted, closedMeanwhile, notActive, type Status } from './errors.js';
import { Operations } from './operations.js';
import { callOnClose } from './subclass-hooks.js';

/** The steps of a refresh, in order, by name. */
export type Steps = Readonly<Record<string, (generation: Generation) => unknown>>;

/** The life of one generation: its refresh, starts and stops, and its end. */
export class Activity {
  status: Status = 'new';
  /** Whether `close()` has been called. */
  isCloseRequested = false;

  readonly #context: ApplicationContext;
  readonly #operations = new Operations();
  #hasAnnouncedRefresh = false;
  #removeShutdownHook: (() => void) | undefined;
  #finishing: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #teardown: Promise<unknown[]> | undefined;

  constructor(
    context: ApplicationContext,
    readonly generation: Generation,
  ) {
    this.#context = context;
  }

  get hasEnded(): boolean {
    return this.status === 'closed' || this.status === 'failed';
  }

  /** The container, if `method` may be called now. */
  require(method: string): Container {
    const { generation } = this;
    if (generation.isOpen) return generation.container;
    throw notActive(method, this.status);
  }

  /** Runs the steps in turn. If one fails, or the refresh is aborted or closed, undoes them. */
  async refresh(steps: Steps, signal: AbortSignal | undefined): Promise<void> {
    this.status = 'refreshing';
    await this.#operations.enqueue(() => this.#attempt(steps, signal));
    // A listener of the refreshed event has called close(), and could not wait for it.
    await this.#closing;
  }

  /** The last step of a refresh. It runs once, whether or not a subclass calls it. */
  finishRefresh(): Promise<void> {
    return (this.#finishing ??= this.#finishRefresh());
  }

  async #finishRefresh(): Promise<void> {
    await this.generation.lifecycle.start('automatic');
    this.#hasAnnouncedRefresh = true;
    throwFirst(await this.#announce(new ContextRefreshedEvent(this.#context)));
  }

  start(): Promise<void> {
    return this.#inTurn('start()', async () => {
      await this.generation.lifecycle.start('all');
      throwFirst(await this.#announce(new ContextStartedEvent(this.#context)));
    });
  }

  stop(): Promise<void> {
    return this.#inTurn('stop()', async () => {
      const errors = await this.generation.lifecycle.stop();
      errors.push(...(await this.#announce(new ContextStoppedEvent(this.#context))));
      if (errors.length > 0) throw aggregate(errors, 'stopping the context');
    });
  }

  /** Code that the context is waiting for cannot wait for the close, and is let go at once. */
  close(): Promise<void> {
    this.isCloseRequested = true;
    if (this.hasEnded) return Promise.resolve();
    if (!this.#isCalledFromInside) return this.end();
    const isReportedElsewhere = this.#closing !== undefined || this.status === 'refreshing';
    this.end({ letRefreshFinish: this.#hasAnnouncedRefresh }).catch((error: unknown) => {
      if (!isReportedElsewhere) this.generation.container.logger.error(showThrown(error));
    });
    return Promise.resolve();
  }

  /** Has SIGINT and SIGTERM close this, until it has ended. */
  hookToSignals(): void {
    if (this.hasEnded) return;
    this.#removeShutdownHook ??= addShutdownHook((settle) => {
      this.isCloseRequested = true;
      this.generation.closeWatch.follow(this.end(), settle);
    });
  }

  /** Stops and destroys the beans, once what is under way has settled. */
  end({ letRefreshFinish = false } = {}): Promise<void> {
    if (this.#closing) return this.#closing;
    const { closeWatch, container, progress } = this.generation;
    if (!letRefreshFinish) closeWatch.begin();
    if (this.#operations.isBusy && !letRefreshFinish) {
      progress.interrupt(closedMeanwhile(this.status));
      if (this.status === 'refreshing' && !this.#hasAnnouncedRefresh) container.singletons.stop();
    }
    return (this.#closing = this.#operations.enqueue(async () => {
      const errors = await this.#tearDown('closed');
      if (errors.length > 0) throw aggregate(errors, 'closing the context');
    }));
  }

  get #isCalledFromInside(): boolean {
    const operations = this.#operations;
    if (!operations.isBusy) return false;
    const { container } = this.generation;
    return operations.isCalledFromInside || hostOf(container).isCalledFromBean;
  }

  #inTurn(method: string, operation: () => Promise<void>): Promise<void> {
    const checked = async (): Promise<void> => {
      this.require(method);
      await operation();
    };
    return this.#isCalledFromInside ? checked() : this.#operations.enqueue(checked);
  }

  async #attempt(steps: Steps, signal: AbortSignal | undefined): Promise<void> {
    const { container, progress } = this.generation;
    let abort!: () => void;
    const abortion = new Promise<void>((resolve) => {
      abort = () => {
        const error = aborted(this.generation, signal?.reason);
        progress.interrupt(error);
        addSuppressed(progress.interruption, progress.heldFailures);
        container.singletons.stop();
        hostOf(container).abandonCreations(error);
        resolve();
      };
    });
    // It listens until the end: a rollback waits for work in flight, which may never settle.
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort, { once: true });
    try {
      const run = this.#run(steps);
      void abortion.then(() => run.catch((late: unknown) => this.#logIfNew(late)));
      await Promise.race([run, abortion]);
      progress.checkpoint();
      this.status = 'active';
    } catch (thrown) {
      throw await this.#rollBack(thrown);
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  async #run(steps: Steps): Promise<void> {
    const { container, progress } = this.generation;
    for (const [name, step] of Object.entries(steps)) {
      progress.checkpoint();
      container.logger.debug?.(`Refresh: ${name}`);
      const startedAt = now();
      await step(this.generation);
      this.generation.steps.push({ name, startedAt, totalTime: now() - startedAt });
    }
  }

  /** What fails after an abort has no caller left to tell. */
  #logIfNew(failure: unknown): void {
    const { container, progress } = this.generation;
    const known: unknown[] = [progress.interruption, ...progress.interruption!.suppressed];
    if (known.includes(failure) || failure instanceof BeanCreationNotAllowedError) return;
    container.logger.error(`After the refresh was aborted: ${showThrown(failure)}`);
  }

  /** Undoes a refresh, and gives its first error with the later ones attached. */
  async #rollBack(thrown: unknown): Promise<BeansError> {
    const { progress } = this.generation;
    const code = thrown instanceof VernalError ? thrown.code : 'REFRESH_FAILED';
    const failure = failureOf({ code, description: 'The refresh' }, thrown);
    const error = progress.interruption ?? failure;
    progress.interrupt(error);
    // This refusal is only how an interruption stops the factory.
    if (!(failure instanceof BeanCreationNotAllowedError)) addSuppressed(error, [failure]);
    addSuppressed(error, await this.#tearDown(this.isCloseRequested ? 'closed' : 'failed'));
    return error;
  }

  /** It runs once, goes on past every failure, and gives them all. */
  #tearDown(outcome: 'closed' | 'failed'): Promise<unknown[]> {
    const steps = async (): Promise<unknown[]> => {
      const { beanFactory, closeWatch, container, events, lifecycle } = this.generation;
      const errors: unknown[] = [];
      const wasRefreshed = this.status !== 'new';
      this.status = 'closing';
      closeWatch.begin();
      container.logger.debug?.('Closing the context');
      if (this.isCloseRequested && this.#hasAnnouncedRefresh) {
        errors.push(...(await this.#announce(new ContextClosedEvent(this.#context))));
      }
      errors.push(...(await lifecycle.stop('onClose').catch(allOf)));
      // A child, a provider or a lazy proxy can still reach the factory, and must not revive it.
      container.singletons.stop();
      errors.push(...(await beanFactory.destroySingletons().then(() => [], allOf)));
      if (this.isCloseRequested && wasRefreshed) {
        errors.push(...(await callOnClose(this.#context, this.generation)));
      }
      closeWatch.end();
      events.close();
      this.generation.isOpen = false;
      this.status = outcome;
      this.#removeShutdownHook?.();
      return errors;
    };
    return (this.#teardown ??= steps());
  }

  #announce(event: object): Promise<BeansError[]> {
    const { generation } = this;
    return generation.dispatch((delivery) => generation.events.publish(event, delivery));
  }
}

function allOf(error: unknown): unknown[] {
  return error instanceof AggregateError ? error.errors : [error];
}

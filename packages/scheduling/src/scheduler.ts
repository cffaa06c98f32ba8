import {
  BeansError,
  type ApplicationContext,
  type Logger,
  type SmartInitializingSingleton,
  type SmartLifecycle,
} from '@vernal/context';
import { VernalError, type Duration } from '@vernal/core';
import { readJobs, type JobDefinition } from './definitions.js';
import { Job, type JobHost } from './job.js';
import type { JobLock } from './lock.js';
import { invalidSchedule, millisecondsOf, type Resolve } from './options.js';
import type { ScheduledBeans } from './scheduled-beans.js';
import { LONGEST_TIMER } from './timers.js';

/** After the application's own numbered phases, and before the HTTP server, which drains first. */
const PHASE = 2 ** 30;

export interface SchedulerParts {
  readonly context: ApplicationContext;
  readonly beans: ScheduledBeans;
  readonly logger: Logger;
  readonly lock: JobLock | undefined;
  readonly lease: Duration | undefined;
}

/** The lifecycle bean that starts and stops a context's jobs. */
export class Scheduler implements SmartLifecycle, SmartInitializingSingleton {
  readonly #parts: SchedulerParts;
  #jobs: Job[] | undefined;
  #isRunning = false;

  constructor(parts: SchedulerParts) {
    this.#parts = parts;
  }

  /** A faulty schedule fails the refresh here, before anything has started. */
  afterSingletonsInstantiated(): void {
    this.#jobs = this.#readJobs();
  }

  start(): void {
    // A post-processor may have made every bean lazy, this one too.
    this.#jobs ??= this.#readJobs();
    this.#isRunning = true;
    for (const job of this.#jobs) job.start();
  }

  async stop(): Promise<void> {
    this.#isRunning = false;
    await Promise.all((this.#jobs ?? []).map((job) => job.stop()));
  }

  isRunning(): boolean {
    return this.#isRunning;
  }

  getPhase(): number {
    return PHASE;
  }

  #readJobs(): Job[] {
    const { context, beans, logger, lock } = this.#parts;
    const resolve: Resolve = (text) => context.beanFactory.resolveEmbeddedValue(text) ?? '';
    const { jobs, faults } = readJobs(beans.complete(), resolve, lock !== undefined);
    const [fault, ...others] = faults;
    if (fault) {
      fault.suppressed.push(...others);
      throw fault;
    }
    const lease = leaseOf(this.#parts.lease, resolve);
    const host: JobHost = { logger, lock, lease, call: (job, signal) => this.#call(job, signal) };
    return jobs.map((job) => new Job(job, host));
  }

  /** The bean is looked up for each run, so that advice applies and any scope will do. */
  #call({ beanName, method }: JobDefinition, signal: AbortSignal): Promise<unknown> {
    const { context } = this.#parts;
    return context.runInScope('request', async (scope) => {
      const bean = await scope.getBeanAsync<object>(beanName);
      try {
        return await Reflect.apply(Reflect.get(bean, method), bean, [signal]);
      } finally {
        const { beanFactory } = context;
        if (beanFactory.isPrototype(beanName)) await beanFactory.destroyBean(beanName, bean);
      }
    });
  }
}

export function leaseOf(given: Duration = '30s', resolve: Resolve): number {
  try {
    const lease = millisecondsOf('lease', typeof given === 'string' ? resolve(given) : given, 100);
    if (lease <= LONGEST_TIMER) return lease;
    throw invalidSchedule(`'lease' must be under 24 days, not '${given}'.`);
  } catch (cause) {
    if (!(cause instanceof VernalError)) throw cause;
    throw new BeansError(cause.code, `enableScheduling(): ${cause.message}`, { cause });
  }
}

import {
  BeanFactory,
  CONTEXT_LOGGER,
  type ApplicationContext,
  type InjectedArguments,
  type Logger,
} from '@vernal/context';
import { token, VernalError, type Duration } from '@vernal/core';
import { jobInspector } from './inspector.js';
import type { JobLock } from './lock.js';
import { checkOptions } from './options.js';
import { ScheduledBeans } from './scheduled-beans.js';
import { SCHEDULER } from './scheduled.js';
import { Scheduler } from './scheduler.js';

/** The options of `enableScheduling`. Only exclusive jobs need any. */
export interface SchedulingOptions<Entries extends readonly unknown[] = []> {
  /** What replicas share, such as a `pgLock`, or a factory that makes it from beans. */
  readonly lock?:
    | JobLock
    | {
        readonly inject?: Entries;
        readonly factory: NoInfer<
          (...beans: InjectedArguments<Entries>) => JobLock | Promise<JobLock>
        >;
      };
  /**
   * How long a replica that dies in mid-run blocks that job. A living one renews its lease, so a
   * run may take longer. 30 seconds by default.
   */
  readonly lease?: Duration;
}

const JOB_LOCK = /* @__PURE__ */ token<JobLock>('JobLock');

const enabled = /* @__PURE__ */ new WeakSet<ApplicationContext>();

/** Has a context run the `@Scheduled` methods of its beans. Call it once, before the refresh. */
export function enableScheduling<const Entries extends readonly unknown[] = []>(
  context: ApplicationContext,
  options: SchedulingOptions<Entries> = {},
): void {
  checkCall(context, options);
  const { lock, lease } = options;
  const role = 'infrastructure';
  if (lock) {
    const { inject = [], factory } = 'factory' in lock ? lock : { factory: () => lock };
    context.registerBeanDefinition('jobLock', {
      role,
      provides: [JOB_LOCK],
      inject,
      factory: async (...beans) => checkLock(await factory(...(beans as never))),
      // A lock that was handed in is its maker's to close.
      ...('factory' in lock ? {} : { destroyMethod: false }),
    });
  }
  context.registerBean(ScheduledBeans, { name: 'scheduledBeans', role, inject: [BeanFactory] });
  context.registerBeanDefinition('scheduler', {
    role,
    class: Scheduler,
    provides: [SCHEDULER],
    inject: [ScheduledBeans, CONTEXT_LOGGER, ...(lock ? [JOB_LOCK] : [])],
    factory: (beans: ScheduledBeans, logger: Logger, lock?: JobLock) =>
      new Scheduler({ context, beans, logger, lock, lease }),
  });
  context.addInspector(jobInspector(lock !== undefined, lease));
  enabled.add(context);
}

function checkCall(
  context: ApplicationContext,
  options: { lock?: unknown; lease?: unknown },
): void {
  if (typeof context?.runInScope !== 'function') throw misuse('pass it an ApplicationContext.');
  if (enabled.has(context)) throw misuse('it was called twice for this context.');
  if (context.isActive()) throw misuse('call it before the refresh.');
  checkOptions('enableScheduling()', options, ['lock', 'lease']);
  const { lock, lease } = options;
  if (lock === undefined) {
    if (lease !== undefined) throw misuse("'lease' needs a 'lock'.");
  } else if (typeof Object(lock).factory === 'function') {
    checkOptions("The 'lock' of enableScheduling()", lock, ['inject', 'factory']);
  } else checkLock(lock);
}

function checkLock(given: unknown): JobLock {
  const lock = Object(given) as JobLock;
  if (typeof lock.now === 'function' && typeof lock.acquire === 'function') return lock;
  throw misuse("'lock' must be a JobLock, such as pgLock(pool), or have a factory that gives one.");
}

function misuse(reason: string): VernalError {
  return new VernalError('INVALID_ARGUMENT', `enableScheduling(): ${reason}`);
}

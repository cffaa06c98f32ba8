import type { MethodDecoratorFor } from '@vernal/beans';
import {
  createAnnotation,
  findAnnotations,
  token,
  type Class,
  type Duration,
  type FoundAnnotation,
} from '@vernal/core';
import { checkOptions } from './options.js';

/** When a job runs. Each text may hold `${...}` placeholders, and `-` turns the schedule off. */
export interface ScheduledOptions {
  /** Six fields, from the second to the day of the week, or a name such as `@daily`. */
  readonly cron?: string;
  /** The time zone of `cron`, such as `Europe/Berlin`. By default the process's. */
  readonly zone?: string;
  /** The time from the end of one run to the start of the next. */
  readonly fixedDelay?: Duration;
  /** The time from the start of one run to the start of the next. */
  readonly fixedRate?: Duration;
  /** The time before the first run. Given alone, it has the job run once. */
  readonly initialDelay?: Duration;
  /** Runs each tick once among all replicas. It needs the `lock` of `enableScheduling`. */
  readonly exclusive?: boolean;
  /** Names the job in logs and in the lock. By default `beanName.methodName`. */
  readonly name?: string;
}

/** Marks a method that takes an `AbortSignal` or nothing. */
export type ScheduledDecorator = MethodDecoratorFor<
  (signal: AbortSignal) => unknown,
  'A scheduled method takes an AbortSignal, or nothing'
>;

export type ScheduledUse = FoundAnnotation<ScheduledOptions>;

export const SCHEDULER = /* @__PURE__ */ token<object>('Scheduler');

const OPTIONS = ['cron', 'zone', 'fixedDelay', 'fixedRate', 'initialDelay', 'exclusive', 'name'];

const annotation = /* @__PURE__ */ createAnnotation<ScheduledOptions>('Scheduled', {
  handledBy: () => SCHEDULER,
  hint: 'Call enableScheduling(context).',
});

/**
 * Has a bean's method called on a schedule, each time in a request scope of its own. The signal
 * that it gets is aborted when the context stops. A method can have several schedules.
 */
export function Scheduled(options: ScheduledOptions): ScheduledDecorator;
export function Scheduled(...args: [ScheduledOptions]): unknown {
  const decorator = annotation(...args);
  checkOptions('@Scheduled()', args[0], OPTIONS);
  return decorator;
}

/** The schedules of a class. A subclass that marks a method again replaces what it inherited. */
export function scheduledUsesOf(type: Class): ScheduledUse[] {
  const uses = findAnnotations(type, annotation);
  const lastClass = ({ member }: ScheduledUse): Class =>
    uses.findLast((it) => it.member?.name === member?.name && it.member?.static === member?.static)!
      .declaredBy;
  return uses.filter((use) => use.declaredBy === lastClass(use));
}

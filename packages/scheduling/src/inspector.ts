import type { BeanNote, ContextInspector, ValidationProblem } from '@vernal/context';
import { VernalError, type Duration } from '@vernal/core';
import { readJobs } from './definitions.js';
import { scheduledUsesOf, type ScheduledOptions } from './scheduled.js';
import { leaseOf } from './scheduler.js';

/** Shows jobs in `describe()`, and has `validate()` list what would fail the refresh. */
export function jobInspector(hasLock: boolean, lease: Duration | undefined): ContextInspector {
  return {
    describeBean: (type) =>
      scheduledUsesOf(type).flatMap(({ member, options }): BeanNote[] =>
        member ? [{ kind: 'job', method: String(member.name), text: showSchedule(options) }] : [],
      ),

    validate({ description, classOf, resolvePlaceholders: resolve }) {
      const beans = description.beans.flatMap(({ name, abstract, origin }) => {
        const type = abstract || origin === 'parent' ? undefined : classOf(name);
        return type ? [[name, type] as const] : [];
      });
      const { faults } = readJobs(beans, resolve, hasLock);
      const problems = faults.map((fault) => problemOf(fault, fault.beanName!));
      try {
        leaseOf(lease, resolve);
      } catch (error) {
        if (!(error instanceof VernalError)) throw error;
        problems.push(problemOf(error, 'scheduler'));
      }
      return problems;
    },
  };
}

function problemOf({ code, message }: VernalError, beanName: string): ValidationProblem {
  return { severity: 'error', code, beanName, path: [beanName], message };
}

/** Placeholders stay as they were written, since a description holds no configuration values. */
function showSchedule(options: ScheduledOptions): string {
  const { cron, zone, fixedRate, fixedDelay, initialDelay, exclusive } = options;
  const show = (time: Duration): string => (typeof time === 'number' ? `${time}ms` : time);
  const isRepeated = (cron ?? fixedRate ?? fixedDelay) !== undefined;
  const parts = [
    cron !== undefined && `cron ${cron}`,
    zone,
    fixedRate !== undefined && `every ${show(fixedRate)}`,
    fixedDelay !== undefined && `${show(fixedDelay)} after each run`,
    initialDelay !== undefined && `${isRepeated ? 'first' : 'once'} after ${show(initialDelay)}`,
    exclusive && 'exclusive',
  ];
  return parts.filter(Boolean).join(', ');
}

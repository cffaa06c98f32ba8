import { BeansError } from '@vernal/context';
import { VernalError, type Class } from '@vernal/core';
import { invalidSchedule, type Resolve } from './options.js';
import { readSchedule, type Schedule } from './schedule.js';
import { scheduledUsesOf, type ScheduledUse } from './scheduled.js';

/** A scheduled method of one bean. */
export interface JobDefinition {
  readonly name: string;
  readonly beanName: string;
  readonly method: string | symbol;
  readonly schedules: readonly Schedule[];
}

export interface Jobs {
  readonly jobs: JobDefinition[];
  readonly faults: BeansError[];
}

/** Reads the jobs of these beans, for a refresh and for `validate()`. It builds no bean. */
export function readJobs(
  beans: Iterable<readonly [beanName: string, type: Class]>,
  resolve: Resolve,
  hasLock: boolean,
): Jobs {
  const { jobs, faults }: Jobs = { jobs: [], faults: [] };
  for (const [beanName, type] of beans) {
    for (const uses of byMember(scheduledUsesOf(type))) {
      try {
        const job = readJob(beanName, uses, resolve, hasLock);
        if (jobs.some(({ name }) => name === job.name)) {
          throw invalidSchedule(`Another job is named '${job.name}' too.`);
        }
        if (job.schedules.length > 0) jobs.push(job);
      } catch (cause) {
        if (!(cause instanceof VernalError)) throw cause;
        const reason = `${showUse(uses[0]!)}: ${cause.message}`;
        faults.push(new BeansError(cause.code, reason, { beanName, cause }));
      }
    }
  }
  return { jobs, faults };
}

export function showUse({ declaredBy, member }: ScheduledUse): string {
  return `@Scheduled() on ${declaredBy.name}${member ? `.${String(member.name)}` : ''}`;
}

function byMember(uses: readonly ScheduledUse[]): Iterable<ScheduledUse[]> {
  const groups = new Map<unknown, ScheduledUse[]>();
  for (const use of uses) {
    const key = use.member?.static ? use : use.member?.name;
    groups.set(key, [...(groups.get(key) ?? []), use]);
  }
  return groups.values();
}

function readJob(
  beanName: string,
  uses: readonly ScheduledUse[],
  resolve: Resolve,
  hasLock: boolean,
): JobDefinition {
  const method = methodOf(uses[0]!);
  const schedules = uses.flatMap(({ options }) => readSchedule(options, resolve) ?? []);
  const exclusive = schedules.filter(({ isExclusive }) => isExclusive);
  if (exclusive.length > 0 && !hasLock) {
    throw invalidSchedule("An exclusive job needs the option 'lock' of enableScheduling().");
  }
  if (exclusive.length > 1 && exclusive.some(({ pause }) => pause > 0)) {
    throw invalidSchedule("An exclusive 'fixedDelay' must be the job's only exclusive schedule.");
  }
  const [name, other] = new Set(uses.flatMap(({ options }) => options.name ?? []));
  if (other !== undefined) throw invalidSchedule(`The job is named '${name}' and '${other}'.`);
  return {
    name: name === undefined ? `${beanName}.${String(method)}` : resolve(name),
    beanName,
    method,
    schedules,
  };
}

function methodOf({ member, declaredBy }: ScheduledUse): string | symbol {
  if (member?.kind !== 'method' || member.private || member.static) {
    throw invalidSchedule(
      'A job is called through its bean, so it must be a method that is neither #private nor static.',
    );
  }
  const body = member.get(declaredBy.prototype) as { [Symbol.toStringTag]?: string } | undefined;
  if (body?.[Symbol.toStringTag]?.endsWith('GeneratorFunction')) {
    throw invalidSchedule('A job cannot be a generator, whose body a call does not run.');
  }
  return member.name;
}

import { parseCron, type NextTime } from './cron.js';
import { invalidSchedule, millisecondsOf, type Resolve } from './options.js';
import type { ScheduledOptions } from './scheduled.js';

/** The times of one `@Scheduled`. Each is a tick, in milliseconds since 1970. */
export interface Schedule {
  readonly isExclusive: boolean;
  /** Whether the ticks are times on a clock. If not, only the intervals between them count. */
  readonly followsClock: boolean;
  /** How long all replicas leave the job alone after a run. */
  readonly pause: number;
  first(now: number): number | undefined;
  /** The tick to wait for when `previous` is done with. Ticks that have passed are skipped. */
  next(previous: number, now: number, startedAt: number): number | undefined;
}

type Ticks = Pick<Schedule, 'first' | 'next'>;

const KINDS = ['cron', 'fixedDelay', 'fixedRate'] as const;
const OFF = '-';

/** Checks the options and resolves their placeholders. Gives nothing if the schedule is off. */
export function readSchedule(options: ScheduledOptions, resolve: Resolve): Schedule | undefined {
  const kind = kindOf(options);
  const read = (option: typeof kind | 'zone'): string | number | undefined => {
    const given = options[option];
    return typeof given === 'string' ? resolve(given).trim() : given;
  };
  const value = read(kind)!;
  if (value === OFF) return undefined;

  const isExclusive = options.exclusive === true;
  const schedule = { isExclusive, followsClock: isExclusive || kind === 'cron', pause: 0 };
  if (kind === 'cron') {
    const zone = (read('zone') as string | undefined) || undefined;
    return { ...schedule, ...cronTicks(parseCron(value as string, zone)) };
  }
  const initialDelay = millisecondsOf('initialDelay', read('initialDelay') ?? 0, 0);
  const first = (now: number): number => now + initialDelay;
  if (kind === 'initialDelay') return { ...schedule, first, next: () => undefined };
  const period = millisecondsOf(kind, value, 1);
  if (kind === 'fixedDelay') {
    return { ...schedule, pause: period, first, next: (_, now) => now + period };
  }
  return { ...schedule, ...(isExclusive ? sharedRate : ownRate)(period, first) };
}

/** The option that says what kind of schedule this is. */
function kindOf(options: ScheduledOptions): (typeof KINDS)[number] | 'initialDelay' {
  const has = (option: keyof ScheduledOptions): boolean => options[option] !== undefined;
  const types = { cron: 'string', zone: 'string', name: 'string', exclusive: 'boolean' } as const;
  for (const option of Object.keys(types) as (keyof typeof types)[]) {
    if (!has(option) || typeof options[option] === types[option]) continue;
    throw invalidSchedule(`'${option}' must be a ${types[option]}.`);
  }
  const [kind, second] = KINDS.filter(has);
  if (second) throw invalidSchedule(`Give '${kind}' or '${second}', not both.`);
  if (has('zone') && kind !== 'cron') throw invalidSchedule("'zone' goes only with 'cron'.");
  if (kind === 'cron' && has('initialDelay')) {
    throw invalidSchedule("'initialDelay' does not go with 'cron'.");
  }
  if (kind) return kind;
  if (!has('initialDelay')) throw invalidSchedule("Give 'cron', 'fixedDelay' or 'fixedRate'.");
  if (options.exclusive) {
    throw invalidSchedule('A job that runs once cannot be exclusive: replicas share no start.');
  }
  return 'initialDelay';
}

function cronTicks(after: NextTime): Ticks {
  // A clock that was set back does not bring a tick round again.
  return { first: after, next: (previous, now) => after(Math.max(previous, now)) };
}

/** Multiples of the period, which all replicas agree on whenever they started. */
function sharedRate(period: number, earliest: (now: number) => number): Ticks {
  const from = (time: number): number => Math.ceil(time / period) * period;
  return {
    first: (now) => from(earliest(now)),
    next: (previous, now) => from(Math.max(previous + 1, now)),
  };
}

function ownRate(period: number, first: (now: number) => number): Ticks {
  const next = (previous: number, now: number, startedAt: number): number => {
    // Counting from the tick keeps timers' delays from adding up, unless the clock has been set.
    const from = Math.abs(startedAt - previous) < period ? previous : startedAt;
    // Below zero if the clock was set back during the run.
    const periods = Math.ceil((now - from) / period);
    return from + (periods || 1) * period;
  };
  return { first, next };
}

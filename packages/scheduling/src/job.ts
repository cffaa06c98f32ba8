import { VernalError, type Logger } from '@vernal/core';
import type { JobDefinition } from './definitions.js';
import { keepLease } from './lease.js';
import type { JobLock } from './lock.js';
import type { Schedule } from './schedule.js';
import { sleep, unlessAborted } from './timers.js';

/** What all jobs of a context share. */
export interface JobHost {
  readonly logger: Logger;
  readonly lock: JobLock | undefined;
  readonly lease: number;
  call(job: JobDefinition, signal: AbortSignal): Promise<unknown>;
}

/** A timer knows nothing of a clock that is set or a machine that sleeps, so the clock is reread. */
const CLOCK_CHECK_INTERVAL = 60_000;

/** Runs one scheduled method at the ticks of its schedules, one run at a time. */
export class Job {
  readonly #definition: JobDefinition;
  readonly #host: JobHost;
  /** One for each schedule that is being followed. */
  #followers: AbortController[] = [];
  #run: { readonly controller: AbortController; readonly ended: Promise<void> } | undefined;
  /** How far the lock's clock was ahead of this machine's when it was last read. */
  #lockClockOffset = 0;
  #isLockClockFailing = false;

  constructor(definition: JobDefinition, host: JobHost) {
    this.#definition = definition;
    this.#host = host;
  }

  start(): void {
    this.#followers = this.#definition.schedules.map((schedule) => {
      const follower = new AbortController();
      this.#follow(schedule, follower.signal).catch((error: unknown) =>
        this.#log('error', 'cannot tell its next time, and will not run again', error),
      );
      return follower;
    });
  }

  /** Ends the schedules, aborts the run in flight and waits for it. */
  async stop(): Promise<void> {
    for (const follower of this.#followers) follower.abort();
    // Named as the platform names it, since jobs and libraries recognise an abort by that name.
    const reason = new VernalError('JOB_STOPPED', 'The application context is stopping.');
    this.#run?.controller.abort(Object.assign(reason, { name: 'AbortError' }));
    await this.#run?.ended;
  }

  async #follow(schedule: Schedule, stopped: AbortSignal): Promise<void> {
    const now = async (): Promise<number> =>
      schedule.isExclusive ? this.#readLockClock(stopped) : Date.now();
    let time = await now();
    let tick = schedule.first(time);
    while (tick !== undefined && !stopped.aborted) {
      const left = tick - time;
      await sleep(schedule.followsClock ? Math.min(left, CLOCK_CHECK_INTERVAL) : left, stopped);
      time = await now();
      if (stopped.aborted || (schedule.followsClock && time < tick)) continue;
      if (!this.#run) await this.#runTick(schedule, tick);
      const startedAt = time;
      time = await now();
      tick = schedule.next(tick, time, startedAt);
    }
  }

  /** While the lock cannot be reached, this machine's clock stands in for the lock's. */
  async #readLockClock(stopped: AbortSignal): Promise<number> {
    try {
      const time = stopped.aborted ? undefined : await unlessAborted(this.#lock.now(), stopped);
      if (time !== undefined) {
        this.#lockClockOffset = time - Date.now();
        this.#isLockClockFailing = false;
        return time;
      }
    } catch (error) {
      if (!this.#isLockClockFailing) this.#log('warn', 'cannot read the clock of its lock', error);
      this.#isLockClockFailing = true;
    }
    return Date.now() + this.#lockClockOffset;
  }

  async #runTick(schedule: Schedule, tick: number): Promise<void> {
    const controller = new AbortController();
    // Begun in a later microtask, so that a job which stops the context at once is on record.
    const ended = Promise.resolve().then(() =>
      schedule.isExclusive
        ? this.#callExclusively(schedule, tick, controller)
        : this.#call(controller.signal),
    );
    this.#run = { controller, ended };
    await ended;
    this.#run = undefined;
  }

  async #callExclusively(schedule: Schedule, tick: number, run: AbortController): Promise<void> {
    const duration = this.#host.lease;
    const askedAt = performance.now();
    let lease;
    try {
      lease = await this.#lock.acquire(this.#definition.name, tick, duration);
    } catch (error) {
      return this.#log('error', 'cannot reach its lock, and leaves this tick out', error);
    }
    if (!lease) return;
    if (performance.now() - askedAt >= duration) {
      // Another replica may be running a later tick by now.
      const reason = `The answer took longer than the lease of ${duration} ms.`;
      return this.#log('error', 'was slow to reach its lock, and leaves this tick out', reason);
    }

    const done = new AbortController();
    const onRenewalFailed = (error: unknown): void =>
      this.#log('warn', 'could not renew its lease', error);
    const onLost = (reason: VernalError): void => {
      this.#log('error', 'is aborted', reason.message);
      run.abort(reason);
    };
    keepLease(lease, { duration, askedAt, onRenewalFailed, onLost }, done.signal);
    await this.#call(run.signal);
    done.abort();
    try {
      await lease.release(schedule.pause);
    } catch (error) {
      this.#log('warn', 'could not release its lease, which is left to run out', error);
    }
  }

  async #call(signal: AbortSignal): Promise<void> {
    try {
      await this.#host.call(this.#definition, signal);
    } catch (error) {
      const isAbort = signal.aborted && [error, (error as Error)?.cause].includes(signal.reason);
      if (!isAbort) this.#log('error', 'failed', error);
    }
  }

  /** An exclusive schedule is refused unless there is a lock. */
  get #lock(): JobLock {
    return this.#host.lock!;
  }

  #log(level: 'warn' | 'error', what: string, error: unknown): void {
    this.#host.logger[level](`The job '${this.#definition.name}' ${what}: ${showError(error)}`);
  }
}

/** The stack of an error, and those of its causes. It never throws. */
function showError(error: unknown, depth = 0): string {
  try {
    const { stack, cause } = Object(error) as Error;
    const own = stack ?? (typeof error === 'object' ? JSON.stringify(error) : String(error));
    if (cause === undefined || depth === 5) return own;
    return `${own}\nCaused by: ${showError(cause, depth + 1)}`;
  } catch {
    return 'a value that cannot be shown';
  }
}

import { describeClass, token } from '@vernal/context';
import {
  enableScheduling,
  localLock,
  Scheduled,
  type JobLease,
  type JobLock,
  type ScheduledOptions,
} from '@vernal/scheduling';
import { expect, test, vi } from 'vitest';
import { aborted, advance, delay, elapsed, newContext, useFakeClock } from './support.js';

useFakeClock();

const LOCK = token<JobLock>('Lock');
const everySecond = { cron: '* * * * * *' };

async function replica(
  lock: JobLock,
  options: ScheduledOptions,
  run: (signal: AbortSignal) => unknown,
) {
  class Jobs {
    run(signal: AbortSignal) {
      return run(signal);
    }
  }
  const annotations = [Scheduled({ ...options, exclusive: true })];
  describeClass(Jobs, { methods: { run: { annotations } } });
  const made = newContext();
  made.context.registerSingleton(LOCK, lock);
  enableScheduling(made.context, { lock: { inject: [LOCK], factory: (it) => it }, lease: '3s' });
  made.context.registerBean(Jobs);
  await made.context.refresh();
  return made;
}

/** The same lock, as a replica sees it whose leases behave otherwise. */
function withLeases(lock: JobLock, change: (lease: JobLease) => Partial<JobLease>): JobLock {
  return {
    now: lock.now,
    async acquire(...args) {
      const lease = await lock.acquire(...args);
      return lease && { ...lease, ...change(lease) };
    },
  };
}

test.for([
  [everySecond, 0, [1000, 2000, 3000, 4000, 5000]],
  [everySecond, 1500, [1000, 3000, 5000]],
  [{ fixedRate: '2s' }, 0, [0, 2000, 4000]],
  [{ fixedRate: '2s', initialDelay: 100 }, 0, [2000, 4000]],
  [{ fixedDelay: '2s' }, 500, [0, 2500, 5000]],
] as const)(
  'replicas share the ticks of %j, with runs of %i ms',
  async ([options, time, wanted]) => {
    const [lock, starts] = [localLock(), [] as number[]];
    const run = () => (starts.push(elapsed()), time > 0 && delay(time));
    for (let count = 0; count < 3; count++) {
      await replica(lock, options, run);
      await advance(300);
    }
    await advance(4700);
    expect(starts).toEqual(wanted);
  },
);

test.for([-90_300, 90_300])(
  "ticks are on the lock's clock, %i ms from the machine's",
  async (by) => {
    const seen: string[] = [];
    const lease = { renew: async () => true, release: async () => {} };
    const lock = { now: async () => Date.now() + by, acquire: async () => lease };
    await replica(lock, { cron: '0 * * * * *' }, () => {
      seen.push(new Date(Date.now() + by).toISOString().slice(17));
    });
    await advance(120_000);
    expect(seen).toEqual(['00.000Z', '00.000Z']);
  },
);

test('a run can last for many leases', async () => {
  const [lock, starts] = [localLock(), [] as number[]];
  const run = (signal: AbortSignal) => (starts.push(elapsed()), aborted(signal));
  const replicas = [await replica(lock, everySecond, run), await replica(lock, everySecond, run)];
  await advance(20_000);
  expect([starts, replicas.flatMap(({ logs }) => logs)]).toEqual([[1000], []]);
});

test.for([
  ['fail', () => Promise.reject(new Error('no route'))],
  ['hang', () => new Promise<boolean>(() => {})],
] as const)('when renewals %s, the run is aborted before another starts', async ([, renew]) => {
  const [lock, trace] = [localLock(), [] as string[]];
  const cutOff = await replica(
    withLeases(lock, () => ({ renew })),
    { cron: '1 * * * * *' },
    (signal) => {
      signal.onabort = () => trace.push(`${signal.reason.code} ${elapsed()}`);
      return aborted(signal).then(() => delay(2500));
    },
  );
  await advance(1500);
  await replica(lock, everySecond, (signal) => (trace.push(`other ${elapsed()}`), aborted(signal)));
  await advance(3000);
  // The first run ends meanwhile, and its release must not free the job for this replica.
  await replica(lock, everySecond, () => trace.push('third'));
  await advance(6000);
  expect(trace).toEqual(['LEASE_LOST 4000', 'other 4000']);
  expect(cutOff.logs.at(-1)).toMatch(/^error The job 'jobs.run' is aborted.*3000 ms ran out/);
});

test('a run is aborted as soon as a renewal finds the job taken', async () => {
  const lock = withLeases(localLock(), () => ({ renew: async () => false }));
  const ends: number[] = [];
  await replica(lock, { cron: '1 * * * * *' }, (it) =>
    aborted(it).then(() => ends.push(elapsed())),
  );
  await advance(5000);
  expect(ends).toEqual([2000]);
});

test('a single failed renewal loses nothing', async () => {
  const lock = withLeases(localLock(), ({ renew }) => ({
    renew: vi.fn(renew).mockRejectedValueOnce(new Error('blip')),
  }));
  let seen: AbortSignal | undefined;
  const { logs } = await replica(lock, everySecond, (signal) => aborted((seen = signal)));
  await advance(10_000);
  expect(seen?.aborted).toBe(false);
  expect(logs).toEqual([expect.stringMatching(/^warn .* could not renew its lease.*blip/)]);
});

test('no tick runs while the lock is out of reach, and the schedule goes on afterwards', async () => {
  const [real, starts] = [localLock(), [] as number[]];
  const unless = <T>(step: () => Promise<T>) =>
    elapsed() < 2500 ? Promise.reject(new Error('refused')) : step();
  const lock: JobLock = {
    now: () => unless(real.now),
    acquire: (...args) => unless(() => real.acquire(...args)),
  };
  const { logs } = await replica(lock, everySecond, () => starts.push(elapsed()));
  await advance(4500);
  expect(starts).toEqual([3000, 4000]);
  expect(logs.map((it) => it.split(':')[0])).toEqual([
    "warn The job 'jobs.run' cannot read the clock of its lock",
    "error The job 'jobs.run' cannot reach its lock, and leaves this tick out",
    "error The job 'jobs.run' cannot reach its lock, and leaves this tick out",
  ]);
});

test('a claim that is answered after its lease has run out starts no run', async () => {
  const real = localLock();
  const lock: JobLock = {
    now: real.now,
    acquire: (...args) => real.acquire(...args).then((lease) => delay(3500).then(() => lease)),
  };
  const run = vi.fn();
  const { logs } = await replica(lock, { cron: '1 * * * * *' }, run);
  await advance(5000);
  expect(run).not.toHaveBeenCalled();
  expect(logs).toEqual([expect.stringMatching(/leaves this tick out/)]);
});

test('a run that fails frees the job, and a release that fails is logged', async () => {
  const lock = withLeases(localLock(), ({ release }) => ({
    release: (pause) => (elapsed() < 2000 ? release(pause) : Promise.reject(new Error('gone'))),
  }));
  const starts: number[] = [];
  const { logs } = await replica(lock, everySecond, () => {
    starts.push(elapsed());
    throw new Error('broken');
  });
  await advance(5500);
  expect(starts).toEqual([1000, 2000, 5000]);
  expect(logs.join()).toMatch(/could not release its lease.*gone/);
});

test('a close keeps the lease while the run winds up, and then hands the job over', async () => {
  const [lock, starts] = [localLock(), [] as number[]];
  const first = await replica(lock, everySecond, (it) => aborted(it).then(() => delay(5000)));
  await advance(1500);
  const second = await replica(lock, everySecond, () => starts.push(elapsed()));
  const closing = first.context.close();
  await advance(6000);
  await Promise.all([closing, second.context.close()]);
  expect([starts, first.logs, vi.getTimerCount()]).toEqual([[7000], [], 0]);
});

test("a close does not wait for the lock's clock", async () => {
  const lock = { ...localLock(), now: () => new Promise<number>(() => {}) };
  const { context, logs } = await replica(lock, everySecond, () => {});
  await context.close();
  expect([logs, vi.getTimerCount()]).toEqual([[], 0]);
});

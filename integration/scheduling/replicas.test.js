import { fork } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { freshDatabase } from '../support/index.js';

const LEASE = 3000;
const PERIOD = 200;

const db = await freshDatabase();
const replicas = new Map();

const eventually = (step) => vi.waitUntil(step, { timeout: 30_000, interval: 100 });
const runs = () =>
  db.query('select tick::float8, pid, began, ended, reason from runs order by began');

async function startReplica(skew) {
  const child = fork(new URL('replica.js', import.meta.url), [db.url, skew], { execArgv: [] });
  replicas.set(child.pid, child);
  await once(child, 'message');
}

async function moreRuns(count) {
  const before = (await runs()).length;
  await eventually(async () => (await runs()).length >= before + count);
}

/** Has the next run go on until `letGo`, and gives it. */
async function heldRun() {
  const [{ id }] = await db.query('insert into holds default values returning id');
  const held = 'select tick::float8, pid from runs where hold = $1';
  return eventually(async () => (await db.query(held, [id]))[0]);
}
const letGo = () => db.query('delete from holds');

async function expectEachTickOnce() {
  const ticks = (await runs()).map(({ tick }) => tick);
  expect(ticks).toEqual([...new Set(ticks)].sort((a, b) => a - b));
}

beforeAll(async () => {
  await db.query(`
    create table holds (id serial);
    create table runs (
      tick bigint, pid int, hold int, reason text,
      began timestamptz default clock_timestamp(), ended timestamptz
    )`);
  // They race to make the lock's table, and two have clocks that are wrong.
  await Promise.all([0, 3_600_400, -90_700].map(startReplica));
});

afterAll(() => replicas.forEach((child) => child.kill('SIGKILL')));

test("three processes run each tick once, at its time on the database's clock", async () => {
  await moreRuns(10);
  await expectEachTickOnce();
  const all = await runs();
  for (const [at, { tick, began }] of all.entries()) {
    expect(tick % PERIOD).toBe(0);
    expect(Math.floor((began - tick) / 60_000)).toBe(0);
    if (at > 0) expect(+began).toBeGreaterThanOrEqual(+all[at - 1].ended);
  }
});

test('a run that outlasts its lease keeps the others out, until its process is killed', async () => {
  const { tick, pid } = await heldRun();
  const outlasted = 'select from vernal_job_locks where held_until > to_timestamp($1 / 1000.0)';
  await eventually(async () => (await db.query(outlasted, [tick + 2.25 * LEASE])).length > 0);
  expect((await runs()).at(-1).tick).toBe(tick);

  const victim = replicas.get(pid);
  replicas.delete(pid);
  victim.kill('SIGKILL');
  await once(victim, 'exit');
  const [{ held_until, now }] = await db.query(
    'select held_until, clock_timestamp() as now from vernal_job_locks',
  );
  expect(held_until - now).toBeLessThanOrEqual(LEASE);
  await letGo();

  await moreRuns(3);
  await expectEachTickOnce();
  const later = (await runs()).filter((run) => run.tick > tick);
  expect(+later[0].began).toBeGreaterThanOrEqual(+held_until);
});

test('a process that was frozen past its lease finds its run aborted', async () => {
  const { tick, pid } = await heldRun();
  replicas.get(pid).kill('SIGSTOP');
  await moreRuns(1);
  replicas.get(pid).kill('SIGCONT');
  const ended = await eventually(async () =>
    (await runs()).find((it) => it.tick === tick && it.ended),
  );
  expect(ended.reason).toBe('LEASE_LOST');
  await letGo();
  await moreRuns(1);
  await expectEachTickOnce();
});

test('a close in mid-run aborts it, frees the job before the pool ends, and exits', async () => {
  const { tick, pid } = await heldRun();
  const [{ holder }] = await db.query('select holder from vernal_job_locks');
  const leaving = replicas.get(pid);
  replicas.delete(pid);
  leaving.disconnect();
  expect(await once(leaving, 'exit')).toEqual([0, null]);
  expect((await runs()).find((run) => run.tick === tick).reason).toBe('JOB_STOPPED');
  expect(await db.query('select from vernal_job_locks where holder = $1', [holder])).toEqual([]);
  await letGo();
  await moreRuns(2);
  await expectEachTickOnce();
});

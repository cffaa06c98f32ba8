import { localLock } from '@vernal/scheduling';
import { pgLock } from '@vernal/scheduling/pg';
import pg from 'pg';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { freshDatabase } from '../support/index.js';

const LONG = 600_000;

const db = await freshDatabase();
const pool = new pg.Pool({ connectionString: db.url });
afterAll(() => pool.end());

describe.for([
  ['pgLock', pgLock(pool)],
  ['localLock', localLock()],
])('%s', ([, lock]) => {
  test('gives a tick to one of many, and never again', async () => {
    const claims = await Promise.all(Array.from({ length: 8 }, () => lock.acquire('a', 5, LONG)));
    const [lease, ...others] = claims.filter(Boolean);
    expect(others).toEqual([]);
    expect(await lock.acquire('a', (await lock.now()) + LONG, LONG)).toBeUndefined();
    expect(await lock.acquire("another's; job", 5, LONG)).toBeDefined();
    await lease.release(0);
    expect(await lock.acquire('a', 5, LONG)).toBeUndefined();
    expect(await lock.acquire('a', await lock.now(), LONG)).toBeDefined();
  });

  test('keeps the pause after a run', async () => {
    await (await lock.acquire('b', 5, LONG)).release(LONG);
    expect(await lock.acquire('b', await lock.now(), LONG)).toBeUndefined();
    expect(await lock.acquire('b', (await lock.now()) + LONG, LONG)).toBeDefined();
  });

  test('ignores a holder whose lease another has taken over', async () => {
    const old = await lock.acquire('c', 5, 1);
    const current = await vi.waitUntil(() => lock.acquire('c', 6, LONG), { timeout: 30_000 });
    expect([await old.renew(), await current.renew()]).toEqual([false, true]);
    await old.release(0);
    expect(await lock.acquire('c', (await lock.now()) + LONG, LONG)).toBeUndefined();
  });

  test('is not taken again by a renewal that comes after the release', async () => {
    const lease = await lock.acquire('d', 5, LONG);
    await lease.release(0);
    expect(await lease.renew()).toBe(false);
    expect(await lock.acquire('d', await lock.now(), LONG)).toBeDefined();
  });
});

test('replicas can race to make a table of any name', async () => {
  await db.query('create schema "Jobs"');
  const table = 'Jobs.locks"; drop';
  await Promise.all(Array.from({ length: 8 }, () => pgLock(pool, { table }).now()));
  const made = await db.query("select tablename from pg_tables where schemaname = 'Jobs'");
  expect(made).toEqual([{ tablename: 'locks"; drop' }]);
});

test('a table that could not be made is tried again', async () => {
  const lock = pgLock(pool, { table: 'later.locks' });
  await expect(lock.now()).rejects.toThrow('schema "later" does not exist');
  await db.query('create schema later');
  expect(await lock.acquire('a', 5, LONG)).toBeDefined();
});

test('a race has one winner and no error under serializable isolation', async () => {
  const options = '-c default_transaction_isolation=serializable';
  const strict = new pg.Pool({ connectionString: db.url, options });
  onTestFinished(() => strict.end());
  const lock = pgLock(strict);
  for (let round = 0; round < 10; round++) {
    const tick = (await lock.now()) + 1;
    const claims = await Promise.all(
      Array.from({ length: 6 }, () => lock.acquire('e', tick, LONG)),
    );
    expect(claims.filter(Boolean)).toHaveLength(1);
    await claims.find(Boolean).release(0);
    await vi.waitUntil(async () => (await lock.now()) > tick, { interval: 1, timeout: 30_000 });
  }
});

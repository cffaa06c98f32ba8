import { TransactionManager } from '@vernal/tx';
import { pgAdapter } from '@vernal/tx/pg';
import pg from 'pg';
import { expect, it, vi } from 'vitest';
import { freshDatabase } from '../support/index.js';
import { errorOf, NESTED } from './fault-suite.js';

const TRANSFERS = 10_000;
const ACCOUNTS = 200;
const OPENING_BALANCE = 1000;
const AT_ONCE = 50;
const SEED = Number(process.env.SOAK_SEED ?? 1);

const database = await freshDatabase();

/** Numbers from 0 to 1. Each transfer has its own, so its plan does not depend on the timing. */
function randomFor(id: number): () => number {
  let state = Math.imul(id + SEED * TRANSFERS, 0x9e3779b1);
  return () => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39) | 0;
    return (state >>> 0) / 2 ** 32;
  };
}

it('keeps every promise through 10,000 concurrent transfers', { timeout: 300_000 }, async () => {
  await database.query(`
    create table accounts (id integer primary key, balance integer check (balance >= 0));
    create table ledger (entry text primary key, payer integer, payee integer, amount integer);
    insert into accounts select generate_series(1, ${ACCOUNTS}), ${OPENING_BALANCE}`);
  const pool = new pg.Pool({ connectionString: database.url, max: 5, application_name: 'soak' });
  const killer = new pg.Pool({ connectionString: database.url, max: 1 });
  const manager = new TransactionManager(pgAdapter(pool), { beginTimeout: '4m' });
  const db = manager.client;

  const kept = new Set<string>();
  /** The connection dropped during the commit, so either outcome is right. */
  const uncertain = new Set<string>();
  const strays: Promise<unknown>[] = [];
  const seen = { killed: 0, undoneSavepoints: 0, rolledBack: 0 };

  async function killOne(): Promise<void> {
    const { rowCount } = await killer.query(`select pg_terminate_backend(pid) from (
      select pid from pg_stat_activity where application_name = 'soak'
        and datname = current_database() order by random() limit 1) as victim`);
    seen.killed += rowCount!;
  }

  async function transfer(id: number): Promise<void> {
    const random = randomFor(id);
    const chance = (share: number) => random() < share;
    const [payer, payee] = [0, 0].map(() => 1 + Math.floor(random() * ACCOUNTS));
    const [hasFees, isAwaited, fails] = [chance(0.25), chance(0.8), chance(0.08)];
    const [catchesError, hasStray, kills] = [chance(0.02), chance(0.05), chance(0.01)];
    const amount = Math.floor(random() * 400);
    const feeFails = [chance(0.4), chance(0.4)];
    const reported: string[] = [];

    // In order of their ids, so that transfers do not deadlock.
    const move = async (entry: string, amount: number) => {
      const changes = [
        [payer, -amount],
        [payee, amount],
      ].sort(([a], [b]) => a - b);
      for (const values of changes) {
        await db.query('update accounts set balance = balance + $2 where id = $1', values);
      }
      await db.query('insert into ledger values ($1, $2, $3, $4)', [entry, payer, payee, amount]);
    };
    const fee = async (at: number) => {
      const error = await errorOf(() =>
        manager.run(NESTED, async () => {
          await move(`${id}/fee ${at}`, 1);
          if (feeFails[at]) throw new Error('no fee');
        }),
      );
      if (error) seen.undoneSavepoints++;
      else reported.push(`${id}/fee ${at}`);
    };
    const stray = async () => {
      await new Promise(setImmediate);
      await db.query('insert into ledger values ($1, 1, 1, 0)', [`${id}/stray`]);
      reported.push(`${id}/stray`);
    };

    let completion: string | undefined;
    const error = await errorOf(() =>
      manager.run(async () => {
        manager.registerSynchronization({ afterCompletion: (status) => (completion = status) });
        await manager.run(() => move(`${id}`, amount));
        reported.push(`${id}`);
        if (kills) strays.push(killOne());
        const fees = hasFees && Promise.all([fee(0), fee(1)]);
        if (hasStray) strays.push(errorOf(stray));
        if (isAwaited) await fees;
        else if (fees) strays.push(fees);
        if (catchesError) await errorOf(() => db.query('select 1 / 0'));
        if (fails) throw new Error('declined');
      }),
    );
    expect(completion === 'committed').toBe(error === undefined);
    if (error === undefined) expect(fails || catchesError).toBe(false);
    if (completion === 'rolledBack') seen.rolledBack++;
    await Promise.all(strays.splice(0));
    settlements.push(() => {
      if (completion === 'committed') for (const entry of reported) kept.add(entry);
      if (completion === 'unknown') for (const entry of reported) uncertain.add(entry);
    });
  }

  /** Read at the very end, when the work that was not awaited has reported too. */
  const settlements: (() => void)[] = [];
  let next = 0;
  const worker = async () => {
    while (next < TRANSFERS) await transfer(next++);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  for (const settle of settlements) settle();

  await vi.waitFor(() => expect(pool.idleCount).toBe(pool.totalCount), { timeout: 20_000 });
  expect(pool.waitingCount).toBe(0);
  const open = `select pid from pg_stat_activity
    where datname = current_database() and state like 'idle in%'`;
  expect(await database.query(open)).toEqual([]);
  await Promise.all([pool.end(), killer.end()]);

  const [{ total }] = await database.query('select sum(balance)::integer as total from accounts');
  expect(total).toBe(ACCOUNTS * OPENING_BALANCE);
  const entries = (await database.query('select entry from ledger')).map(({ entry }) => entry);
  expect(entries.filter((entry) => !uncertain.has(entry)).sort()).toEqual([...kept].sort());
  const unexplained =
    await database.query(`select id from accounts where balance <> ${OPENING_BALANCE}
    + (select coalesce(sum(amount), 0) from ledger where payee = id)
    - (select coalesce(sum(amount), 0) from ledger where payer = id)`);
  expect(unexplained).toEqual([]);

  // The run did meet each kind of trouble.
  expect(kept.size).toBeGreaterThan(TRANSFERS / 2);
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});

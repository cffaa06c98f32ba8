import { VernalError } from '@vernal/core';
import type { JobLock } from '../lock.js';
import { checkOptions } from '../options.js';

/** What the lock needs of a `pg` pool. */
export interface PgQueryable {
  query(text: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[] }>;
}

/** The options of `pgLock`. */
export interface PgLockOptions {
  /** The lock's table, perhaps as `schema.table`. By default `vernal_job_locks`. */
  readonly table?: string;
}

const NOW = 'floor(extract(epoch from clock_timestamp()) * 1000)::bigint';
const LEASE_END = `clock_timestamp() + $3::float8 * interval '1 millisecond'`;

/** Under an isolation stricter than the default, the replica that loses a race gets this error. */
const SERIALIZATION_FAILURE = '40001';

/**
 * A lock that keeps one row for each job in PostgreSQL, and goes by the database's clock. It makes
 * its table if that is missing. Each step is a single statement, so no run holds a connection.
 */
export function pgLock(pool: PgQueryable, options: PgLockOptions = {}): JobLock {
  if (typeof pool?.query !== 'function') {
    throw new VernalError('INVALID_ARGUMENT', "pgLock() takes a Pool of the package 'pg'.");
  }
  checkOptions('pgLock()', options, ['table']);
  const table = quoteTable(options.table ?? 'vernal_job_locks');
  let prepared: Promise<void> | undefined;

  const query = async (text: string, values?: unknown[]): Promise<Record<string, unknown>[]> => {
    await (prepared ??= createTable(pool, table).catch((error: unknown) => {
      prepared = undefined;
      throw error;
    }));
    return (await pool.query(text, values)).rows;
  };

  return {
    async now() {
      const [row] = await query(`select ${NOW} as now`);
      return Number(row!.now);
    },

    async acquire(job, tick, lease) {
      const holder = crypto.randomUUID();
      const claimed = await query(
        `insert into ${table} as last (job, holder, held_until, next_tick)
         values ($1, $2, ${LEASE_END}, $4)
         on conflict (job) do update
         set holder = excluded.holder, held_until = excluded.held_until, next_tick = excluded.next_tick
         where last.next_tick < excluded.next_tick and last.held_until <= clock_timestamp()
         returning job`,
        [job, holder, lease, tick + 1],
      ).catch((error: { code?: string }) => {
        if (error?.code === SERIALIZATION_FAILURE) return [];
        throw error;
      });
      if (claimed.length === 0) return undefined;

      const update = (changes: string, value: number): Promise<unknown[]> =>
        query(`update ${table} set ${changes} where job = $1 and holder = $2 returning job`, [
          job,
          holder,
          value,
        ]);
      return {
        renew: async () => (await update(`held_until = ${LEASE_END}`, lease)).length > 0,
        async release(pause) {
          // With no holder, a renewal that is still on its way cannot take the job again.
          const free = 'holder = null, held_until = clock_timestamp()';
          await update(`${free}, next_tick = greatest(next_tick, ${NOW} + $3)`, pause);
        },
      };
    },
  };
}

/** Looks first, so that a role which may not make tables can use one that a migration made. */
async function createTable(pool: PgQueryable, table: string): Promise<void> {
  const exists = async (): Promise<boolean> =>
    (await pool.query('select to_regclass($1) as found', [table])).rows[0]!.found !== null;
  if (await exists()) return;
  try {
    await pool.query(
      `create table ${table} (
         job text primary key,
         holder text,
         held_until timestamptz not null,
         next_tick bigint not null
       )`,
    );
  } catch (error) {
    // Another replica may have made it at the same moment.
    if (!(await exists())) throw error;
  }
}

function quoteTable(name: string): string {
  const parts = typeof name === 'string' ? name.split('.') : [''];
  if (parts.length > 2 || parts.includes('')) {
    const message = `pgLock(): 'table' must be a name or schema.name, not '${String(name)}'.`;
    throw new VernalError('INVALID_ARGUMENT', message);
  }
  return parts.map((part) => `"${part.replaceAll('"', '""')}"`).join('.');
}

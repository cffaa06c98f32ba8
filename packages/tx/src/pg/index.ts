import type { Pool } from 'pg';
import type { TransactionAdapter } from '../contracts.js';
import { IllegalTransactionStateError } from '../errors.js';
import { controlStatements } from '../sql/control-statements.js';
import { adapterOnPg, guardedQueryable, poolSource } from '../sql/pg-driver.js';
import type { StatementGuard } from '../sql/sql-adapter.js';

/** What a pool and a client of `pg` have in common: `query`. */
export type PgClient = Pick<Pool, 'query'>;

/** Runs transactions on the connections of a pool of `pg`. The pool stays yours to end. */
export function pgAdapter(pool: Pool): Required<TransactionAdapter<PgClient>> {
  const source = poolSource('pgAdapter()', pool);
  const outside = guardedQueryable(refuseBegin, (statement, values) =>
    pool.query(statement as string, values as unknown[]),
  );
  return adapterOnPg(source, outside as PgClient, (connection) => connection as PgClient);
}

/** The connection would go back to the pool in mid-transaction, and swallow the writes of others. */
const refuseBegin: StatementGuard = async (statement, sql) => {
  const last = typeof sql === 'string' ? controlStatements(sql).at(-1) : undefined;
  if (last === undefined || ['COMMIT', 'END', 'ROLLBACK'].includes(last)) return statement();
  throw new IllegalTransactionStateError(
    `${last} was refused, since each statement may get another connection of the pool. ` +
      'Use @Transactional() or manager.run().',
  );
};

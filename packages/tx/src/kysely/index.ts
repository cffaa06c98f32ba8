import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { adapterOnPg, poolSource } from '../sql/pg-driver.js';

/**
 * Runs Kysely's transactions on PostgreSQL. `create` makes a `Kysely` on the pool that it is given:
 * once on yours, and then on a stand-in for each transaction's connection.
 *
 * Kysely hides its connections, and one that drops in mid-transaction would end the process. So
 * this takes the pool, and not a finished `Kysely`.
 */
export function kyselyAdapter<
  Pool extends { connect(): Promise<unknown>; readonly totalCount: number },
  Db extends { selectFrom: unknown },
>(pool: Pool, create: (pool: Pool) => Db): Required<TransactionAdapter<Db>> {
  if (typeof create !== 'function') {
    const example = '(pool) => new Kysely({ dialect: new PostgresDialect({ pool }) })';
    throw invalidArgument(`Write kyselyAdapter(pool, ${example}).`);
  }
  const source = poolSource('kyselyAdapter()', pool);
  return adapterOnPg(source, create(pool), ({ query }) => {
    const connection = { query, release() {} };
    const standIn = { connect: async () => connection, async end() {} };
    return create(standIn as unknown as Pool);
  });
}

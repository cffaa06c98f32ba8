import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { adapterOnPg, poolSource } from '../sql/pg-driver.js';

const USAGE =
  'Write kyselyAdapter(pool, (pool) => new Kysely({ dialect: new PostgresDialect({ pool }) })).';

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
  if (typeof create !== 'function') throw invalidArgument(USAGE);
  const source = poolSource('kyselyAdapter()', pool);
  const adapter = adapterOnPg(source, create(pool), ({ query }) => {
    const connection = { query, release() {} };
    const standIn = { connect: async () => connection, async end() {} };
    return create(standIn as unknown as Pool);
  });
  let checked: Promise<void> | undefined;
  return {
    ...adapter,
    async transaction(options, work) {
      await (checked ??= requireUseOfArgument(create));
      return adapter.transaction(options, work);
    },
  };
}

/** A `create` that closes over the real pool compiles, and each of its statements would autocommit. */
async function requireUseOfArgument(create: (pool: never) => unknown): Promise<void> {
  const reached = new Error('The stand-in was asked for a connection.');
  const db = create({ connect: () => Promise.reject(reached) } as never) as {
    connection(): { execute(work: () => Promise<void>): Promise<void> };
  };
  const outcome: unknown = await db
    .connection()
    .execute(async () => {})
    .catch((error) => error);
  if (outcome === reached) return;
  throw invalidArgument(
    `The function must make a new Kysely on the pool that it is given. ${USAGE}`,
  );
}

import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { adapterOnPg, poolSource, type PgPoolLike } from '../sql/pg-driver.js';

/** The parts from which Drizzle makes the database of one of its own transactions. */
interface Parts<Db> {
  readonly constructor: new (dialect: unknown, session: object, schema: unknown) => Db;
  readonly dialect: unknown;
  readonly session: { readonly client: PgPoolLike; readonly schema: unknown };
  readonly $cache: unknown;
}

/** Runs the transactions of a database from `drizzle-orm/node-postgres`, made on a pool. */
export function drizzleAdapter<Db extends { select: unknown; execute: unknown }>(
  db: Db,
): Required<TransactionAdapter<Db>> {
  const { constructor: Database, dialect, session, $cache } = Object(db) as Parts<Db>;
  if (!session) throw invalidArgument('drizzleAdapter() needs the result of drizzle(pool).');
  return adapterOnPg(poolSource("drizzleAdapter()'s database", session.client), db, (client) => {
    const own: object = Object.assign(Object.create(session), { client });
    return Object.assign(new Database(dialect, own, session.schema), { $client: client, $cache });
  });
}

import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { adapterOnPg, type ConnectionSource, type PgConnection } from '../sql/pg-driver.js';

/** A connection with this mark is closed, and not lent again. */
type Connection = PgConnection & { __knex__disposed?: unknown };

interface Parts {
  readonly userParams: object;
  withUserParams(params: object): Parts;
  readonly client: {
    readonly driverName: string;
    acquireConnection(): Promise<Connection>;
    releaseConnection(connection: Connection): Promise<unknown>;
  };
}

/** Runs the transactions of a Knex whose client is `pg`. */
export function knexAdapter<Knex extends { raw: unknown; withUserParams: unknown }>(
  knex: Knex,
): Required<TransactionAdapter<Knex>> {
  const parts = knex as unknown as Parts;
  if (parts?.client?.driverName !== 'pg') {
    throw invalidArgument("knexAdapter() needs the result of knex({ client: 'pg' }).");
  }
  const source: ConnectionSource<Connection> = {
    acquire: () => parts.client.acquireConnection(),
    release(connection, isBroken) {
      if (isBroken) connection.__knex__disposed ||= 'Its transaction could not be ended.';
      return parts.client.releaseConnection(connection);
    },
  };
  return adapterOnPg(source, knex, (connection) => {
    // This is how Knex is copied, with its settings and its listeners.
    const copy = parts.withUserParams(parts.userParams);
    Object.assign(copy.client, {
      acquireConnection: async () => connection,
      releaseConnection: async () => {},
    });
    return copy as unknown as Knex;
  });
}

import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { settingsFor } from './postgres.js';
import { rolledBackByDatabase, sqlAdapter, type StatementGuard } from './sql-adapter.js';

type ErrorListener = (error: Error) => void;

/** What is used of a connection of `pg`. */
export interface PgConnection {
  query(statement: unknown, values?: unknown): Promise<{ command?: string }>;
  on(event: 'error', listener: ErrorListener): unknown;
  off(event: 'error', listener: ErrorListener): unknown;
}

/** A `query` that takes each of the forms that `pg` does. */
export interface Queryable {
  query(statement: unknown, values?: unknown, callback?: unknown): unknown;
}

/** Where connections come from. A broken one must not be lent again. */
export interface ConnectionSource<Connection extends PgConnection = PgConnection> {
  acquire(): Promise<Connection>;
  release(connection: Connection, isBroken: boolean): unknown;
}

/** A `Pool` of `pg`, as far as the compiler needs to know. */
export interface PgPoolLike {
  connect(): Promise<unknown>;
  readonly totalCount: number;
}

interface Pool extends Pick<PgConnection, 'on'> {
  connect(): Promise<PgConnection & { release(destroy: boolean): void }>;
  listeners(event: 'error'): unknown[];
}

const ignore = (): void => {};

export function poolSource(subject: string, given: PgPoolLike): ConnectionSource {
  if (typeof given?.connect !== 'function' || typeof given.totalCount !== 'number') {
    throw invalidArgument(`${subject} needs a Pool of pg. A single Client cannot be shared.`);
  }
  const pool = given as unknown as Pool;
  // The pool replaces an idle connection that drops. With no listener, it also ends the process.
  if (!pool.listeners('error').includes(ignore)) pool.on('error', ignore);
  const source: ConnectionSource<Awaited<ReturnType<Pool['connect']>>> = {
    acquire: () => pool.connect(),
    release: (connection, isBroken) => connection.release(isBroken),
  };
  return source;
}

/** The adapter for `pg`, and for any library that can be made to send its statements to `bind`'s. */
export function adapterOnPg<Client extends object>(
  source: ConnectionSource,
  client: Client,
  bind: (connection: Queryable) => Client,
): Required<TransactionAdapter<Client>> {
  return sqlAdapter({
    client,
    async transaction(options, work) {
      const begin = ['BEGIN', ...settingsFor(options)].join('; ');
      const connection = await source.acquire();
      let dropped: Error | undefined;
      let lastError: unknown;
      let isBroken = false;
      // While a connection is lent, nobody else listens, and an unheard error ends the process.
      const onError: ErrorListener = (error) => (dropped ??= error);
      connection.on('error', onError);
      const send = (statement: unknown, values: unknown): Promise<unknown> =>
        connection.query(statement, values).catch((error: { code?: string }) => {
          if (error?.code !== IN_FAILED_TRANSACTION) lastError = error;
          throw error;
        });
      try {
        await connection.query(begin);
        await work({
          execute: (sql) => connection.query(sql),
          createClient: (guard) => bind(guardedQueryable(guard, send)),
        });
        if (dropped) throw rolledBackByDatabase(dropped);
        const { command } = await connection.query('COMMIT');
        if (command === 'ROLLBACK') throw rolledBackByDatabase(lastError);
      } catch (error) {
        // If this fails, the connection is closed, which rolls back as well.
        await connection.query('ROLLBACK').catch(() => (isBroken = true));
        throw error;
      } finally {
        isBroken ||= dropped !== undefined;
        if (!isBroken) connection.off('error', onError);
        await source.release(connection, isBroken);
      }
    },
  });
}

const IN_FAILED_TRANSACTION = '25P02';

type Callback = (error: unknown, result?: unknown) => void;
type Config = { text?: string; submit?: unknown; callback?: Callback } | undefined;

/** A callback is called from a promise, and so in the async context of whoever passed it. */
export function guardedQueryable(
  guard: StatementGuard,
  send: (statement: unknown, values: unknown) => Promise<unknown>,
): Queryable {
  return {
    query(statement, values, last) {
      const config = typeof statement === 'string' ? undefined : (statement as Config);
      if (typeof config?.submit === 'function') {
        throw invalidArgument(
          'A cursor or a stream of pg would hold the connection past its turn. ' +
            'In a transaction, use DECLARE and FETCH.',
        );
      }
      const hasValues = typeof values !== 'function';
      const callback = ((hasValues ? last : values) ?? config?.callback) as Callback | undefined;
      const plain = config?.callback ? Object.create(config, { callback: {} }) : statement;
      const result = guard(
        () => send(plain, hasValues ? values : undefined),
        config ? config.text : (statement as string),
      );
      if (!callback) return result;
      result.then((rows) => callback(null, rows), callback);
      return undefined;
    },
  };
}

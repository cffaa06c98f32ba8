import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { settingsFor, surviveDrops } from './postgres.js';
import { rolledBackByDatabase, sqlAdapter, type StatementGuard } from './sql-adapter.js';

type ErrorListener = (error: Error) => void;

/** What is used of a connection of `pg`. */
export interface PgConnection {
  query(statement: unknown, values: unknown, callback: Callback): unknown;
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

interface PooledConnection extends PgConnection {
  release(destroy: boolean): void;
}

interface Pool {
  connect(callback: Callback): void;
}

/** One promise, where those of `pg` come in pairs. */
function promised<T>(start: (callback: Callback) => void): Promise<T> {
  return new Promise((resolve, reject) =>
    start((error, result) => (error ? reject(error) : resolve(result as T))),
  );
}

export function poolSource(subject: string, given: PgPoolLike): ConnectionSource {
  if (typeof given?.connect !== 'function' || typeof given.totalCount !== 'number') {
    throw invalidArgument(`${subject} needs a Pool of pg. A single Client cannot be shared.`);
  }
  const pool = given as unknown as Pool;
  surviveDrops(pool);
  const source: ConnectionSource<PooledConnection> = {
    acquire: () => promised((callback) => pool.connect(callback)),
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
      const onError: ErrorListener = (error) => (dropped ??= error);
      connection.on('error', onError);
      const query = (statement: unknown, values?: unknown): Promise<{ command?: string }> =>
        promised((callback) => connection.query(statement, values, callback));
      const noteAndThrow = (error: Error & { code?: string }): never => {
        if (error.code !== IN_FAILED_TRANSACTION) lastError = error;
        // As pg does, so that the stack leads to the user's code and not to the socket.
        Error.captureStackTrace(error);
        throw error;
      };
      const send = (statement: unknown, values: unknown): Promise<unknown> =>
        query(statement, values).catch(noteAndThrow);
      try {
        await query(begin);
        await work({
          execute: query,
          createClient: (guard) => bind(guardedQueryable(guard, send)),
        });
        if (dropped) throw rolledBackByDatabase(dropped);
        const { command } = await query('COMMIT');
        if (command === 'ROLLBACK') throw rolledBackByDatabase(lastError);
      } catch (error) {
        // If this fails, the connection is closed, which rolls back as well.
        await query('ROLLBACK').catch(() => (isBroken = true));
        throw error;
      } finally {
        connection.off('error', onError);
        const released = source.release(connection, isBroken || dropped !== undefined);
        if (released) await released;
      }
    },
  });
}

const IN_FAILED_TRANSACTION = '25P02';

type Callback = (error: unknown, result?: unknown) => void;
type Config = { text?: string; submit?: unknown; callback?: Callback } | undefined;

/** Older versions of pg write their callback into the object, which the user may pass again. */
function withoutCallback(config: object): object {
  const copy: object = Object.create(Object.getPrototypeOf(config));
  return Object.assign(copy, config, { callback: undefined });
}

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
      const plain = config ? withoutCallback(config) : statement;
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

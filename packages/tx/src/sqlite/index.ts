import type { Duration } from '@vernal/core';
import type { TransactionAdapter } from '../contracts.js';
import { IllegalTransactionStateError } from '../errors.js';
import { isInsideTransactionOf } from '../manager/guard.js';
import { Turns } from '../manager/turns.js';
import { requireKnownOptions, toMilliseconds } from '../options.js';
import { rolledBackByDatabase, sqlAdapter, type StatementGuard } from '../sql/sql-adapter.js';
import { createClient, isInTransaction, isQueryOnly, requireDatabase } from './client.js';
import type { SqliteClient, SqliteDatabase } from './client.js';

export type { SqliteClient, SqliteDatabase, SqliteValue, SqliteValues } from './client.js';

/** The settings of {@link sqliteAdapter}. */
export interface SqliteAdapterOptions {
  /** How long one transaction may keep others waiting before they fail. By default 30 seconds. */
  readonly busyTimeout?: Duration;
}

/** Who has the one connection. All the adapters of a database share this. */
interface Occupancy {
  readonly turns: Turns;
  client?: SqliteClient;
}

const occupancies = new WeakMap<SqliteDatabase, Occupancy>();

/**
 * Runs transactions on a database of `node:sqlite` or `node-sqlite3-wasm`. It has one connection, so
 * transactions and the statements outside them take turns. Use it only through the adapter's client.
 */
export function sqliteAdapter(
  database: SqliteDatabase,
  options: SqliteAdapterOptions = {},
): Required<TransactionAdapter<SqliteClient>> {
  requireDatabase(database);
  requireKnownOptions('sqliteAdapter()', options, ['busyTimeout']);
  const limit = toMilliseconds('sqliteAdapter()', 'busyTimeout', options.busyTimeout ?? 30_000);
  const occupancy = occupancies.get(database) ?? { turns: new Turns() };
  occupancies.set(database, occupancy);

  const inTurn: StatementGuard = (task) =>
    occupancy.client && isInsideTransactionOf(occupancy.client)
      ? Promise.reject(wouldDeadlock())
      : occupancy.turns.run(task);

  return sqlAdapter({
    client: createClient(database, (statement) => inTurn(() => autocommit(database, statement))),
    // SQLite is always serializable, which satisfies every isolation level.
    transaction: ({ readOnly = false }, work) =>
      inTurn(async () => {
        occupancy.turns.limitWaits({ milliseconds: limit, error: () => stayedBusy(limit) });
        const transaction = new SqliteTransaction(database, readOnly);
        try {
          await work({
            execute: (sql) => transaction.run(() => database.exec(sql)),
            createClient: (guard) =>
              (occupancy.client = createClient(database, (statement, sql) =>
                guard(() => transaction.run(statement), sql),
              )),
          });
          transaction.run(() => database.exec('COMMIT'));
        } finally {
          occupancy.client = undefined;
          transaction.end();
        }
      }),
  });
}

class SqliteTransaction {
  readonly #database: SqliteDatabase;
  readonly #isRestricted: boolean;
  #rolledBackBy: { readonly error: unknown } | undefined;

  constructor(database: SqliteDatabase, readOnly: boolean) {
    this.#database = database;
    // A deferred transaction that goes on to write can fail at once, if another process has written.
    database.exec(readOnly ? 'BEGIN' : 'BEGIN IMMEDIATE');
    this.#isRestricted = readOnly && !isQueryOnly(database);
    if (this.#isRestricted) database.exec('PRAGMA query_only = ON');
  }

  /** Some errors roll the whole transaction back, and later statements would then autocommit. */
  run<T>(statement: () => T): T {
    if (this.#rolledBackBy) throw rolledBackByDatabase(this.#rolledBackBy.error);
    try {
      return statement();
    } catch (error) {
      if (!isInTransaction(this.#database)) this.#rolledBackBy = { error };
      throw error;
    }
  }

  /** Rolls back whatever is not committed. A commit that fails leaves the transaction open. */
  end(): void {
    if (isInTransaction(this.#database)) this.#database.exec('ROLLBACK');
    if (this.#isRestricted) this.#database.exec('PRAGMA query_only = OFF');
  }
}

/** A transaction that a statement left open would swallow the writes of every other caller. */
function autocommit<T>(database: SqliteDatabase, statement: () => T): T {
  if (isInTransaction(database)) {
    throw new IllegalTransactionStateError(
      'The SQLite database is in a transaction that was begun without its adapter.',
    );
  }
  let result: T;
  let wasLeftOpen: boolean;
  try {
    result = statement();
  } finally {
    wasLeftOpen = isInTransaction(database);
    if (wasLeftOpen) database.exec('ROLLBACK');
  }
  if (!wasLeftOpen) return result;
  throw new IllegalTransactionStateError(
    'A statement left a transaction open, and was rolled back. Use @Transactional() or manager.run().',
  );
}

function wouldDeadlock(): Error {
  return new IllegalTransactionStateError(
    "SQLite has one connection, and the caller's own transaction holds it, so REQUIRES_NEW and " +
      "NOT_SUPPORTED would deadlock. Use 'NESTED', or do the work after the commit.",
  );
}

function stayedBusy(milliseconds: number): Error {
  return new IllegalTransactionStateError(
    `Another transaction held SQLite's one connection for the busyTimeout of ${milliseconds} ms. ` +
      'If it awaits this work, the two are deadlocked.',
  );
}

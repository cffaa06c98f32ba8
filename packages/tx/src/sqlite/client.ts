import { invalidArgument } from '../errors.js';
import { statementsIn } from '../sql/control-statements.js';
import type { StatementGuard } from '../sql/sql-adapter.js';

/** A `DatabaseSync` of `node:sqlite`, or a `Database` of `node-sqlite3-wasm`. */
export interface SqliteDatabase {
  exec(sql: string): unknown;
  prepare(sql: string): object;
}

/** What SQLite can store. */
export type SqliteValue = number | bigint | string | Uint8Array | null;

/** The values of a statement's parameters: a list for `?`, or an object such as `{ ':id': 7 }`. */
export type SqliteValues =
  SqliteValue | readonly SqliteValue[] | Readonly<Record<string, SqliteValue>>;

/** The libraries' own methods, made async, since a statement may have to wait for its turn. */
export interface SqliteClient {
  /** Runs a script of one or more statements. */
  exec(sql: string): Promise<void>;
  run(
    sql: string,
    values?: SqliteValues,
  ): Promise<{ changes: number; lastInsertRowid: number | bigint }>;
  /** Gives the first row, or `undefined` if there is none. */
  get<Row = Record<string, SqliteValue>>(
    sql: string,
    values?: SqliteValues,
  ): Promise<Row | undefined>;
  all<Row = Record<string, SqliteValue>>(sql: string, values?: SqliteValues): Promise<Row[]>;
}

type Method = 'run' | 'get' | 'all';
type Statement = Record<Method, (...values: unknown[]) => unknown>;

const LAST_CHANGE = 'SELECT changes() AS changes, last_insert_rowid() AS lastInsertRowid';

export function requireDatabase(database: SqliteDatabase): void {
  if (typeof database?.exec === 'function' && typeof database.prepare === 'function') return;
  throw invalidArgument('sqliteAdapter() needs a database of node:sqlite or node-sqlite3-wasm.');
}

export function createClient(database: SqliteDatabase, guard: StatementGuard): SqliteClient {
  const method =
    (name: Method) =>
    <T>(sql: string, values?: SqliteValues, ...more: unknown[]): Promise<T> =>
      guard(() => {
        // Both libraries would drop the rest in silence.
        if (statementsIn(sql).length > 1) {
          throw invalidArgument(`${name}() takes one statement. Use exec() for a script.`);
        }
        if (more.length > 0) throw invalidArgument(`${name}() takes its values in a list.`);
        return (execute(database, name, sql, values) ?? undefined) as T;
      }, sql);
  return {
    exec: (sql) => guard(() => void database.exec(sql), sql),
    run: method('run'),
    get: method('get'),
    all: method('all'),
  };
}

function execute(
  database: SqliteDatabase,
  method: Method,
  sql: string,
  values?: SqliteValues,
): unknown {
  // A write commits after its last row. node:sqlite ignores a failure there in `get`, and on
  // Node 22.13 in `run` too.
  if (method !== 'all' && /\breturning\b/i.test(sql)) {
    const [first] = execute(database, 'all', sql, values) as unknown[];
    return method === 'get' ? first : { ...(execute(database, 'get', LAST_CHANGE) as object) };
  }
  // node-sqlite3-wasm has these on the database, and they free the statement that they prepare.
  if (method in database) return (database as unknown as Statement)[method](sql, values);
  const statement = database.prepare(sql) as Statement;
  if (values === undefined) return statement[method]();
  return Array.isArray(values) ? statement[method](...values) : statement[method](values);
}

export function isQueryOnly(database: SqliteDatabase): boolean {
  const row = execute(database, 'get', 'PRAGMA query_only') as object;
  return Number(Object.values(row)[0]) === 1;
}

export function isInTransaction(database: SqliteDatabase): boolean {
  const { inTransaction, isTransaction } = database as Partial<
    Record<'inTransaction' | 'isTransaction', boolean>
  >;
  const answer = inTransaction ?? isTransaction;
  if (answer !== undefined) return answer;
  // Before Node 22.16, node:sqlite tells only by refusing to begin another.
  try {
    database.exec('BEGIN');
  } catch {
    return true;
  }
  database.exec('ROLLBACK');
  return false;
}

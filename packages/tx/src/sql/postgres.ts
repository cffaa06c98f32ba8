import type { BeginOptions } from '../contracts.js';
import { ISOLATIONS, requireOneOf } from '../options.js';
import { rolledBackByDatabase, type SqlConnection } from './sql-adapter.js';

interface Emitter {
  on(event: string, listener: (emitter: Emitter) => void): unknown;
  listeners(event: string): unknown[];
}

const ignore = (): void => {};

function ignoreErrors(emitter: Emitter): void {
  if (!emitter.listeners('error').includes(ignore)) emitter.on('error', ignore);
}

/**
 * A pool of `pg` replaces a connection that drops, but an `error` that nobody hears ends the process.
 * The borrower's own listener is too late for one that arrives while the connection is handed over.
 */
export function surviveDrops(pool: object | undefined): void {
  const emitter = pool as Emitter | undefined;
  if (!emitter || emitter.listeners('acquire').includes(ignoreErrors)) return;
  ignoreErrors(emitter);
  emitter.on('acquire', ignoreErrors);
}

/** The statements that give a transaction which has just begun its options. */
export function settingsFor({ isolation, readOnly, timeout }: BeginOptions): string[] {
  const statements: string[] = [];
  if (isolation) {
    requireOneOf('The adapter', 'isolation', isolation, ISOLATIONS);
    statements.push(`SET TRANSACTION ISOLATION LEVEL ${isolation.replace('_', ' ')}`);
  }
  if (readOnly) statements.push('SET TRANSACTION READ ONLY');
  if (timeout) {
    // A rollback has to wait for the statement in flight. A shorter limit of the user's own stays.
    const limit = `'${Math.ceil(timeout)}ms'`;
    statements.push(
      `SELECT set_config('statement_timeout', ${limit}, true) WHERE ` +
        `current_setting('statement_timeout')::interval NOT BETWEEN '1ms' AND ${limit}`,
    );
  }
  return statements;
}

/** For a library that begins and commits by itself, and hides what the server made of the commit. */
export async function workOnPostgres<Client>(
  options: BeginOptions,
  connection: SqlConnection<Client>,
  work: (connection: SqlConnection<Client>) => Promise<void>,
): Promise<void> {
  for (const sql of settingsFor(options)) await connection.execute(sql);
  await work(connection);
  try {
    // After any error PostgreSQL refuses every statement, and takes COMMIT for ROLLBACK.
    await connection.execute('SELECT 1');
  } catch (cause) {
    throw rolledBackByDatabase(cause);
  }
}

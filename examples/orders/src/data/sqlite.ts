import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { token, value, type ApplicationContext } from '@vernal/context';
import { enableScheduling, localLock } from '@vernal/scheduling';
import { enableTransactions } from '@vernal/tx';
import { sqliteAdapter, type SqliteClient } from '@vernal/tx/sqlite';
import sqlite from 'node-sqlite3-wasm';
import { DATABASE, type Database } from './database.js';

const CLIENT = token<SqliteClient>('SqliteClient');

export class SqliteFile {
  readonly connection: sqlite.Database;

  /** With no path, it opens a temporary file, which is removed at the end. */
  static async open(path: string): Promise<SqliteFile> {
    if (path) return new SqliteFile(path);
    const folder = await mkdtemp(join(tmpdir(), 'orders-'));
    return new SqliteFile(join(folder, 'orders.db'), folder);
  }

  constructor(
    readonly path: string,
    private readonly temporaryFolder?: string,
  ) {
    this.connection = new sqlite.Database(path);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.connection.close();
    if (this.temporaryFolder) await rm(this.temporaryFolder, { recursive: true });
  }
}

/** For one process, with no set-up. */
export function useSqlite(context: ApplicationContext): void {
  // The container waits for the promise, and disposes of the file when the context is closed.
  context.registerBean(SqliteFile, {
    inject: [value('${database.file:}')],
    factory: (path) => SqliteFile.open(path),
  });
  enableTransactions(context, CLIENT, {
    inject: [SqliteFile],
    adapter: (file) => sqliteAdapter(file.connection),
  });
  enableScheduling(context, { lock: { factory: () => localLock() } });
  context.registerBean(DATABASE, {
    inject: [CLIENT],
    factory: (client): Database => ({
      dialect: 'sqlite',
      query: (sql, ...values) => client.all(sql.replace(/\$(?=\d)/g, '?'), values),
    }),
  });
}

import { AsyncLocalStorage } from 'node:async_hooks';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sqlite, { type JSValue } from 'node-sqlite3-wasm';

/** One SQLite connection, on which transactions take turns. */
export class Database {
  readonly #connection: sqlite.Database;
  readonly #temporaryFolder: string | undefined;
  readonly #current = new AsyncLocalStorage<{ isOpen: boolean }>();
  #lastInLine: Promise<unknown> = Promise.resolve();

  /** With no file, it opens a temporary one, which `close` removes. */
  static async open(file?: string): Promise<Database> {
    if (file) return new Database(file);
    const folder = await mkdtemp(join(tmpdir(), 'orders-'));
    return new Database(join(folder, 'orders.db'), folder);
  }

  constructor(
    readonly file: string,
    temporaryFolder?: string,
  ) {
    this.#connection = new sqlite.Database(file);
    this.#temporaryFolder = temporaryFolder;
  }

  /** Commits if the work succeeds, and else rolls back. Within a transaction, it joins that one. */
  async transaction<T>(work: () => T | Promise<T>): Promise<T> {
    if (this.#current.getStore()?.isOpen) return work();
    const result = this.#lastInLine.then(() => this.#runAlone(work));
    this.#lastInLine = Promise.allSettled([result]);
    return result;
  }

  query<Row>(sql: string, ...values: JSValue[]): Row[] {
    // From outside, a statement would land in whichever transaction happens to be open.
    if (!this.#current.getStore()?.isOpen) throw new Error(`There is no transaction for: ${sql}`);
    return this.#connection.all(sql, values) as Row[];
  }

  async close(): Promise<void> {
    await this.#lastInLine;
    this.#connection.close();
    if (this.#temporaryFolder) await rm(this.#temporaryFolder, { recursive: true });
  }

  async #runAlone<T>(work: () => T | Promise<T>): Promise<T> {
    const transaction = { isOpen: true };
    this.#connection.exec('BEGIN');
    try {
      const result = await this.#current.run(transaction, work);
      this.#connection.exec('COMMIT');
      return result;
    } finally {
      transaction.isOpen = false;
      if (this.#connection.inTransaction) this.#connection.exec('ROLLBACK');
    }
  }
}

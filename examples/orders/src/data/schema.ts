import { Component, PostConstruct, token } from '@vernal/context';
import { TransactionManager } from '@vernal/tx';
import { DATABASE, type Database } from './database.js';
import type { Product } from './store.js';

/** What a new database starts with. */
export const FIRST_PRODUCTS = token<readonly Product[]>('FirstProducts');

const tables = (id: string): string[] => [
  'products (sku TEXT PRIMARY KEY, price INTEGER, stock INTEGER CHECK (stock >= 0))',
  `orders (id ${id} PRIMARY KEY, customer TEXT, sku TEXT REFERENCES products, quantity INTEGER,
           total INTEGER, status TEXT, payment TEXT, placed_at BIGINT)`,
  'receipts (order_id INTEGER REFERENCES orders, text TEXT)',
];

/** Stands in for a tool that runs migrations. */
@Component({ inject: [DATABASE, TransactionManager, FIRST_PRODUCTS] })
export class Schema {
  constructor(
    private readonly database: Database,
    private readonly transactions: TransactionManager,
    private readonly products: readonly Product[],
  ) {}

  /** An init method runs before the bean has its proxy, so it asks the manager for a transaction. */
  @PostConstruct()
  async create(): Promise<void> {
    const { database } = this;
    const isPostgres = database.dialect === 'postgres';
    await this.transactions.run({}, async () => {
      // Replicas that start together would trip over each other's new tables.
      if (isPostgres) await database.query("SELECT pg_advisory_xact_lock(hashtext('orders'))");
      for (const table of tables(isPostgres ? 'SERIAL' : 'INTEGER')) {
        await database.query(`CREATE TABLE IF NOT EXISTS ${table}`);
      }
      for (const { sku, price, stock } of this.products) {
        const sql = 'INSERT INTO products VALUES ($1, $2, $3) ON CONFLICT DO NOTHING';
        await database.query(sql, sku, price, stock);
      }
    });
  }
}

import { createKeyv } from '@keyv/redis';
import { Cacheable, CacheEvict, enableCaching } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { ApplicationContext, token } from '@vernal/context';
import { enableTransactions, Transactional, TransactionManager } from '@vernal/tx';
import { pgAdapter, type PgClient } from '@vernal/tx/pg';
import pg from 'pg';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { freshDatabase } from '../support/index.js';

const DB = token<PgClient>('Db');

const database = await freshDatabase();
await database.query('create table stock (count int); insert into stock values (0)');
const pool = new pg.Pool({ connectionString: database.url });
const keyv = createKeyv(process.env.REDIS_URL, { namespace: database.name });
afterAll(() => Promise.all([pool.end(), keyv.disconnect()]));

class Stock {
  loads = 0;

  constructor(private readonly db: PgClient) {}

  @Cacheable('stock')
  async count(): Promise<number> {
    this.loads++;
    return (await this.db.query('select count from stock')).rows[0].count;
  }

  @CacheEvict('stock', { allEntries: true })
  @Transactional()
  async add(amount: number): Promise<number> {
    const sql = 'update stock set count = count + $1 returning count';
    return (await this.db.query(sql, [amount])).rows[0].count;
  }
}

describe.for([
  ['memory', {}],
  ['Redis', { store: keyvStore(keyv), timeout: '30s' }],
] as const)('with PostgreSQL and %s', async ([, options]) => {
  const context = new ApplicationContext();
  enableCaching(context, options);
  enableTransactions(context, DB, { adapter: () => pgAdapter(pool) });
  context.registerBean(Stock, { inject: [DB] });
  await context.refresh();
  afterAll(() => context.close());
  const stock = context.getBean(Stock);
  const manager = context.getBean(TransactionManager);
  const outside = () => manager.run({ propagation: 'NOT_SUPPORTED' }, () => stock.count());

  beforeEach(async () => {
    await database.query('update stock set count = 0');
    await stock.add(0);
    stock.loads = 0;
  });

  test('a row that is not committed reaches nobody else, and the commit shows it', async () => {
    await manager.run({}, async () => {
      await stock.add(5);
      expect([await stock.count(), await outside(), await stock.count()]).toEqual([5, 0, 5]);
    });
    expect(await stock.count()).toBe(5);
  });

  test('a row that a savepoint or a rollback undoes is not cached', async () => {
    await manager.run({}, async (outer) => {
      await stock.add(1);
      await manager.run({ propagation: 'NESTED' }, async (inner) => {
        await stock.add(10);
        expect(await stock.count()).toBe(11);
        inner.setRollbackOnly();
      });
      expect(await stock.count()).toBe(1);
      outer.setRollbackOnly();
    });
    expect(await stock.count()).toBe(0);
  });

  test('a transaction that read an old snapshot does not cache it', async () => {
    await manager.run({ isolation: 'REPEATABLE_READ' }, async () => {
      await manager.client.query('select from stock');
      await manager.run({ propagation: 'REQUIRES_NEW' }, () => stock.add(1));
      expect(await stock.count()).toBe(0);
    });
    expect(await stock.count()).toBe(1);
  });

  test('among readers in and out of transactions, a writer always reads its own commit', async () => {
    let isDone = false;
    const readers = [() => stock.count(), () => manager.run({}, () => stock.count())].map(
      async (read) => {
        while (!isDone) await read().then(() => new Promise(setImmediate));
      },
    );
    try {
      for (let round = 0; round < 40; round++) {
        const written = await manager.run({}, () => stock.add(1));
        expect(await stock.count()).toBe(written);
      }
    } finally {
      isDone = true;
      await Promise.all(readers);
    }
  });
});

import { AsyncLocalStorage } from 'node:async_hooks';
import { TransactionManager } from '@vernal/tx';
import { drizzleAdapter } from '@vernal/tx/drizzle';
import { knexAdapter } from '@vernal/tx/knex';
import { kyselyAdapter } from '@vernal/tx/kysely';
import { pgAdapter, type PgClient } from '@vernal/tx/pg';
import { prismaAdapter } from '@vernal/tx/prisma';
import { typeormAdapter } from '@vernal/tx/typeorm';
import { drizzle } from 'drizzle-orm/node-postgres';
import createKnex from 'knex';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import { describe, expect, it, vi } from 'vitest';
import { errorOf, useSubject } from './fault-suite.js';
import { itemsDatabase } from './on-postgres.js';
import { Item, openDrizzle, openKnex, openKysely, openPg, openTypeorm } from './subjects.js';

const { url, opener, runFaultSuites } = await itemsDatabase();

runFaultSuites('pg', openPg);
runFaultSuites('Kysely', openKysely);
runFaultSuites('Drizzle', openDrizzle);
runFaultSuites('Knex', openKnex);
runFaultSuites('TypeORM', openTypeorm);

describe('pg', () => {
  const on = useSubject(opener(openPg));

  it('never has two queries on one connection', async () => {
    const query = vi.spyOn(pg.Client.prototype, 'query');
    await on.manager.run(async () => {
      query.mockClear();
      const writes = [1, 2, 3].map(on.insert);
      expect(query).toHaveBeenCalledOnce();
      await Promise.all(writes);
    });
    query.mockRestore();
    expect(await on.subject.ids()).toEqual([1, 2, 3]);
  });

  it("calls a callback in its caller's transaction and async context", async () => {
    const request = new AsyncLocalStorage<string>();
    const db = on.manager.client;
    await db.query('select 1');
    const seen = await request.run('mine', () =>
      on.manager.run((status) => {
        status.setRollbackOnly();
        return new Promise((resolve) =>
          db.query('insert into items values ($1)', [1], () =>
            db.query('insert into items values (2)', (error, { rowCount }) =>
              resolve([error, rowCount, request.getStore()]),
            ),
          ),
        );
      }),
    );
    expect(seen).toEqual([null, 1, 'mine']);
    expect(await on.subject.ids()).toEqual([]);
  });

  it('takes a query object, more than once', async () => {
    class Insert {
      values = [1];
      get text() {
        return 'insert into items select coalesce(max(id), 0) + $1 from items';
      }
    }
    const insert = new Insert();
    const send = () => on.manager.client.query(insert);
    await on.manager.run(() => send().then(send)).then(send);
    expect(await on.subject.ids()).toEqual([1, 2, 3]);
  });

  it('revokes a method that was taken in the transaction', async () => {
    let query!: PgClient['query'];
    await on.manager.run(() => void ({ query } = on.manager.client));
    await expect(query('insert into items values (1)')).rejects.toThrow(/has ended/);
    const error = await new Promise((resolve) => query('insert into items values (2)', resolve));
    expect(error).toMatchObject({ code: 'ILLEGAL_TRANSACTION_STATE' });
    expect(await on.subject.ids()).toEqual([]);
  });

  it('fails the commit after a statement that nobody awaited has failed', async () => {
    const run = on.manager.run(() => void [1, 1].map((id) => errorOf(() => on.insert(id))));
    await expect(run).rejects.toMatchObject({
      code: 'UNEXPECTED_ROLLBACK',
      cause: { code: '23505' },
    });
  });

  it('keeps a shorter statement_timeout of the pool', async () => {
    const pool = new pg.Pool({ connectionString: url, statement_timeout: 20_000 });
    const manager = new TransactionManager(pgAdapter(pool));
    const limitUnder = async (timeout: string) =>
      (await manager.run({ timeout }, () => manager.client.query('show statement_timeout'))).rows;
    expect(await limitUnder('1m')).toEqual([{ statement_timeout: '20s' }]);
    expect(await limitUnder('15s')).toEqual([{ statement_timeout: '15s' }]);
    await pool.end();
  });

  it('refuses BEGIN on the pool, and a cursor', async () => {
    await expect(on.manager.client.query('begin')).rejects.toThrow(/manager\.run/);
    const cursor = { submit() {} };
    await expect(on.manager.run(() => on.manager.client.query(cursor))).rejects.toThrow(/FETCH/);
  });
});

describe('Kysely', () => {
  const on = useSubject(opener(openKysely));

  it('has its function helpers, and a derived schema', async () => {
    const db = on.manager.derive((db) => db.withSchema('public'));
    const row = await on.manager.run(async () => {
      await on.insert(7);
      return db.selectFrom('items').select(db.fn.max('id').as('max')).executeTakeFirst();
    });
    expect(row).toEqual({ max: 7 });
  });

  it('refuses a function that ignores the pool it is given, and so would autocommit', async () => {
    const pool = new pg.Pool({ connectionString: url, max: 1 });
    const create = () => new Kysely({ dialect: new PostgresDialect({ pool }) });
    const work = vi.fn();
    const run = new TransactionManager(kyselyAdapter(pool, create)).run(work);
    await expect(run).rejects.toThrow(/on the pool that it is given/);
    expect(work).not.toHaveBeenCalled();
    await pool.end();
  });
});

describe('Drizzle', () => {
  const on = useSubject(opener(openDrizzle));

  it('runs relational queries in the transaction', async () => {
    const rows = await on.manager.run(async () => {
      await on.insert(7);
      return on.manager.client.query.items.findMany();
    });
    expect(rows).toEqual([{ id: 7 }]);
  });
});

describe('Knex', () => {
  it("keeps the instance's settings and listeners", async () => {
    const postProcessResponse = (rows: unknown) => ({ processed: rows });
    const knex = createKnex({ client: 'pg', connection: url, postProcessResponse });
    const heard: string[] = [];
    knex.on('query', ({ sql }) => heard.push(sql));
    const manager = new TransactionManager(knexAdapter(knex));
    const select = () => manager.client.select(manager.client.raw('1 as one'));
    expect(await manager.run(select)).toEqual({ processed: [{ one: 1 }] });
    await manager.run(select);
    expect(heard).toEqual(['select 1 as one', 'select 1 as one']);
    await knex.destroy();
  });
});

describe('TypeORM', () => {
  const on = useSubject(opener(openTypeorm));

  it('saves through a derived repository in whichever transaction is current', async () => {
    const items = on.manager.derive((db) => db.getRepository(Item));
    await on.manager.run(() => items.save({ id: 1 }));
    await on.manager.run((status) => (status.setRollbackOnly(), items.save({ id: 2 })));
    await items.save({ id: 3 });
    expect(await on.subject.ids()).toEqual([1, 3]);
  });

  it("tells subscribers, whose writes take turns like anybody's", async () => {
    const afterTransactionCommit = vi.fn();
    on.manager.client.dataSource.subscribers.push({
      afterInsert: ({ manager }) => manager.query('insert into items values (2)'),
      afterTransactionCommit,
    });
    await on.manager.run(() => on.manager.client.save(Item, { id: 1 }));
    expect(afterTransactionCommit).toHaveBeenCalledOnce();
    expect(await on.subject.ids()).toEqual([1, 2]);
  });
});

it.each<[string, () => unknown, RegExp]>([
  ['a single pg client', () => pgAdapter(new pg.Client(url) as never), /needs a Pool/],
  ['Drizzle on a single client', () => drizzleAdapter(drizzle(new pg.Client(url))), /needs a Pool/],
  ['a Kysely with no pool', () => kyselyAdapter({} as never, undefined as never), /Write kysely/],
  ['Knex for MySQL', () => knexAdapter(createKnex({ client: 'mysql' })), /client: 'pg'/],
  ['no data source', () => typeormAdapter(undefined as never), /'postgres'/],
  ['no Prisma client', () => prismaAdapter({} as never), /PrismaClient/],
])('refuses %s', (_, create, message) => expect(create).toThrow(message));

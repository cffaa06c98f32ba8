// A query of postgres.js is a subclass of Promise that starts only when its own `then` is called.
import { EventListener, PostConstruct, PreDestroy, Service, token } from '@vernal/context';
import postgres from 'postgres';
import { beforeEach, expect, test } from 'vitest';
import { freshDatabase } from '../support/index.js';
import { createContext, naming, startWith } from './support.js';

const database = await freshDatabase();
await database.query('create table log (id serial, entry text)');
beforeEach(async () => void (await database.query('truncate log')));

const entries = async () =>
  (await database.query('select entry from log order by id')).map(({ entry }) => entry);

const SQL = token<postgres.Sql>('Sql');

function contextWithSql() {
  const context = createContext();
  context.registerBean(SQL, { factory: () => postgres(database.url), destroyMethod: 'end' });
  return context;
}

test.for(naming('end'))(
  'the client, a function, is a bean that is ended: %j',
  async (declaration) => {
    const { context, bean: sql } = await startWith(declaration, () => postgres(database.url));
    expect(await sql`select 1 as one`).toEqual([{ one: 1 }]);
    await context.close();
    await expect(sql`select 1`).rejects.toMatchObject({ code: 'CONNECTION_ENDED' });
  },
);

test("a factory's query gives its rows as the bean", async () => {
  const ROWS = token<readonly object[]>('Rows');
  const context = contextWithSql();
  context.registerBean(ROWS, { inject: [SQL], factory: (sql) => sql`select 1 as one` });
  await context.refresh();
  expect(context.getBean(ROWS)).toEqual([{ one: 1 }]);
});

test('the queries of an init method, a listener and a destroy method are each awaited', async () => {
  class OrderPlaced {}

  @Service({ inject: [SQL] })
  class Journal {
    constructor(private readonly sql: postgres.Sql) {}

    @PostConstruct() open() {
      return this.sql`insert into log (entry) values ('opened')`;
    }

    @EventListener(OrderPlaced) record() {
      return this.sql`insert into log (entry) values ('placed')`;
    }

    @PreDestroy() shut() {
      return this.sql`insert into log (entry) values ('shut')`;
    }
  }

  const context = contextWithSql();
  context.register(Journal);
  await context.refresh();
  expect(await entries()).toEqual(['opened']);
  await context.publishEvent(new OrderPlaced());
  expect(await entries()).toEqual(['opened', 'placed']);
  await context.close();
  expect(await entries()).toEqual(['opened', 'placed', 'shut']);
});

test("a factory's query that fails, fails the refresh", async () => {
  const context = contextWithSql();
  context.registerBean(token('Rows'), {
    inject: [SQL],
    factory: (sql) => sql`select from nowhere`,
  });
  await expect(context.refresh()).rejects.toThrow('relation "nowhere" does not exist');
});

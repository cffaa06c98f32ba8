import { token } from '@vernal/context';
import pg from 'pg';
import { expect, test } from 'vitest';
import { freshDatabase } from '../support/index.js';
import { createContext, INFERRED, naming, startWith } from './support.js';

const database = await freshDatabase();
const createPool = () => new pg.Pool({ connectionString: database.url, max: 2 });

async function connections(): Promise<number> {
  const others = 'datname = current_database() and pid <> pg_backend_pid()';
  const clients = `select from pg_stat_activity where backend_type = 'client backend' and ${others}`;
  return (await database.query(clients)).length;
}

const expectNoConnection = () => expect.poll(connections, { timeout: 30_000 }).toBe(0);

test.for(naming('end'))('a pool is ended, after its query in flight: %j', async (declaration) => {
  const { context, bean } = await startWith(declaration, createPool);
  const client = await bean.connect();
  const inFlight = client.query('select 1 as one, pg_sleep(0.05)').finally(() => client.release());
  await context.close();
  expect(bean.ended).toBe(true);
  expect((await inFlight).rows).toMatchObject([{ one: 1 }]);
  await expectNoConnection();
});

test('`end` is not inferred, since on other objects it means something else', async () => {
  const { context, bean } = await startWith(INFERRED, createPool);
  await context.close();
  expect((await bean.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  await bean.end();
});

test('a client connects in its init method, and ends in its destroy method', async () => {
  const context = createContext();
  context.registerBean(pg.Client, {
    factory: () => new pg.Client(database.url),
    initMethod: 'connect',
    destroyMethod: 'end',
  });
  await context.refresh();
  expect((await context.getBean(pg.Client).query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  await context.close();
  await expectNoConnection();
});

test.for(naming('end'))('a client may be ended already: %j', async (declaration) => {
  const { context, bean } = await startWith(declaration, async () => {
    const client = new pg.Client(database.url);
    await client.connect();
    return client;
  });
  await bean.end();
  await expect(context.close()).resolves.toBeUndefined();
});

test('each request has a client of its own, which goes back to the pool', async () => {
  const CLIENT = token<pg.PoolClient>('Client');
  const context = createContext();
  context.registerBean(pg.Pool, { factory: createPool, destroyMethod: 'end' });
  context.registerBean(CLIENT, {
    scope: 'request',
    inject: [pg.Pool],
    factory: (pool) => pool.connect(),
    destroyMethod: 'release',
  });
  await context.refresh();

  const users = Array.from({ length: 10 }, (_, index) => `user ${index}`);
  const seen = users.map((user) =>
    context.runInScope('request', async () => {
      const client = await context.getBeanAsync(CLIENT);
      await client.query("select set_config('shop.user', $1, false)", [user]);
      const { rows } = await context.getBean(CLIENT).query("select current_setting('shop.user')");
      return rows[0].current_setting;
    }),
  );
  expect(await Promise.all(seen)).toEqual(users);
  expect(context.getBean(pg.Pool)).toMatchObject({ totalCount: 2, idleCount: 2 });
});

test('a start that fails ends the pool', async () => {
  const pool = createPool();
  const context = createContext();
  context.registerBean(pg.Pool, { factory: () => pool, destroyMethod: 'end' });
  context.registerBean(token('Report'), {
    inject: [pg.Pool],
    factory: (pool) => pool.query('select from nowhere'),
  });
  await expect(context.refresh()).rejects.toThrow('relation "nowhere" does not exist');
  expect(pool.ended).toBe(true);
  await expectNoConnection();
});

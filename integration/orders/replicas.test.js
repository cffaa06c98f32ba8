// Two processes of the built example, on one PostgreSQL and one Redis.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Redis } from 'ioredis';
import pg from 'pg';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { freshDatabase, ownRedis } from '../support/index.js';

const MAIN = join(import.meta.dirname, '../../examples/orders/dist/main.js');
const database = await freshDatabase();
const redis = await ownRedis();
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

const children = [];
afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

async function startReplica() {
  const child = spawn(process.execPath, [MAIN, '--serve', '--unpaid.check-every=200ms'], {
    env: { DATABASE_URL: database.url, REDIS_URL: redis.url },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  children.push(child);
  const ended = once(child, 'close');
  const logged = [];
  const url = await new Promise((resolve, reject) => {
    void ended.then(([code]) => reject(new Error(`The replica exited with ${code}.`)));
    createInterface(child.stdout).on('line', (line) => {
      if (line.startsWith('{')) logged.push(JSON.parse(line));
      else resolve(/http:[/\d.:]+\d/.exec(line)[0]);
    });
  });
  const send = async (path, init) => {
    const headers = { 'content-type': 'application/json', 'x-user': 'ann' };
    const response = await fetch(url + path, { headers, ...init });
    return { status: response.status, body: await response.json() };
  };
  return {
    child,
    ended,
    logged,
    send,
    order: (sku, quantity, more) =>
      send('/orders', { method: 'POST', body: JSON.stringify({ sku, quantity, ...more }) }),
    stock: async (sku) => (await send('/products')).body.find((it) => it.sku === sku).stock,
  };
}

let one, other;
beforeAll(async () => {
  [one, other] = await Promise.all([startReplica(), startReplica()]);
});

it('both start on an empty database, and are ready', async () => {
  const ready = { status: 200, body: { status: 'UP', checks: { db: { status: 'UP' } } } };
  for (const replica of [one, other]) {
    await eventually(async () => expect(await replica.send('/health/ready')).toEqual(ready));
  }
});

it('share the cached catalogue, which an order on either evicts', async () => {
  const client = new Redis(redis.url);
  onTestFinished(() => client.disconnect());
  // Only the cache can give the old figure once the table has changed behind its back. A replica
  // that is slow to connect passes Redis over at first, so each attempt starts afresh.
  await eventually(async () => {
    await client.flushall();
    await database.query("update products set stock = 100 where sku = 'tea'");
    expect(await one.stock('tea')).toBe(100);
    await database.query("update products set stock = 50 where sku = 'tea'");
    expect(await other.stock('tea')).toBe(100);
  });
  expect((await other.order('tea', 1)).status).toBe(201);
  await eventually(async () => expect(await one.stock('tea')).toBe(49));
});

it('sell no more than there is, and send a receipt for each order that is kept', async () => {
  expect((await one.order('samovar', 2)).status).toBe(402);
  expect((await one.order('samovar', 2 ** 40)).status).toBe(409);
  const answers = await Promise.all(
    Array.from({ length: 10 }, (_, index) => (index % 2 ? one : other).order('samovar', 1)),
  );
  const statuses = answers.map(({ status }) => status).sort();
  expect(statuses).toEqual([...Array(3).fill(201), ...Array(7).fill(409)]);
  const sql = "select text from orders left join receipts on id = order_id where sku = 'samovar'";
  expect(await database.query(sql)).toEqual(
    Array(3).fill({ text: expect.stringMatching(/^ann paid 42000/) }),
  );
});

it('take one payment for an order that is paid on both at once', async () => {
  const { id } = (await one.order('tea', 1, { payLater: true })).body;
  const answers = await Promise.all(
    [one, other].map((replica) => replica.send(`/orders/${id}/payment`, { method: 'POST' })),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
});

it('cancel each old unpaid order once, and give its stock back', async () => {
  const ids = [];
  for (const replica of [one, other, one]) {
    ids.push((await replica.order('teapot', 2, { payLater: true })).body.id);
  }
  await eventually(async () => expect(await other.stock('teapot')).toBe(14));
  await database.query('update orders set placed_at = 0');
  const cancelled = () =>
    [...one.logged, ...other.logged].filter(({ msg }) => msg === 'Cancelled an unpaid order');
  await eventually(() => expect(cancelled().map(({ orderId }) => orderId)).toEqual(ids));
  for (const line of cancelled()) expect(line.runId).toEqual(expect.any(String));
  for (const replica of [one, other]) {
    await eventually(async () => expect(await replica.stock('teapot')).toBe(20));
  }
});

it('go on serving, and stay ready, while Redis is down', async () => {
  await redis.stop();
  expect((await one.order('teapot', 1)).status).toBe(201);
  expect(await other.stock('teapot')).toBe(19);
  await eventually(async () => expect((await other.send('/health/ready')).status).toBe(200));
});

it('lose no order when one is told to stop in mid-request', async () => {
  const blocker = new pg.Client(database.url);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query("begin; select from products where sku = 'teapot' for update");
  const answer = one.order('teapot', 1);
  const waiting = `select from pg_stat_activity where datname = current_database()
                   and wait_event_type = 'Lock' and query like 'UPDATE products%'`;
  await eventually(async () => expect(await database.query(waiting)).toHaveLength(1));

  one.child.kill('SIGTERM');
  await eventually(() => expect(one.send('/health/live')).rejects.toThrow());
  await blocker.query('commit');
  const { status, body } = await answer;
  expect(status).toBe(201);
  expect(await one.ended).toEqual([143, null]);
  expect((await other.send('/orders')).body).toContainEqual(body);
  expect(await database.query('select from receipts where order_id = $1', [body.id])).toHaveLength(
    1,
  );
  expect([...one.logged, ...other.logged].filter(({ level }) => level >= 50)).toEqual([]);
});

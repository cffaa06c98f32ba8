import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { TransactionManager } from '@vernal/tx';
import { HttpServer } from '@vernal/web';
import { pino } from 'pino';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import createApplication from '../src/application.js';
import { DATABASE } from '../src/data/database.js';
import { SqliteFile } from '../src/data/sqlite.js';
import { Store } from '../src/data/store.js';
import { ROOT_LOG } from '../src/log.js';
import { Orders } from '../src/shop/orders.js';
import { PAYMENTS } from '../src/shop/payments.js';

async function openShop({ args = [], payments } = {}) {
  const context = createApplication({ args, env: {} });
  onTestFinished(() => context.close());
  const logged = [];
  context.override(ROOT_LOG, pino({}, { write: (line) => logged.push(JSON.parse(line)) }));
  if (payments) context.override(PAYMENTS, payments);
  await context.refresh();
  const { url } = context.getBean(HttpServer);
  const database = context.getBean(DATABASE);
  const send = async (path, { user = 'ann', type = 'application/json', ...init } = {}) => {
    const headers = { 'content-type': type, 'x-user': user };
    const response = await fetch(url + path, { headers, ...init });
    return { status: response.status, body: await response.json() };
  };
  return {
    context,
    url,
    database,
    logged,
    send,
    order: (sku, quantity, user) =>
      send('/orders', { method: 'POST', body: JSON.stringify({ sku, quantity }), user }),
    reserve: (sku, quantity) =>
      send('/orders', { method: 'POST', body: JSON.stringify({ sku, quantity, payLater: true }) }),
    pay: (id, user) => send(`/orders/${id}/payment`, { method: 'POST', user }),
    stock: async (sku) => (await send('/products')).body.find((it) => it.sku === sku).stock,
    rows: (table) => database.query(`SELECT * FROM ${table}`),
  };
}

const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });

describe('an order', () => {
  it('is paid, kept with its receipt, and shown only to its customer', async () => {
    const shop = await openShop();
    const paid = {
      id: 1,
      customer: 'ann',
      sku: 'tea',
      quantity: 2,
      total: 900,
      status: 'paid',
      payment: 'card-1',
    };
    expect(await shop.order('tea', 2)).toEqual({ status: 201, body: paid });
    expect((await shop.send('/orders')).body).toEqual([paid]);
    expect((await shop.send('/orders', { user: 'bob' })).body).toEqual([]);
    expect(await shop.stock('tea')).toBe(98);
    expect(await shop.rows('receipts')).toEqual([{ order_id: 1, text: 'ann paid 900 (card-1)' }]);
  });

  it('whose payment is declined leaves nothing behind', async () => {
    const shop = await openShop();
    expect((await shop.order('samovar', 2)).status).toBe(402);
    expect(await shop.rows('orders')).toEqual([]);
    expect(await shop.stock('samovar')).toBe(3);
  });

  it('commits or rolls back on its own, for its own user, among concurrent ones', async () => {
    const shop = await openShop();
    const users = Array.from({ length: 12 }, (_, index) => `user${index}`);
    const answers = await Promise.all(
      users.map((user, index) => shop.order(index % 2 ? 'samovar' : 'tea', 2, user)),
    );
    expect(answers.map(({ status }) => status)).toEqual(users.map((_, at) => (at % 2 ? 402 : 201)));
    const buyers = users.filter((_, index) => index % 2 === 0);
    expect(answers.flatMap(({ body }) => body.customer ?? [])).toEqual(buyers);
    expect((await shop.rows('orders')).map((it) => it.customer).sort()).toEqual(buyers.sort());
    expect([await shop.stock('tea'), await shop.stock('samovar')]).toEqual([88, 3]);
  });

  it('never takes stock that a concurrent one has taken', async () => {
    const shop = await openShop();
    const answers = await Promise.all(Array.from({ length: 5 }, () => shop.order('samovar', 1)));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 201, 409, 409]);
  });
});

describe('an order that is to be paid later', () => {
  it('holds its stock, and is paid once, by its own customer', async () => {
    const shop = await openShop();
    expect((await shop.reserve('tea', 2)).body).toMatchObject({ status: 'unpaid', payment: null });
    expect([await shop.stock('tea'), await shop.rows('receipts')]).toEqual([98, []]);
    expect((await shop.pay(1, 'bob')).status).toBe(404);
    const answers = await Promise.all([shop.pay(1), shop.pay(1)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await shop.rows('receipts')).toHaveLength(1);
    for (const id of ['one', '99999999999', '%ff']) expect((await shop.pay(id)).status).toBe(400);
  });

  it('is cancelled by the job once it is old, which gives its stock back', async () => {
    const shop = await openShop({ args: ['--unpaid.check-every=20ms'] });
    await shop.order('tea', 1);
    await shop.reserve('tea', 2);
    await shop.reserve('tea', 4);
    expect(await shop.stock('tea')).toBe(93);
    await shop.database.query('UPDATE orders SET placed_at = 0 WHERE id < 3');
    const line = { msg: 'Cancelled an unpaid order', orderId: 2, runId: expect.any(String) };
    await eventually(() => expect(shop.logged).toContainEqual(expect.objectContaining(line)));
    const statuses = (await shop.send('/orders')).body.map(({ status }) => status);
    expect(statuses).toEqual(['paid', 'cancelled', 'unpaid']);
    expect(await shop.stock('tea')).toBe(95);
    expect((await shop.pay(2)).body).toEqual({ error: 'Order 2 has been cancelled.' });
  });
});

describe('a receipt', () => {
  it('is sent only after the commit', async () => {
    const { context, reserve } = await openShop();
    await reserve('tea', 1);
    const send = vi.spyOn(context.getBean(Store), 'addReceipt');
    const pay = (then) =>
      context.runInScope('request', () =>
        context.getBean(TransactionManager).run({}, async (status) => {
          await context.getBean(Orders).markPaid(1, 'cash');
          expect(send).not.toHaveBeenCalled();
          then?.(status);
        }),
      );
    await pay((status) => status.setRollbackOnly());
    await pay();
    expect(send.mock.calls).toEqual([[1, 'ann paid 450 (cash)']]);
  });

  it('that fails leaves the order standing', async () => {
    const shop = await openShop({ args: ['--log.level=silent'] });
    await shop.database.query('DROP TABLE receipts');
    expect((await shop.order('tea', 1)).status).toBe(201);
    expect(await shop.rows('orders')).toMatchObject([{ status: 'paid' }]);
  });
});

it('caches the catalogue until an order is committed', async () => {
  const shop = await openShop();
  expect(await shop.stock('tea')).toBe(100);
  await shop.database.query("UPDATE products SET stock = 50 WHERE sku = 'tea'");
  expect((await shop.order('samovar', 2)).status).toBe(402);
  expect(await shop.stock('tea')).toBe(100);
  await shop.order('tea', 1);
  expect(await shop.stock('tea')).toBe(49);
});

it('marks each line of the log with its own request’s id', async () => {
  const shop = await openShop();
  const headers = { 'content-type': 'application/json' };
  const init = { method: 'POST', headers, body: '{"sku":"tea","quantity":1}' };
  for (const response of await Promise.all(
    [1, 2, 3].map(() => fetch(`${shop.url}/orders`, init)),
  )) {
    const [{ id }, requestId] = [await response.json(), response.headers.get('x-request-id')];
    await eventually(() =>
      expect(shop.logged.filter((line) => line.requestId === requestId)).toMatchObject([
        { msg: 'Sent a receipt', orderId: id },
        { msg: 'Answered', method: 'POST', path: '/orders', status: 201 },
      ]),
    );
  }
});

it('is ready while its database answers, and alive in any case', async () => {
  const shop = await openShop({ args: ['--log.level=silent'] });
  const up = { status: 'UP', checks: { db: { status: 'UP' } } };
  expect(await shop.send('/health/ready')).toEqual({ status: 200, body: up });
  vi.spyOn(shop.database, 'query').mockRejectedValue(new Error('The disk is gone.'));
  const down = { status: 'DOWN', checks: { db: { status: 'DOWN' } } };
  expect(await shop.send('/health/ready')).toEqual({ status: 503, body: down });
  expect((await shop.send('/health/live')).status).toBe(200);
});

it.for([{}, { DATABASE_URL: 'postgres://127.0.0.1/shop', REDIS_URL: 'redis://127.0.0.1' }])(
  'has no fault or warning in its wiring, with the variables %o',
  async (env) => {
    expect(await createApplication({ args: [], env }).validate()).toEqual([]);
  },
);

it('answers a bad request with a 400 that says why', async () => {
  const shop = await openShop();
  const reasons = [
    [{ body: '{"sku":"tea","quantity":0}' }, /^quantity: Too small/],
    [{ body: '{"quantity":1.5}' }, /^sku: .*; quantity: /],
    [{ body: '{"sku":"tea","quantity":1,"price":0}' }, /Unrecognized key: "price"/],
    [{ body: `{"sku":"earl's","quantity":1}` }, /^There is no product 'earl's'/],
    [{ body: '{"sku":"tea\\u0000pot","quantity":1}' }, /^sku: Control characters/],
    [{ body: '{"sku":' }, /^The body cannot be read/],
    [{ body: 'sku=tea', type: 'text/plain' }, /application\/json/],
  ];
  for (const [request, reason] of reasons) {
    const answer = await shop.send('/orders', { method: 'POST', ...request });
    expect(answer).toEqual({ status: 400, body: { error: expect.stringMatching(reason) } });
  }
  expect((await shop.send('/order')).status).toBe(404);
});

describe('payments', () => {
  it('are by invoice, with a higher limit, under the wholesale profile', async () => {
    const shop = await openShop({ args: ['--vernal.profiles.active=wholesale'] });
    expect((await shop.order('samovar', 2)).body.payment).toBe('invoice-1');
  });

  it('can be overridden, and then the real class is never built', async () => {
    const args = ['--payments.limit=none'];
    await expect(openShop({ args })).rejects.toThrow(/#limit/);
    const payments = { collect: async ({ total }) => `test-${total}` };
    const shop = await openShop({ args, payments });
    expect((await shop.order('samovar', 2)).body.payment).toBe('test-84000');
  });

  it('that break give a 500, and a rollback', async () => {
    const fault = new Error('The network is down.');
    const shop = await openShop({ payments: { collect: () => Promise.reject(fault) } });
    expect((await shop.order('tea', 1)).status).toBe(500);
    expect(shop.logged[0]).toMatchObject({ level: 50, err: { message: fault.message } });
    expect(await shop.stock('tea')).toBe(100);
  });
});

describe('the database', () => {
  it('is removed at the end if it was temporary', async () => {
    const { context } = await openShop();
    const { path } = context.getBean(SqliteFile);
    expect(existsSync(path)).toBe(true);
    await context.close();
    expect(existsSync(dirname(path))).toBe(false);
  });

  it('outlasts the application if a file is configured', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'orders-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const args = [`--database.file=${join(folder, 'shop.db')}`];
    const first = await openShop({ args });
    await first.order('tea', 1);
    await first.context.close();
    expect(await (await openShop({ args })).stock('tea')).toBe(99);
  });
});

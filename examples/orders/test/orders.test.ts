import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import createApplication from '../src/application.js';
import { Database } from '../src/data/database.js';
import { PAYMENTS } from '../src/shop/payments.js';
import { HttpServer } from '../src/web/http-server.js';

async function openShop({ args = [], payments } = {}) {
  const context = createApplication({ args, env: {} });
  onTestFinished(() => context.close());
  if (payments) context.override(PAYMENTS, payments);
  await context.refresh();
  const { url } = context.getBean(HttpServer);
  const database = context.getBean(Database);
  const send = async (path, { user = 'ann', type = 'application/json', ...init } = {}) => {
    const headers = { 'content-type': type, 'x-user': user };
    const response = await fetch(url + path, { headers, ...init });
    return { status: response.status, body: await response.json() };
  };
  return {
    context,
    database,
    send,
    order: (sku, quantity, user) =>
      send('/orders', { method: 'POST', body: JSON.stringify({ sku, quantity }), user }),
    stock: async (sku) => (await send('/products')).body.find((it) => it.sku === sku).stock,
    rows: (table) => database.transaction(() => database.query(`SELECT * FROM ${table}`)),
  };
}

describe('an order', () => {
  it('is paid, kept with its receipt, and shown only to its customer', async () => {
    const shop = await openShop();
    const paid = { id: 1, customer: 'ann', sku: 'tea', quantity: 2, total: 900, payment: 'card-1' };
    expect(await shop.order('tea', 2)).toEqual({ status: 201, body: paid });
    expect((await shop.send('/orders')).body).toEqual([paid]);
    expect((await shop.send('/orders', { user: 'bob' })).body).toEqual([]);
    expect(await shop.stock('tea')).toBe(98);
    expect(await shop.rows('receipts')).toEqual([{ orderId: 1, text: 'ann paid 900 (card-1)' }]);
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
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const fault = new Error('The network is down.');
    const shop = await openShop({ payments: { collect: () => Promise.reject(fault) } });
    expect((await shop.order('tea', 1)).status).toBe(500);
    expect(log).toHaveBeenCalledWith(fault);
    expect(await shop.stock('tea')).toBe(100);
  });
});

describe('the database', () => {
  it('is removed at the end if it was temporary', async () => {
    const { context, database } = await openShop();
    expect(existsSync(database.file)).toBe(true);
    await context.close();
    expect(existsSync(dirname(database.file))).toBe(false);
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

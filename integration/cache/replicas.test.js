import { fork } from 'node:child_process';
import { on, once } from 'node:events';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { freshDatabase, ownRedis } from '../support/index.js';

const db = await freshDatabase();
const redis = await ownRedis();
const children = [];
let one;
let two;

async function startReplica() {
  const options = { execArgv: [], serialization: 'advanced' };
  const child = fork(new URL('replica.js', import.meta.url), [db.url, redis.url], options);
  children.push(child);
  const logs = [];
  child.on('message', ({ log }) => log && logs.push(log));
  async function next(field) {
    for await (const [message] of on(child, 'message')) if (message[field]) return message[field];
  }
  await next('isReady');
  async function call(method, ...args) {
    child.send({ method, args });
    return (await next('result'))[0];
  }
  const title = async (id) => (await call('find', id)).title;
  return { child, logs, next, call, title };
}

/** Each replica warned once of the outage, and has the store back. */
async function expectRecovery(...replicas) {
  for (const { logs } of replicas) {
    await vi.waitUntil(() => logs.at(-1)?.startsWith('debug'), { timeout: 30_000 });
    expect(logs.splice(0).slice(0, -1)).toEqual([
      expect.stringMatching(/^warn The cache store failed/),
    ]);
  }
}

beforeAll(async () => {
  await db.query('create table books (id text primary key, title text)');
  [one, two] = await Promise.all([startReplica(), startReplica()]);
});

afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

test('what one process loads, the other finds, and Redis expires it', async () => {
  expect(await two.call('find', 'shared')).toEqual(await one.call('find', 'shared'));
  const client = new Redis(redis.url);
  onTestFinished(() => client.disconnect());
  const left = await client.pttl('shop::books/entry/shared');
  expect(Math.ceil(left / 600_000)).toBe(6);
});

test('keys that UTF-8 cannot tell apart do not meet', async () => {
  const loads = new Set();
  for (const id of ['\ud800', '\ud801', '\ufffd', '%d800'])
    loads.add((await one.call('find', id)).load);
  expect(loads.size).toBe(4);
});

test('a Date, a Map and a bigint come back as such', async () => {
  await one.call('put', 'typed', 'Emma');
  expect(await two.call('find', 'typed')).toEqual({
    title: 'Emma',
    added: new Date(5),
    stock: new Map([['Berlin', 2n ** 70n]]),
  });
});

test.for(['put', 'evict', 'clear'])(
  "one's %s reaches the other, even in mid-load",
  async (change) => {
    await one.call('put', change, 'first');
    expect(await two.title(change)).toBe('first');
    await one.call(change, change, 'second');
    expect(await two.title(change)).toBe('second');

    await one.call('evict', change, 'third');
    const slow = two.call('find', change, true);
    await two.next('isHolding');
    await one.call(change, change, 'fourth');
    two.child.send({});
    expect((await slow).title).toBe('third');
    expect([await two.title(change), await one.title(change)]).toEqual(['fourth', 'fourth']);
    expect([one.logs, two.logs]).toEqual([[], []]);
  },
);

test('both go on serving while Redis is stopped, as does one that starts then', async () => {
  await one.call('put', 'outage', 'before');
  await redis.stop();
  // Each waits out the time limit once, so they do that side by side.
  const [three] = await Promise.all([
    startReplica().then((replica) => replica.title('other').then(() => replica)),
    one.call('evict', 'outage', 'during'),
    two.title('other'),
  ]);
  for (const replica of [one, two, three]) {
    for (let count = 0; count < 20; count++) expect(await replica.title('outage')).toBe('during');
  }
  await redis.start();
  await expectRecovery(one, two, three);
  const loaded = await one.call('find', 'outage');
  expect([await two.call('find', 'outage'), await three.call('find', 'outage')]).toEqual([
    loaded,
    loaded,
  ]);
});

test('a Redis that hangs is passed over, and hears of the evictions when it is back', async () => {
  await one.call('put', 'x', 'before');
  await one.call('put', 'y', 'before');
  await redis.pause();
  await Promise.all([one.call('evict', 'x', 'during'), two.title('other')]);
  await one.call('put', 'y', 'during');
  expect([await two.title('x'), await two.title('y')]).toEqual(['during', 'during']);
  await redis.resume();
  await expectRecovery(one, two);
  expect([await two.title('x'), await two.title('y')]).toEqual(['during', 'during']);
});

test('a process exits by itself after a close, though Redis is stopped', async () => {
  await redis.stop();
  await one.title('x');
  one.child.disconnect();
  expect(await once(one.child, 'exit')).toEqual([0, null]);
});

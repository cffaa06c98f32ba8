import { createRequire } from 'node:module';
import { ApplicationContext, Component } from '@vernal/context';
import { Redis } from 'ioredis';
import { expect, test } from 'vitest';
import { freshDatabase, ownRedis } from './index.js';

const first = await freshDatabase();
const second = await freshDatabase();
const redis = await ownRedis();

test('a fresh database shares no table with another', async () => {
  await first.query('create table notes (id int)');
  expect(await first.query('select * from notes')).toEqual([]);
  await expect(second.query('select * from notes')).rejects.toThrow('does not exist');
});

test('a Redis of its own stops, and starts again at the same address', async () => {
  const { url } = redis;
  async function ping() {
    const client = new Redis(url, { retryStrategy: () => null }).on('error', () => {});
    return client.ping().finally(() => client.disconnect());
  }
  await redis.stop();
  await expect(ping()).rejects.toThrow('closed');
  await redis.start();
  expect(await ping()).toBe('PONG');
});

test('a package finds the same copy of a library as a test does', () => {
  const fromTest = createRequire(import.meta.url);
  const fromPackage = createRequire(fromTest.resolve('@vernal/context'));
  expect(fromPackage.resolve('pg')).toBe(fromTest.resolve('pg'));
});

test('standard decorators are compiled', async () => {
  @Component()
  class Clock {}
  const context = new ApplicationContext();
  context.register(Clock);
  await context.refresh();
  expect(context.getBean(Clock)).toBeInstanceOf(Clock);
  await context.close();
});

import { once } from 'node:events';
import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ownRedis } from '../support/index.js';
import { INFERRED, naming, startWith } from './support.js';

// A server of this file's own, since a wrong disposal would stop it.
const server = await ownRedis();

function connect(options = {}) {
  const client = new Redis(server.url, { retryStrategy: () => null, ...options });
  onTestFinished(() => client.disconnect());
  return client;
}

describe('an ioredis client', () => {
  test.for([INFERRED, ...naming('quit', 'disconnect')])(
    'is closed, and the server lives: %j',
    async (declaration) => {
      const { context, bean } = await startWith(declaration, connect);
      await bean.set('greeting', 'hello');
      const ended = once(bean, 'end');
      await context.close();
      await ended;
      expect(await connect().getdel('greeting')).toBe('hello');
    },
  );

  test('has its commands in flight answered before it closes', async () => {
    const { context, bean } = await startWith(INFERRED, connect);
    const replies = Promise.all(Array.from({ length: 100 }, () => bean.incr('count')));
    await context.close();
    expect((await replies).at(-1)).toBe(100);
  });

  test.for([INFERRED, ...naming('quit')])('may be closed already: %j', async (declaration) => {
    const { context, bean } = await startWith(declaration, connect);
    await Promise.all([once(bean, 'end'), bean.quit()]);
    await expect(context.close()).resolves.toBeUndefined();
  });

  test('may have been told to quit a moment before', async () => {
    const { context, bean } = await startWith(INFERRED, connect);
    await bean.quit();
    await expect(context.close()).resolves.toBeUndefined();
  });

  test('is closed while it subscribes', async () => {
    const { context, bean } = await startWith(INFERRED, connect);
    await bean.subscribe('news');
    await Promise.all([once(bean, 'end'), context.close()]);
    expect(await connect().publish('news', 'late')).toBe(0);
  });

  test('is left open by `destroyMethod: false`', async () => {
    const { context, bean } = await startWith({ by: '@Bean', destroyMethod: false }, connect);
    await context.close();
    expect(await bean.ping()).toBe('PONG');
  });
});

describe('a client of the package redis', () => {
  const open = () => createClient({ url: server.url }).connect();

  test.for([INFERRED, ...naming('close', 'quit', 'destroy')])(
    'is closed, and the server lives: %j',
    async (declaration) => {
      const { context, bean } = await startWith(declaration, open);
      await bean.set('greeting', 'hello');
      await context.close();
      expect(bean.isOpen).toBe(false);
      expect(await connect().getdel('greeting')).toBe('hello');
    },
  );
});

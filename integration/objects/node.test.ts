// Node's own resources as beans. Each closes once and with no error, also when it is closed already.
import { once, type EventEmitter } from 'node:events';
import { createReadStream, createWriteStream, mkdtempSync, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import http from 'node:http';
import net, { type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { INFERRED, naming, startWith, type Declaration } from './support.js';

/** With no destroy method, a resource is closed through its dispose symbol. */
const BY_SYMBOL: Declaration = { by: 'registerBean' };
const declaredWith = (...methods: string[]) => [INFERRED, BY_SYMBOL, ...naming(...methods)];

const LINES = Array.from({ length: 1000 }, (_, index) => `line ${index}\n`);
const newFile = () => join(mkdtempSync(join(tmpdir(), 'objects-')), 'file');

/** Lists each `close` and `error` of the resource. */
function watch(resource: EventEmitter): string[] {
  const events: string[] = [];
  resource.on('close', () => events.push('close'));
  resource.on('error', (error) => events.push(String(error)));
  return events;
}

const nextTurn = () => new Promise(setImmediate);

async function listening<Server extends net.Server>(server: Server): Promise<Server> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.listening && server.close()));
  return server;
}

const portOf = (server: net.Server) => (server.address() as AddressInfo).port;

describe.for(declaredWith('end', 'close'))('a write stream, %j', (declaration) => {
  test('has all of 1,000 lines in its file when the context has closed', async () => {
    const file = newFile();
    const { context, bean } = await startWith(declaration, () => createWriteStream(file));
    const events = watch(bean);
    for (const line of LINES) bean.write(line);
    await context.close();
    expect(readFileSync(file, 'utf8')).toBe(LINES.join(''));
    await nextTurn();
    expect(events).toEqual(['close']);
  });

  test('is flushed if its user has just ended it', async () => {
    const file = newFile();
    const { context, bean } = await startWith(declaration, () => createWriteStream(file));
    for (const line of LINES) bean.write(line);
    bean.end();
    await context.close();
    expect(readFileSync(file, 'utf8')).toBe(LINES.join(''));
  });

  test('may be closed already', async () => {
    const { context, bean } = await startWith(declaration, () => createWriteStream(newFile()));
    const events = watch(bean);
    await once(bean.end('last'), 'close');
    await context.close();
    await nextTurn();
    expect(events).toEqual(['close']);
  });
});

describe.for(declaredWith('close', 'destroy'))('a read stream, %j', (declaration) => {
  test.for(['unread', 'read to its end'])('closes once when it is %s', async (state) => {
    const { context, bean } = await startWith(declaration, () =>
      createReadStream(import.meta.filename),
    );
    const events = watch(bean);
    if (state !== 'unread') await Promise.all([text(bean), once(bean, 'close')]);
    await context.close();
    await nextTurn();
    expect(events).toEqual(['close']);
  });
});

describe.for(declaredWith('close'))('%j', (declaration) => {
  describe.for([
    ['an HTTP server', () => http.createServer()],
    ['a TCP server', () => net.createServer()],
  ] as const)('%s', ([, create]) => {
    test.for(['listening', 'closed already'])('closes once when it is %s', async (state) => {
      const { context, bean } = await startWith(declaration, () => listening<net.Server>(create()));
      const events = watch(bean);
      if (state !== 'listening') await once(bean.close(), 'close');
      await context.close();
      expect(bean.listening).toBe(false);
      await nextTurn();
      expect(events).toEqual(['close']);
    });

    test('may never have listened', async () => {
      const { context } = await startWith<net.Server>(declaration, create);
      await expect(context.close()).resolves.toBeUndefined();
    });
  });

  test('an HTTP server answers its request in flight before the context has closed', async () => {
    const { context, bean } = await startWith(declaration, () => listening(http.createServer()));
    const reply = fetch(`http://127.0.0.1:${portOf(bean)}/`, { headers: { connection: 'close' } });
    const [, response] = await once(bean, 'request');
    let isClosed = false;
    const closing = context.close().then(() => (isClosed = true));
    await expect.poll(() => bean.listening, { timeout: 30_000 }).toBe(false);
    expect(isClosed).toBe(false);
    response.end('done');
    expect(await (await reply).text()).toBe('done');
    await closing;
  });

  test.for(['open', 'closed already'])('a file handle closes once when it is %s', async (state) => {
    const { context, bean } = await startWith(declaration, () => open(newFile(), 'w'));
    const events = watch(bean as unknown as EventEmitter);
    if (state !== 'open') await bean.close();
    await context.close();
    expect([bean.fd, events]).toEqual([-1, ['close']]);
  });

  const sqlite = process.getBuiltinModule('node:sqlite');

  test.runIf(sqlite).for(['open', 'closed already'])(
    'node:sqlite closes when it is %s',
    async (state) => {
      const { context, bean } = await startWith(
        declaration,
        () => new sqlite.DatabaseSync(newFile()),
      );
      bean.exec('create table notes (text)');
      if (state !== 'open') bean.close();
      await context.close();
      expect(() => bean.exec('select 1')).toThrow('database is not open');
    },
  );
});

describe.for(declaredWith('end'))('a socket, %j', (declaration) => {
  async function connected(options?: net.ServerOpts) {
    const server = await listening(net.createServer(options));
    const [[peer], started] = await Promise.all([
      once(server, 'connection'),
      startWith(declaration, async () => {
        const socket = net.connect(portOf(server), '127.0.0.1');
        await once(socket, 'connect');
        return socket;
      }),
    ]);
    onTestFinished(() => void peer.destroy());
    return { ...started, peer: peer as net.Socket, events: watch(started.bean) };
  }

  test('delivers all of 1,000 lines, and closes once', async () => {
    const { context, bean, peer, events } = await connected();
    const received = text(peer);
    for (const line of LINES) bean.write(line);
    await context.close();
    expect(await received).toBe(LINES.join(''));
    await expect.poll(() => events, { timeout: 30_000 }).toEqual(['close']);
  });

  test('does not wait for a peer that keeps its own half open', async () => {
    const { context, bean } = await connected({ allowHalfOpen: true });
    await context.close();
    expect(bean.writableFinished).toBe(true);
  });

  test('may have been closed by its peer', async () => {
    const { context, bean, peer, events } = await connected();
    peer.end();
    await once(bean.resume(), 'close');
    await context.close();
    await nextTurn();
    expect(events).toEqual(['close']);
  });
});

// Node's own resources, and other libraries' clients, as beans that are closed.
import { createSocket } from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';
import { createReadStream, createWriteStream, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { open, opendir } from 'node:fs/promises';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { createGzip, gunzipSync } from 'node:zlib';
import { ApplicationContext } from '@vernal/context';
import { afterAll, describe, expect, it, vi } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vernal-'));
afterAll(() => rmSync(folder, { recursive: true }));

const LINES = 'entry\n'.repeat(1000);
const writeLines = (stream) => LINES.split(/(?<=\n)/).forEach((line) => stream.write(line));

async function contextOf(bean, destroyMethod) {
  const context = new ApplicationContext();
  context.registerBeanDefinition('resource', { factory: () => bean, destroyMethod });
  await context.refresh();
  return context;
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

describe.each([undefined, '(inferred)', 'end'])('with the destroy method %s', (destroyMethod) => {
  it('a file has every line when the close resolves', async () => {
    const file = join(folder, `${destroyMethod}.log`);
    const stream = createWriteStream(file);
    const context = await contextOf(stream, destroyMethod ?? 'close');
    writeLines(stream);
    await context.close();
    expect(readFileSync(file, 'utf8')).toBe(LINES);
    expect(stream.errored).toBe(null);
  });

  it('a transform has passed on all its output', async () => {
    const [gzip, chunks] = [createGzip(), []];
    gzip.on('data', (chunk) => chunks.push(chunk));
    const context = await contextOf(gzip, destroyMethod);
    writeLines(gzip);
    await context.close();
    expect(gunzipSync(Buffer.concat(chunks)).toString()).toBe(LINES);
  });

  it('a transform that nobody reads does not hold the close up', async () => {
    const stream = new PassThrough({ highWaterMark: 16 });
    const context = await contextOf(stream, destroyMethod);
    writeLines(stream);
    await context.close();
    expect(stream.destroyed).toBe(true);
  });

  it('a socket has sent all, though its peer stays open', async () => {
    const server = await listening(net.createServer({ allowHalfOpen: true }));
    const socket = net.connect(server.address().port, '127.0.0.1');
    const [peer] = await once(server, 'connection');
    const received = peer.toArray();
    const context = await contextOf(socket, destroyMethod);
    writeLines(socket);
    await context.close();
    expect(socket.closed).toBe(true);
    expect((await received).join('')).toBe(LINES);
    server.close();
  });

  it('a stream that is closed already is left alone', async () => {
    const stream = new PassThrough();
    await once(stream.destroy(), 'close');
    await (await contextOf(stream, destroyMethod)).close();
    expect(stream.errored).toBe(null);
  });
});

it('fails the close if what is buffered cannot be written', async () => {
  const stream = new Writable({ final: (done) => done(new Error('disk full')) });
  await expect((await contextOf(stream, 'end')).close()).rejects.toThrow('disk full');
});

const bound = async (socket) => (await once(socket.bind(0, '127.0.0.1'), 'listening'), socket);

describe.each([
  ['an HTTP server', () => listening(http.createServer())],
  ['an HTTP/2 server', () => listening(http2.createServer())],
  ['a TCP server', () => listening(net.createServer())],
  ['a UDP socket', () => bound(createSocket('udp4'))],
  ['a read stream', () => createReadStream(import.meta.filename)],
  ['a file handle', () => open(import.meta.filename)],
])('%s', (_, make) => {
  describe.each([undefined, '(inferred)', 'close'])('with the destroy method %s', (method) => {
    it.each(['open', 'closed'])('that is %s closes once', async (state) => {
      const resource = await make();
      let closes = 0;
      resource.on('close', () => closes++);
      if (state === 'closed') await Promise.all([once(resource, 'close'), resource.close()]);
      await (await contextOf(resource, method)).close();
      await new Promise(setImmediate);
      expect(closes).toBe(1);
    });
  });
});

it('closes a folder that is closed already', async () => {
  const directory = await opendir(folder);
  await directory.close();
  await expect((await contextOf(directory, 'close')).close()).resolves.toBeUndefined();
});

it.each([Object, Writable, http.Server])(
  "calls both of a user's own methods, in a subclass of %o",
  async (Base) => {
    const calls = [];
    class Server extends Base {
      [Symbol.asyncDispose]() {
        calls.push('symbol');
      }
      close() {
        calls.push('close');
      }
    }
    await (await contextOf(new Server(), 'close')).close();
    expect(calls).toEqual(['symbol', 'close']);
  },
);

it.each([
  [['close', 'quit', 'shutdown'], 'close'],
  [['quit', 'shutdown'], 'quit'],
  [['shutdown'], 'shutdown'],
])('infers, of %j, %s', async (methods, expected) => {
  const calls = [];
  const client = Object.fromEntries(methods.map((name) => [name, () => calls.push(name)]));
  await (await contextOf(client, '(inferred)')).close();
  expect(calls).toEqual([expected]);
});

it("flushes a gzip stream whose destroy method is 'close'", async () => {
  const [gzip, chunks] = [createGzip(), []];
  gzip.on('data', (chunk) => chunks.push(chunk));
  const context = await contextOf(gzip, 'close');
  writeLines(gzip);
  await context.close();
  expect(gunzipSync(Buffer.concat(chunks)).toString()).toBe(LINES);
});

it('stops waiting for a transform whose destination fails during the close', async () => {
  const source = new PassThrough({ highWaterMark: 16 });
  const full = new Writable({ highWaterMark: 16, write() {} }).on('error', () => {});
  source.pipe(full);
  const context = await contextOf(source);
  writeLines(source);
  const closing = context.close();
  await expect.poll(() => source.writableEnded).toBe(true);
  full.destroy(new Error('The disk is full.'));
  await closing;
  expect(source.destroyed).toBe(true);
});

it.each([undefined, 'end'])('closes a socket that never connected: %s', async (destroyMethod) => {
  const socket = new net.Socket();
  await (await contextOf(socket, destroyMethod)).close();
  expect(socket.destroyed).toBe(true);
});

it.each([net, http, http2])('calls off a listen that has not finished: %#', async (module) => {
  const server = module.createServer();
  const context = await contextOf(server, 'close');
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation(() => {});
  server.listen(0, 'localhost');
  const [, options, answer = options] = lookup.mock.calls[0];
  lookup.mockRestore();
  await context.close();
  answer(null, options.all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4);
  expect(server.listening).toBe(false);
});

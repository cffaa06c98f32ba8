// Node's own ways to close a resource are not all fit for a shutdown. A stream's dispose symbol drops
// what is still buffered, and a server, a socket or a database throws if it is closed already.

import { findProperty, hasMethod, isObject } from '@vernal/core/internal';
import type { Server, Socket } from 'node:net';
import type { Duplex, Transform } from 'node:stream';

type Close = (resource: never) => unknown;

/** Node's classes, each known by its name and a member that it declares, so that none need be loaded. */
const CLOSERS: readonly (readonly [className: RegExp, member: string, close: Close])[] = [
  [/^Readable$/, 'readableEnded', closeStream],
  [/^Writable$/, 'writableEnded', closeStream],
  [/^ZlibBase$/, 'flush', closeStream],
  [/^Server$/, 'getConnections', closeServer],
  [/^Server$/, 'closeAllConnections', closeServer],
  [/^Http2/, 'updateSettings', closeServer],
  [/^Socket$/, 'addMembership', closeIfOpen],
  [/^Dir$/, 'readSync', closeIfOpen],
  [/^DatabaseSync$/, 'applyChangeset', closeIfOpen],
];

/** What to call in place of a stream's `end`, or of a `close` or dispose symbol that is Node's own. */
export function safeCloser(resource: unknown, name: string | symbol): Close | undefined {
  if (!isObject(resource)) return undefined;
  if (name === 'end' && isStream(resource)) return endStream;
  if (typeof name === 'string' && name !== 'close') return undefined;
  let owner: object | null = resource;
  while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  if (!owner || owner === resource) return undefined;
  const className = String(owner.constructor?.name);
  return CLOSERS.find(([it, member]) => it.test(className) && Object.hasOwn(owner, member))?.[2];
}

export function isStream(value: unknown): value is Duplex {
  return (
    hasMethod(value, 'destroy') &&
    Boolean(findProperty(value, 'writableEnded') ?? findProperty(value, 'readableEnded'))
  );
}

/** Ends a stream, waits until it is flushed, and releases it. */
export async function closeStream(stream: Duplex): Promise<void> {
  const { stdout, stderr } = (globalThis.process ?? {}) as Record<'stdout' | 'stderr', unknown>;
  if ('fd' in stream && (stream === stdout || stream === stderr)) return;
  const isIdle = 'connecting' in stream && stream.connecting && stream.writableLength === 0;
  if (!isIdle) await endStream(stream);
  if (stream.closed !== false) return void stream.destroy();
  const closed = eventOf(stream, 'close', () => stream.closed);
  stream.destroy();
  await closed;
}

/** Ends a stream that is still open, and waits until it is flushed. */
function endStream(stream: Duplex): Promise<void> | undefined {
  // Before the end, which may fail at once.
  const done = whenFlushed(stream);
  if (stream.writable) stream.end();
  return done;
}

/** Waits for a stream that its own method has ended. */
export function flushIfEnded(stream: Duplex): Promise<void> | undefined {
  return stream.writableEnded ? whenFlushed(stream) : undefined;
}

function whenFlushed(stream: Duplex): Promise<void> | undefined {
  if (stream.destroyed || !(stream.writable || stream.writableEnded)) return undefined;
  // A socket that was never told to connect would wait for a connection.
  const { pending, connecting } = stream as Partial<Socket>;
  if (pending && connecting === false) return undefined;
  if (!hasMethod(stream as Duplex | Transform, '_transform'))
    return stream.writableFinished ? undefined : eventOf(stream, 'finish');
  // A transform that nobody reads would never finish. A pipe stops reading when its destination fails.
  const isUnread = (): boolean =>
    !stream.listenerCount('data') && !stream.listenerCount('readable');
  return isUnread() || stream.readableEnded ? undefined : eventOf(stream, 'end', isUnread);
}

/** Settles on the event, on 'close' or on 'error'. `isOver` is for an end that no event tells of. */
function eventOf(stream: Duplex, name: string, isOver?: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const poll = isOver && setInterval(() => isOver() && settle(), 10);
    const settle = (error?: unknown): void => {
      clearInterval(poll);
      stream.off(name, succeed).off('close', succeed).off('error', settle);
      if (error) reject(error);
      else resolve();
    };
    const succeed = (): void => settle();
    stream.on(name, succeed).on('close', succeed).on('error', settle);
  });
}

function closeServer(server: Server): Promise<void> | undefined {
  if (!server.listening) {
    // One that has yet to listen may be looking up its host, and a close calls that off.
    if (!('_connectionKey' in server)) server.close();
    return undefined;
  }
  return new Promise((resolve, reject) =>
    server.close((error) => (error ? reject(error) : resolve())),
  );
}

const ALREADY_CLOSED = /^ERR_(SOCKET_DGRAM_NOT_RUNNING|DIR_CLOSED|INVALID_STATE)$/;

async function closeIfOpen(resource: { close(): unknown }): Promise<void> {
  try {
    await resource.close();
  } catch (error) {
    if (!ALREADY_CLOSED.test((error as { code: string }).code)) throw error;
  }
}

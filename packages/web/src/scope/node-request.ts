import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { OpenRequest, Requests } from './open-request.js';

const OPEN = Symbol('vernal.request');

type Marked = IncomingMessage & { [OPEN]?: OpenRequest };

/** The innermost scope that has been opened for a request. */
export function openRequestOf(request: IncomingMessage): OpenRequest | undefined {
  return (request as Marked)[OPEN];
}

/** The scope of one of Node's requests. A request that passes twice is given the same one. */
export function openNodeRequest(
  requests: Requests,
  request: IncomingMessage,
  response: ServerResponse,
): OpenRequest {
  const outer = openRequestOf(request);
  const existing = outer?.of(requests.context);
  if (existing) return existing;
  const open = requests.open(outer);
  (request as Marked)[OPEN] = open;
  emitInScope(request, open);
  emitInScope(response, open, () => responseClosed(open, response));
  if (request.socket.destroyed || response.closed) responseClosed(open, response);
  else if (response.socket === null) watchQueued(request.socket, response, open);
  return open;
}

function responseClosed(open: OpenRequest, response: ServerResponse): void {
  if (!response.writableEnded || !response.writableFinished) open.faulted();
  open.responseEnded();
}

/**
 * Node emits a request's events from its connection, which is in no scope. So a body parser would
 * go on outside the scope, and so would a stream that had to wait for `drain`.
 */
function emitInScope(emitter: EventEmitter, { scope }: OpenRequest, afterClose?: () => void): void {
  const { emit } = emitter;
  emitter.emit = function (this: EventEmitter, ...args): boolean {
    const [event] = args;
    try {
      return this.listenerCount(event) === 0
        ? emit.apply(this, args)
        : scope.run(() => emit.apply(this, args));
    } finally {
      // Not as a listener, since those that were added later need the scope too.
      if (event === 'close') afterClose?.();
    }
  };
}

/** The pipelined responses of each connection that wait for their turn. */
const queues = new WeakMap<Socket, Set<OpenRequest>>();

/** Node tells a response nothing when the connection closes before its turn has come. */
function watchQueued(socket: Socket, response: ServerResponse, open: OpenRequest): void {
  if (!queues.has(socket)) {
    queues.set(socket, new Set());
    socket.once('close', () => {
      for (const each of queues.get(socket)!) {
        each.faulted();
        each.responseEnded();
      }
    });
  }
  const queue = queues.get(socket)!.add(open);
  response.once('socket', () => queue.delete(open));
}

import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { ServerHttp2Session } from 'node:http2';
import type { Socket } from 'node:net';

/** Under TLS a request has another socket than the one that was accepted, but the same ends. */
const endsOf = (socket: Socket): string =>
  `${socket.localAddress} ${socket.remoteAddress} ${socket.remotePort}`;

/** A server's connections, and which of them have a request in flight. */
export class Connections {
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  /** The last unfinished response of each HTTP/1 connection. An idle one keeps its entry. */
  readonly #responses = new Map<Socket, ServerResponse | undefined>();
  readonly #sessions = new Set<ServerHttp2Session>();
  #isDraining = false;

  constructor(server: Server) {
    this.#server = server;
    const began = (request: IncomingMessage, response: ServerResponse): void =>
      this.#began(request, response);
    server.prependListener('connection', (socket: Socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    });
    for (const event of ['connection', 'secureConnection']) {
      // A pipelined response that never gets its turn emits no `close` of its own.
      server.prependListener(event, (socket: Socket) =>
        socket.once('close', () => this.#responses.delete(socket)),
      );
    }
    server.prependListener('session', (session: ServerHttp2Session) => {
      this.#sessions.add(session);
      session.once('close', () => this.#sessions.delete(session));
    });
    server.prependListener('request', began);
    // These take the place of `request`, but only if something listens for them.
    for (const event of ['checkContinue', 'checkExpectation']) {
      if (server.listenerCount(event) > 0) server.prependListener(event, began);
    }
  }

  get size(): number {
    return this.#sockets.size;
  }

  /** Accepts no more, closes the idle ones, and resolves when the others have had their answers. */
  async drain(): Promise<void> {
    this.#isDraining = true;
    const closed = stopListening(this.#server);
    const busy = new Set<string>();
    for (const [socket, response] of this.#responses) {
      if (!response) continue;
      busy.add(endsOf(socket));
      announceClose(response);
    }
    for (const session of this.#sessions) {
      if (session.destroyed) continue;
      busy.add(endsOf(session.socket));
      session.close();
    }
    for (const socket of this.#sockets) if (!busy.has(endsOf(socket))) socket.destroy();
    await closed;
    this.#isDraining = false;
  }

  cut(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  #began({ socket, httpVersionMajor }: IncomingMessage, response: ServerResponse): void {
    if (httpVersionMajor > 1) return;
    if (this.#isDraining) announceClose(response);
    this.#responses.set(socket, response);
    response.on('close', () => {
      if (this.#responses.get(socket) !== response) return;
      this.#responses.set(socket, undefined);
      if (this.#isDraining) socket.destroySoon();
    });
  }
}

/** Tells the client to send nothing more on this connection, if the headers have yet to go. */
function announceClose(response: ServerResponse): void {
  if (!response.headersSent) response.setHeader('connection', 'close');
}

/**
 * Node's `close()` also closes the connections that it takes for idle. That leaves out one that has
 * sent nothing yet, and cuts short a reply that was ended while a slow client still reads it.
 */
function stopListening(server: Server): Promise<unknown> {
  const { closeIdleConnections } = server;
  server.closeIdleConnections = () => {};
  const closed = new Promise((resolve) => server.close(resolve));
  server.closeIdleConnections = closeIdleConnections;
  return closed;
}

// These are written out, so that the main entry needs the types of neither Node nor Fastify.

/** A server from `node:http`, `node:https` or `node:http2`. */
export interface NodeServer {
  readonly listening: boolean;
  listen(port?: number, host?: string): unknown;
  address(): unknown;
  close(): unknown;
}

/** An application that has a server of its own and must be started, as a Fastify instance has. */
export interface ServerApplication {
  readonly server: NodeServer;
  listen(options: { port: number; host: string }): Promise<unknown>;
  close(): PromiseLike<unknown>;
}

/** The bean that `enableHttpServer` registers. */
export abstract class HttpServer {
  /** The server itself, for example to attach WebSockets to. */
  abstract readonly server: NodeServer;
  /** The port that it listens on, which is how to learn the one that `port: 0` chose. */
  abstract readonly port: number;
  /** Such as `http://127.0.0.1:3000`. */
  abstract readonly url: string;
}

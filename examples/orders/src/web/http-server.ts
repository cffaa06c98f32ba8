import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Component, value, type SmartLifecycle } from '@vernal/context';
import express, { type ErrorRequestHandler } from 'express';
import { Refusal } from '../shop/refusal.js';
import { RouteMounter } from './routes.js';

const LOOPBACK = '127.0.0.1';
const STATUS = { invalid: 400, declined: 402, soldOut: 409 };

/** Starts once every bean is ready, and stops before any is destroyed. */
@Component({ inject: [RouteMounter, value('${server.port}', 'integer')] })
export class HttpServer implements SmartLifecycle {
  readonly #server: Server;
  readonly #port: number;

  constructor(routes: RouteMounter, port: number) {
    const app = express().use(express.json(), routes.router);
    app.use(({ method, path }, response) => {
      response.status(404).json({ error: `There is no route ${method} ${path}.` });
    });
    this.#server = createServer(app.use(sendError));
    this.#port = port;
  }

  get url(): string {
    return `http://${LOOPBACK}:${(this.#server.address() as AddressInfo).port}`;
  }

  isAutoStartup(): boolean {
    return true;
  }

  isRunning(): boolean {
    return this.#server.listening;
  }

  async start(): Promise<void> {
    await once(this.#server.listen(this.#port, LOOPBACK), 'listening');
  }

  /** Requests that are under way are answered first. */
  async stop(): Promise<void> {
    await once(this.#server.close(), 'close');
  }
}

const sendError: ErrorRequestHandler = (error, _request, response, _next) => {
  if (error instanceof Refusal) {
    response.status(STATUS[error.kind]).json({ error: error.message });
  } else if (error?.expose) {
    // Express marks the errors that are the client's, such as malformed JSON.
    response.status(error.status).json({ error: `The body cannot be read: ${error.message}` });
  } else {
    console.error(error);
    response.status(500).json({ error: 'The request failed, and nothing was changed.' });
  }
};

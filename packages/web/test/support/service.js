import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { ApplicationContext, token } from '@vernal/context';
import { enableHttpServer, HttpServer } from '@vernal/web';
import { onTestFinished, vi } from 'vitest';
import { frameworks } from './frameworks.js';

export const NAME = token('Name');

/** A context with a request bean that records its life in `log`, and a proxy of it, `user`. */
export function createService(options) {
  const log = [];
  const logged = [];
  const record = (message) => logged.push(message);
  const context = new ApplicationContext({ logger: { warn: record, error: record }, ...options });
  class User {
    constructor(name) {
      this.name = name;
    }
    async [Symbol.asyncDispose]() {
      await setImmediate();
      if (this.name === 'faulty') throw new Error('It would not let go.');
      log.push(`closed ${this.name}`);
    }
  }
  const HOLDER = token('Holder');
  context.registerBean(NAME, { scope: 'request', supplied: true });
  context.registerBean(User, { scope: 'request', scopedProxy: true, inject: [NAME] });
  context.registerBean(HOLDER, { inject: [User], factory: (user) => ({ user }) });
  onTestFinished(() => context.close());
  const service = {
    context,
    log,
    logged,
    /** The current request's user, through a singleton's scoped proxy. */
    name: () => context.getBean(HOLDER).user.name,
    prepare: (scope, name = 'guest') => void scope.supply(NAME, name).getBean(User),
    /** Starts it on a server, or a Fastify instance. */
    async listen(server, settings) {
      enableHttpServer(context, { server: () => server, port: 0, ...settings });
      await context.refresh();
      const { url, port } = context.getBean(HttpServer);
      return Object.assign(service, { url, port, server: context.getBean(HttpServer).server });
    },
    /** Starts it on a framework, with these routes. */
    serve(framework, routes, { prepare = service.prepare, onError, health, ...settings } = {}) {
      onError ??= async (error) => {
        await setImmediate();
        log.push(`${service.name()} failed`);
        return `${service.name()}: ${error.message}`;
      };
      const server = frameworks[framework](context, { routes, prepare, onError, health });
      return service.listen(server, settings);
    },
    /** Begins a request, which the caller ends. */
    begin(path, user = 'guest', { headers, ...more } = {}) {
      const all = { 'x-user': user, 'content-type': 'text/plain', ...headers };
      const sent = request(service.url + path, { agent: false, headers: all, ...more });
      return sent.on('error', () => {});
    },
    get: (path, user, more) => answerTo(service.begin(path, user, more).end()),
    /** A bare connection, once the server has it. `peer` is the server’s end. */
    async connect() {
      const accepted = once(service.server, 'connection');
      const socket = connect(service.port, '127.0.0.1').on('error', () => {});
      onTestFinished(() => socket.destroy());
      const [peer] = await accepted;
      return { socket, peer };
    },
  };
  return service;
}

export async function answerTo(sent) {
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, text: await text(response), headers: response.headers };
}

export const rawRequest = (path, user) =>
  `GET ${path} HTTP/1.1\r\nHost: test\r\nX-User: ${user}\r\n\r\n`;

/** A place at which a handler waits: `reached` says that it is there, and `open()` lets it go on. */
export function createGate() {
  let arrive, open;
  const reached = new Promise((resolve) => (arrive = resolve));
  const opened = new Promise((resolve) => (open = resolve));
  return { reached, open, pass: (value) => (arrive(value), opened) };
}

/** Far more turns of the event loop than a scope that is free to close would take. */
export async function settle() {
  for (let turn = 0; turn < 100; turn++) await setImmediate();
}

export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

// A service in a process of its own, on the framework that the argument names. It sends its port and
// each event of note to its parent, and answers any message with its counts and the size of its heap.
import { createServer } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { ApplicationContext, token } from '@vernal/context';
import { enableHttpServer, HttpServer } from '@vernal/web';

const REQUEST = token('Request');
const counts = { opened: 0, closed: 0, served: 0, failed: 0 };
const context = new ApplicationContext({ timeoutPerShutdownPhase: 60_000 });
const tell = (event) => new Promise((resolve) => process.send({ event }, resolve));

class Visit {
  /** Enough that a hundredth of them, if kept, would show. */
  ballast = new Array(500).fill(0);

  constructor(request) {
    this.request = request;
    counts.opened++;
  }

  [Symbol.dispose]() {
    counts.closed++;
  }
}

class Handlers {
  constructor(visit) {
    this.visit = visit;
  }

  async quick() {
    counts.served++;
    return `${this.visit.ballast.length}!`;
  }

  /** It sends a byte, at which the client hangs up, and uses the scope after that. */
  async abandoned(response) {
    await new Promise((resolve) => response.once('close', resolve).socket.write('!'));
    await setImmediate();
    return this.quick();
  }

  async slow() {
    await new Promise((resolve) => process.once('SIGUSR2', resolve).send({ event: 'in flight' }));
    return this.quick();
  }

  [Symbol.asyncDispose]() {
    return tell(`disposed with ${counts.opened - counts.closed} open`);
  }
}

const ROUTES = ['quick', 'abandoned', 'slow'];
const prepare = (scope, request) => void scope.supply(REQUEST, request).getBean(Visit);
const fail = (error) => void (counts.failed++, console.error(error));

const frameworks = {
  async express(handle) {
    const { requestScope } = await import('@vernal/web/express');
    const app = (await import('express')).default().use(requestScope(context, prepare));
    for (const name of ROUTES) {
      app.get(`/${name}`, async (_request, response) => response.end(await handle(name, response)));
    }
    return createServer(app);
  },
  async fastify(handle) {
    const { requestScope } = await import('@vernal/web/fastify');
    const app = (await import('fastify')).default();
    app.register(requestScope(context, prepare));
    for (const name of ROUTES) app.get(`/${name}`, (_request, reply) => handle(name, reply.raw));
    return app;
  },
  async hono(handle) {
    const { requestScope } = await import('@vernal/web/hono');
    const app = new (await import('hono')).Hono().use(requestScope(context, prepare));
    for (const name of ROUTES) {
      app.get(`/${name}`, async (c) => c.text(await handle(name, c.env.outgoing)));
    }
    return (await import('@hono/node-server')).createAdaptorServer(app);
  },
};

context.registerBean(REQUEST, { scope: 'request', supplied: true });
context.registerBean(Visit, { scope: 'request', scopedProxy: true, inject: [REQUEST] });
context.registerBean(Handlers, { inject: [Visit] });
enableHttpServer(context, {
  inject: [Handlers],
  server: (handlers) =>
    frameworks[process.argv[2]]((name, response) => handlers[name](response).catch(fail)),
  port: 0,
  host: '127.0.0.1',
  shutdownTimeout: Number(process.argv[3]),
});
context.registerShutdownHook();
await context.refresh();

process.on('message', async () => {
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    globalThis.gc();
  }
  process.send({ counts, heap: process.memoryUsage().heapUsed });
});
process.send({ port: context.getBean(HttpServer).port });

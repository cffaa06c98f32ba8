// The same small application on each framework. A route is `(exchange) => text`, where text may be a
// promise or an async iterable, and `exchange.text()` reads the body with the framework's own parser.
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { createAdaptorServer } from '@hono/node-server';
import * as forExpress from '@vernal/web/express';
import * as forFastify from '@vernal/web/fastify';
import * as forHono from '@vernal/web/hono';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';

const isStream = (result) => typeof result?.[Symbol.asyncIterator] === 'function';

function onExpress(context, { routes, prepare, onError, health }) {
  const app = express();
  app.get('/live', forExpress.liveness(context));
  app.get('/ready', forExpress.readiness(context, health));
  app.use(forExpress.requestScope(context, (scope, it) => prepare(scope, it.get('x-user'))));
  app.use(express.text({ limit: '10mb' }));
  // Errors take a turn of the event loop to leave each router.
  const [outer, inner] = [express.Router(), express.Router()];
  for (const [path, route] of Object.entries(routes)) {
    inner.all(path, async (request, response) => {
      const result = await route({ text: () => request.body, response });
      if (isStream(result)) Readable.from(result).pipe(response);
      else response.send(result);
    });
  }
  app.use(outer.use(inner));
  app.use(async (error, _request, response, _next) => {
    response.status(500).send(await onError(error));
  });
  return createServer(app);
}

function onFastify(context, { routes, prepare, onError, health }) {
  const app = Fastify({ bodyLimit: 1e7 });
  // Not awaited, so the routes are declared before the plugin has loaded.
  app.register(
    forFastify.requestScope(context, (scope, it) => prepare(scope, it.headers['x-user'])),
  );
  app.get('/live', forFastify.liveness(context));
  app.get('/ready', forFastify.readiness(context, health));
  for (const [path, route] of Object.entries(routes)) {
    app.all(path, async (request, reply) => {
      const result = await route({ text: () => request.body, response: reply.raw });
      return isStream(result) ? reply.send(Readable.from(result)) : result;
    });
  }
  app.setErrorHandler(async (error, _request, reply) => {
    reply.code(500);
    return onError(error);
  });
  return app;
}

function onHono(context, { routes, prepare, onError, health }) {
  const app = new Hono();
  app.get('/live', forHono.liveness(context));
  app.get('/ready', forHono.readiness(context, health));
  app.use(forHono.requestScope(context, (scope, c) => prepare(scope, c.req.header('x-user'))));
  for (const [path, route] of Object.entries(routes)) {
    app.all(path, async (c) => {
      const result = await route({ text: () => c.req.text(), response: c.env.outgoing });
      return isStream(result) ? c.body(pulledFrom(result)) : c.text(result);
    });
  }
  app.onError(async (error, c) => c.text(await onError(error), 500));
  return createAdaptorServer(app);
}

/** A stream that does nothing until its reader asks. */
export function pulledFrom(iterable) {
  const iterator = iterable[Symbol.asyncIterator]();
  const pull = async (controller) => {
    const { done, value } = await iterator.next();
    if (done) controller.close();
    else controller.enqueue(Buffer.from(value));
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

export const frameworks = { Express: onExpress, Fastify: onFastify, Hono: onHono };

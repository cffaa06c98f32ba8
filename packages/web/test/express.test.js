import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { ApplicationContext } from '@vernal/context';
import { requestScope } from '@vernal/web/express';
import express from 'express';
import multer from 'multer';
import { expect, it } from 'vitest';
import { answerTo, createGate, createService, eventually, settle } from './support/service.js';

function createApp(service, app = express()) {
  const prepare = (scope, request) => service.prepare(scope, request.get('x-user'));
  return app.use(requestScope(service.context, prepare));
}

it('keeps the scope through a multipart upload', async () => {
  const service = createService();
  const app = createApp(service).post('/', multer().single('file'), (request, response) => {
    response.send(`${request.file.size} from ${service.name()}`);
  });
  await service.listen(createServer(app));
  const body = new FormData();
  body.set('file', new Blob([Buffer.alloc(2_000_000)]), 'zeros');
  const response = await fetch(service.url, { method: 'POST', body, headers: { 'x-user': 'ann' } });
  expect(await response.text()).toBe('2000000 from ann');
});

it('keeps the scope in listeners of the request’s own events', async () => {
  const service = createService();
  const app = createApp(service).post('/', (request, response) => {
    const seen = new Set();
    request.on('data', () => seen.add(service.name()));
    request.on('end', () => response.send([...seen, service.name()].join()));
  });
  await service.listen(createServer(app));
  const upload = service.begin('/', 'ann', { method: 'POST' });
  upload.flushHeaders();
  await once(service.server, 'request');
  expect((await answerTo(upload.end('late'))).text).toBe('ann,ann');
});

it('keeps the scope for a handler that goes on after its reply, in a mounted application', async () => {
  const [service, gate] = [createService(), createGate()];
  const inner = express().get('/', async (_request, response) => {
    response.send('early');
    await gate.pass();
    service.log.push(`audited ${service.name()}`);
  });
  await service.listen(createServer(createApp(service).use(inner)));
  await service.get('/', 'ann');
  await settle();
  gate.open();
  await eventually(() => expect(service.log).toEqual(['audited ann', 'closed ann']));
});

it('runs a handler in its own scope though another request called its next()', async () => {
  const [service, gate] = [createService(), createGate()];
  let waiting;
  const app = createApp(service);
  app.get('/wait', (_request, _response, next) => void gate.pass((waiting = next)));
  app.get('/wake', (_request, _response, next) => (waiting(), next()));
  app.use((_request, response) => void response.send(service.name()));
  await service.listen(createServer(app));
  const first = service.get('/wait', 'ann');
  await gate.reached;
  expect((await service.get('/wake', 'bob')).text).toBe('bob');
  expect((await first).text).toBe('ann');
});

it.for([
  ['the application', (scoped, mount) => mount(scoped(express()))],
  ['a router', (scoped, mount) => scoped(express()).use(mount(express.Router()))],
  ['a mounted application', (scoped, mount) => scoped(express()).use(mount(express()))],
  ['the router that opens it', (scoped, mount) => express().use(mount(scoped(express.Router())))],
])('keeps the scope under a param() of %s when the client has gone', async ([, build]) => {
  const [service, gate] = [createService(), createGate()];
  const load = async (_request, response, next, id) => {
    await gate.pass(response);
    service.log.push(`loaded ${id} for ${service.name()}`);
    next();
  };
  const serve = () => void service.log.push(`served ${service.name()}`);
  const app = build(
    (router) => createApp(service, router),
    (router) => router.param('id', load).get('/:id', serve),
  );
  const sent = (await service.listen(createServer(app))).begin('/7', 'ann').end();
  const response = await gate.reached;
  sent.destroy();
  await once(response, 'close');
  await settle();
  gate.open();
  const expected = ['loaded 7 for ann', 'served ann', 'closed ann'];
  await eventually(() => expect(service.log).toEqual(expected));
});

it('closes the scope of a client that left before the middleware was reached', async () => {
  const [service, gate] = [createService(), createGate()];
  const early = express().use((_request, response, next) => {
    response.on('close', () => setTimeout(1).then(() => next()));
    gate.pass();
  });
  const app = createApp(service, early).use(async () => {
    await settle();
    service.log.push(`served ${service.name()}`);
  });
  await service.listen(createServer(app));
  const sent = service.begin('/', 'ann').end();
  await gate.reached;
  sent.destroy();
  await eventually(() => expect(service.log).toEqual(['served ann', 'closed ann']));
});

it('gives a request one scope for each context, however often it passes', async () => {
  const [service, other] = [createService(), createService()];
  await other.context.refresh();
  const app = createApp(service).use(requestScope(service.context));
  app.use(requestScope(other.context, (scope) => other.prepare(scope, 'bob')));
  app.use(async (_request, response) => {
    response.end();
    await settle();
    service.log.push(`${service.name()} and ${other.name()}`);
  });
  await service.listen(createServer(app));
  await service.get('/', 'ann');
  await eventually(() => expect(service.log).toEqual(['ann and bob', 'closed ann']));
  expect(other.log).toEqual(['closed bob']);
});

it('leaves the routes as they were, and requests that have no scope alone', async () => {
  const service = createService();
  const handler = (_request, response) => void response.send('plain');
  const app = createApp(service, express().get('/before', handler)).get('/after', handler);
  await service.listen(createServer(app));
  expect((await service.get('/after', 'ann')).text).toBe('plain');
  expect((await service.get('/before', 'bob')).text).toBe('plain');
  expect(app.router.stack.at(-1).route.stack[0].handle).toBe(handler);
  await service.context.close();
  expect(service.log).toEqual(['closed ann']);
});

it('refuses what is no context, no function, or no application of Express 5', () => {
  const context = new ApplicationContext();
  expect(() => requestScope({})).toThrow(/first argument of requestScope\(\) must be an Appl/);
  expect(() => requestScope(context, {})).toThrow(/second argument .* must be a function/);
  expect(() => requestScope(context)({ app: { _router: {} } })).toThrow(/Express 5/);
});

import { once } from 'node:events';
import { connect } from 'node:http2';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { token } from '@vernal/context';
import { enableHttpServer, HttpServer } from '@vernal/web';
import { requestScope } from '@vernal/web/fastify';
import Fastify from 'fastify';
import { expect, it, onTestFinished } from 'vitest';
import { answerTo, createGate, createService, eventually, settle } from './support/service.js';

function createApp(service, options) {
  const app = Fastify(options);
  const prepare = (scope, request) => service.prepare(scope, request.headers['x-user']);
  app.register(requestScope(service.context, prepare));
  return app;
}

it('keeps the scope through every async hook, up to the last after the response', async () => {
  const service = createService();
  const app = createApp(service).get('/', async () => ({}));
  const hooks = 'onRequest preParsing preValidation preHandler preSerialization onSend'.split(' ');
  hooks.push('onResponse', 'onResponse');
  for (const hook of hooks) {
    app.addHook(hook, async () => {
      await settle();
      service.log.push(`${hook} ${service.name()}`);
    });
  }
  await (await service.listen(app)).get('/', 'ann');
  const expected = [...hooks, 'closed'].map((step) => `${step} ann`);
  await eventually(() => expect(service.log).toEqual(expected));
});

it.for([
  ['a hook', (app, wait) => app.get('/', { preHandler: wait }, () => 'text')],
  ['a plugin’s route', (app, wait) => app.register(async (child) => void child.get('/', wait))],
  ['the handler of a missing route', (app, wait) => app.setNotFoundHandler(wait)],
  [
    'the handler that callNotFound() leads to',
    (app, wait) => app.setNotFoundHandler(wait).get('/', (_, reply) => void reply.callNotFound()),
  ],
  [
    'a handler that has taken over the reply',
    (app, wait) => app.get('/', (request, reply) => wait(request, reply.hijack())),
  ],
])('keeps the scope under %s when the client has gone', async ([, mount]) => {
  const [service, gate] = [createService(), createGate()];
  const app = createApp(service);
  mount(app, async (_request, reply) => {
    await gate.pass(reply.raw);
    service.log.push(`served ${service.name()}`);
  });
  const sent = (await service.listen(app)).begin('/', 'ann').end();
  const response = await gate.reached;
  sent.destroy();
  await once(response, 'close');
  await settle();
  gate.open();
  await eventually(() => expect(service.log).toEqual(['served ann', 'closed ann']));
});

it('keeps the scope for a handler that goes on after `await reply`', async () => {
  const service = createService();
  const app = createApp(service).get('/', async (_request, reply) => {
    void setImmediate().then(() => reply.send('text'));
    await reply;
    await settle();
    service.log.push(`audited ${service.name()}`);
  });
  await (await service.listen(app)).get('/', 'ann');
  await eventually(() => expect(service.log).toEqual(['audited ann', 'closed ann']));
});

it('keeps the scope in a parser that listens to the request’s events', async () => {
  const service = createService();
  const app = createApp(service).post('/', (request) => request.body);
  app.addContentTypeParser('text/plain', (_request, payload, done) => {
    payload.resume().on('end', () => done(null, `parsed for ${service.name()}`));
  });
  const upload = (await service.listen(app)).begin('/', 'ann', { method: 'POST' });
  upload.flushHeaders();
  await once(service.server, 'request');
  expect((await answerTo(upload.end('late'))).text).toBe('parsed for ann');
});

it('runs a handler in its own scope though another request ended its hook', async () => {
  const [service, gate] = [createService(), createGate()];
  let waiting;
  const app = createApp(service);
  const preHandler = (_request, _reply, done) => void gate.pass((waiting = done));
  app.get('/wait', { preHandler }, service.name).get('/wake', () => (waiting(), service.name()));
  const first = (await service.listen(app)).get('/wait', 'ann');
  await gate.reached;
  expect((await service.get('/wake', 'bob')).text).toBe('bob');
  expect((await first).text).toBe('ann');
});

it('does not wait for a reply that `prepare` happens to give', async () => {
  const service = createService();
  const app = Fastify().get('/', () => 'text');
  app.register(requestScope(service.context, (_scope, _request, reply) => reply.header('a', 'b')));
  expect((await (await service.listen(app)).get('/')).headers.a).toBe('b');
});

it('opens and closes a scope for inject()', async () => {
  const service = createService();
  await service.context.refresh();
  const app = createApp(service).get('/', async () => service.name());
  expect((await app.inject({ url: '/', headers: { 'x-user': 'ann' } })).body).toBe('ann');
  await eventually(() => expect(service.log).toEqual(['closed ann']));
});

it('is started after later beans have added routes, and runs its own hooks', async () => {
  const { context, log } = createService();
  const APP = token('App');
  context.registerBean(APP, { factory: () => Fastify() });
  enableHttpServer(context, { inject: [APP], server: (app) => app, port: 0, host: 'localhost' });
  context.registerBean(token('Routes'), {
    inject: [APP],
    factory: async (app) => {
      await setImmediate();
      app.get('/', () => 'text');
      for (const hook of ['onReady', 'onListen', 'onClose']) {
        app.addHook(hook, async () => void log.push(hook));
      }
      return {};
    },
  });
  await context.refresh();
  expect(await (await fetch(context.getBean(HttpServer).url)).text()).toBe('text');
  await context.close();
  expect(log).toEqual(['onReady', 'onListen', 'onClose']);
});

it('fails the refresh with the error of a plugin', async () => {
  const app = Fastify();
  app.register(() => Promise.reject(new Error('No key.')));
  await expect(createService().listen(app)).rejects.toThrow(/No key\./);
});

it('gives each stream of HTTP/2 a scope, and lets it finish on a close', async () => {
  const [service, gate] = [createService(), createGate()];
  const app = createApp(service, { http2: true });
  app.get('/', async () => service.name()).get('/slow', () => gate.pass().then(service.name));
  await service.listen(app);
  const [busy, idle] = [connect(service.url), connect(service.url)];
  onTestFinished(() => [busy, idle].forEach((session) => session.destroy()));
  const get = (session, path, user) => text(session.request({ ':path': path, 'x-user': user }));
  const slow = get(busy, '/slow', 'ann');
  expect(await Promise.all([get(busy, '/', 'bob'), get(idle, '/', 'cat')])).toEqual(['bob', 'cat']);
  await gate.reached;
  const closing = service.context.close();
  await once(idle, 'close');
  gate.open();
  expect(await slow).toBe('ann');
  await closing;
  expect(service.log.sort()).toEqual(['closed ann', 'closed bob', 'closed cat']);
});

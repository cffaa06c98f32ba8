import { createAdaptorServer } from '@hono/node-server';
import { requestScope } from '@vernal/web/hono';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { describe, expect, it } from 'vitest';
import { pulledFrom } from './support/frameworks.js';
import { createGate, createService, eventually, settle } from './support/service.js';

function createApp(service) {
  const prepare = (scope, c) => service.prepare(scope, c.req.header('x-user'));
  return new Hono().use(requestScope(service.context, prepare));
}

it('keeps the scope through server-sent events, with the status and headers', async () => {
  const service = createService();
  const app = createApp(service).get('/', (c) => {
    c.status(201);
    c.header('set-cookie', 'a=1', { append: true });
    c.header('set-cookie', 'b=2', { append: true });
    return streamSSE(c, async (stream) => {
      for (let count = 0; count < 2; count++) {
        await stream.sleep(2);
        await stream.writeSSE({ data: service.name() });
      }
    });
  });
  expect(await (await service.listen(createAdaptorServer(app))).get('/', 'ann')).toMatchObject({
    status: 201,
    text: 'data: ann\n\ndata: ann\n\n',
    headers: { 'content-type': 'text/event-stream', 'set-cookie': ['a=1', 'b=2'] },
  });
});

it('sends a whole body with its length', async () => {
  const service = createService();
  const app = createApp(service).get('/', (c) => c.json({ name: service.name() }));
  const { headers } = await (await service.listen(createAdaptorServer(app))).get('/', 'ann');
  expect(headers['content-length']).toBe('14');
});

describe('with no server of Node’s, the scope closes', () => {
  async function request(handler, init) {
    const service = createService();
    await service.context.refresh();
    const app = createApp(service).get('/', (c) => handler(c, service));
    const response = await app.request('/', { headers: { 'x-user': 'ann' }, ...init });
    const closes = () => eventually(() => expect(service.log).toEqual(['closed ann']));
    return { response, closes, log: service.log };
  }

  const streaming = (last) => (c, service) =>
    c.body(
      pulledFrom(
        (async function* () {
          for (let count = 0; count < 5; count++) yield service.name();
          await last();
        })(),
      ),
    );
  const endless = streaming(() => new Promise(() => {}));

  it('after a reply that nobody reads', async () => {
    await (await request((c) => c.text('text'))).closes();
    await (await request((c) => c.body(null, 204))).closes();
    await (await request(endless, { method: 'HEAD' })).closes();
  });

  it('when a stream has been read, and no sooner', async () => {
    const gate = createGate();
    const { response, closes, log } = await request(streaming(gate.pass));
    const text = response.text();
    await gate.reached;
    await settle();
    expect(log).toEqual([]);
    gate.open();
    expect(await text).toBe('ann'.repeat(5));
    await closes();
  });

  it('when a stream fails', async () => {
    const { response, closes } = await request(streaming(() => Promise.reject(new Error('No.'))));
    await expect(response.text()).rejects.toThrow('No.');
    await closes();
  });

  it('when a stream is cancelled, or the request aborted', async () => {
    const cancelled = await request(endless);
    await cancelled.response.body.cancel();
    await cancelled.closes();
    const controller = new AbortController();
    const aborted = await request(endless, { signal: controller.signal });
    controller.abort();
    await aborted.closes();
  });
});

import { createServer } from 'node:http';
import { ApplicationContext, ContextClosedEvent } from '@vernal/context';
import { enableHealth, enableHttpServer, Health, HEALTH_INDICATOR } from '@vernal/web';
import { liveness, readiness } from '@vernal/web/hono';
import { Hono } from 'hono';
import { describe, expect, it } from 'vitest';
import { frameworks } from './support/frameworks.js';
import { createGate, createService, settle } from './support/service.js';

const UP = { status: 'UP' };
const DOWN = { status: 'DOWN' };
const never = () => new Promise(() => {});
const refused = () => Promise.reject(new Error('No password for db.internal.'));

function withChecks(indicators) {
  const service = createService();
  for (const [name, it] of Object.entries(indicators)) {
    const factory = () => (typeof it === 'function' ? { check: it } : it);
    service.context.registerBean(HEALTH_INDICATOR, { name, factory });
  }
  return service;
}

async function healthOf(indicators, options) {
  const { context, logged } = withChecks(indicators);
  enableHealth(context, options);
  await context.refresh();
  return { health: context.getBean(Health), context, logged };
}

describe('readiness', () => {
  it('is up when every check is, whatever they give', async () => {
    const { health } = await healthOf({ db: async () => ({ rows: [1] }), disk: () => {} });
    expect(await health.readiness()).toEqual({ status: 'UP', checks: { db: UP, disk: UP } });
  });

  it.for([
    ['rejects', refused],
    ['throws', () => JSON.parse('{')],
    ['rejects with nothing', () => Promise.reject()],
    ['gives false', async () => false],
    ['gives a status of DOWN', () => DOWN],
    ['is missing', {}],
  ])('is down, and liveness up, when a check %s', async ([, db]) => {
    const { health } = await healthOf({ db, disk: () => true });
    expect(await health.readiness()).toEqual({ status: 'DOWN', checks: { db: DOWN, disk: UP } });
    expect(await health.liveness()).toEqual({ status: 'UP', checks: {} });
  });

  it('gives each check a time limit, and aborts its signal', async () => {
    let signal;
    const db = (given) => ((signal = given), never());
    const queue = { check: never, timeout: '${queue.timeout:7ms}' };
    const { health } = await healthOf({ db, queue }, { timeout: '${health.timeout:5ms}' });
    expect((await health.readiness({ showErrors: true })).checks).toEqual({
      db: { status: 'DOWN', error: 'It gave no answer within 5 ms.' },
      queue: { status: 'DOWN', error: 'It gave no answer within 7 ms.' },
    });
    expect(signal.aborted).toBe(true);
  });

  it('has a time limit by default', async () => {
    const { health } = await healthOf({ db: never });
    expect((await health.readiness({ showErrors: true })).checks.db.error).toContain('800 ms');
  });

  it('shares a check among probes that overlap, and keeps no result', async () => {
    let calls = 0;
    const { health } = await healthOf({ db: async () => ++calls === 1 });
    const reports = await Promise.all([health.readiness(), health.readiness()]);
    reports.push(await health.readiness());
    expect(reports.map(({ status }) => status)).toEqual(['UP', 'UP', 'DOWN']);
  });

  it('logs a failure once each time that it begins', async () => {
    const outcomes = [refused, refused, () => true, refused];
    const { health, logged } = await healthOf({ db: () => outcomes.shift()() });
    while (outcomes.length > 0) await health.readiness();
    const warning = "The health check 'db' is down: No password for db.internal.";
    expect(logged).toEqual([warning, warning]);
  });

  it('goes down as a close begins, also for a probe under way, but not for a child’s', async () => {
    const gate = createGate();
    const { health, context } = await healthOf({ db: gate.pass }, { timeout: '1m' });
    const child = new ApplicationContext({ parent: context });
    await child.refresh();
    await child.close();
    const underWay = health.readiness();
    await gate.reached;
    let seen;
    context.addApplicationListener(ContextClosedEvent, async () => {
      gate.open();
      seen = [await underWay, await health.readiness()];
    });
    await context.close();
    expect(seen).toEqual([
      { status: 'DOWN', checks: { db: UP } },
      { status: 'DOWN', checks: {} },
    ]);
  });
});

describe('enableHealth', () => {
  it.for(['before', 'after'])('sets the time limit %s enableHttpServer', async (when) => {
    const { context } = withChecks({ db: never });
    if (when === 'before') enableHealth(context, { timeout: 3 });
    enableHttpServer(context, { server: () => createServer(), port: 0 });
    if (when === 'after') enableHealth(context, { timeout: 3 });
    await context.refresh();
    const { checks } = await context.getBean(Health).readiness({ showErrors: true });
    expect(checks.db.error).toContain('3 ms');
  });

  it('has `validate()` list a faulty time limit', async () => {
    const { context } = createService();
    enableHealth(context, { timeout: '${health.timeout:soon}' });
    expect(await context.validate()).toMatchObject([
      { beanName: 'health', message: expect.stringMatching(/'timeout' .* no duration/) },
    ]);
  });

  it('refuses options that it could not heed', async () => {
    await expect(healthOf({}, { timeOut: 1 })).rejects.toThrow(/no option 'timeOut'/);
    await expect(healthOf({}, { timeout: 'soon' })).rejects.toThrow(/'timeout' .* no duration/);
    await expect(healthOf({}, { timeout: 0 })).rejects.toThrow(/'timeout' .* more than 0/);
    const { context } = await healthOf({});
    expect(() => enableHealth(context, { timeout: 1 })).toThrow(/before the refresh/);
    expect(() => readiness(context, { showError: true })).toThrow(/no option 'showError'/);
    const twice = new ApplicationContext();
    enableHealth(twice, { timeout: 1 });
    expect(() => enableHealth(twice, { timeout: 2 })).toThrow(/already/);
  });
});

describe.for(Object.keys(frameworks))('the handlers for %s', (framework) => {
  it('answer 200 with JSON that is not to be cached', async () => {
    const service = await withChecks({ db: () => true }).serve(framework, {});
    const { status, headers, text } = await service.get('/ready');
    expect([status, JSON.parse(text)]).toEqual([200, { status: 'UP', checks: { db: UP } }]);
    expect(headers['content-type']).toMatch(/^application\/json/);
    expect(headers['cache-control']).toBe('no-store');
  });

  it('answer 503 with no error’s text, and stay alive', async () => {
    const service = await withChecks({ db: refused }).serve(framework, {});
    expect(await service.get('/ready?showErrors=true')).toMatchObject({
      status: 503,
      text: '{"status":"DOWN","checks":{"db":{"status":"DOWN"}}}',
    });
    expect((await service.get('/live')).status).toBe(200);
  });

  it('show the text when that is asked for', async () => {
    const health = { showErrors: true };
    const service = await withChecks({ db: refused }).serve(framework, {}, { health });
    expect((await service.get('/ready')).text).toContain('No password for db.internal.');
  });
});

describe('on a server that is not the context’s, the handlers', () => {
  const appOf = (context) =>
    new Hono().get('/live', liveness(context)).get('/ready', readiness(context));

  it('say alive and not ready before the refresh has ended, and after the close', async () => {
    const [{ context }, gate] = [createService(), createGate()];
    enableHealth(context);
    const app = appOf(context);
    const statuses = () =>
      Promise.all(['/live', '/ready'].map(async (path) => (await app.request(path)).status));
    context.registerBean(Object, { name: 'slow', factory: () => gate.pass().then(() => ({})) });
    expect(await statuses()).toEqual([200, 503]);
    const refreshing = context.refresh();
    await settle();
    expect(await statuses()).toEqual([200, 503]);
    gate.open();
    await refreshing;
    expect(await statuses()).toEqual([200, 200]);
    await context.close();
    expect(await statuses()).toEqual([200, 503]);
  });

  it('say what to call if there is no Health', async () => {
    const { context } = createService();
    await context.refresh();
    const app = appOf(context).onError((error, c) => c.text(error.message, 500));
    expect(await (await app.request('/ready')).text()).toContain('enableHealth(context)');
  });
});

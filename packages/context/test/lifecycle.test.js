import { ApplicationContext, ref, token } from '@vernal/context';
import { afterEach, expect, test, vi } from 'vitest';
import {
  define,
  disposal,
  gate,
  recordingLogger,
  rejectionOf,
  service,
  settle,
  thrower,
} from './support/context.js';

afterEach(() => vi.useRealTimers());

test('async starts run one after another, by phase, and stops in reverse', async () => {
  const log = [];
  const context = new ApplicationContext();
  const slowly = (line) => async () => void (await settle(), log.push(line));
  for (const [name, phase] of [
    ['web', 2],
    ['queue', -1],
  ]) {
    define(context, name, service(log, name, { phase, start: slowly('up'), stop: slowly('down') }));
  }
  await context.refresh();
  expect(context.isRunning()).toBe(true);
  await context.stop();
  expect(context.isRunning()).toBe(false);
  expect(log).toEqual([
    'start queue',
    'up',
    'start web',
    'up',
    'stop web',
    'down',
    'stop queue',
    'down',
  ]);
});

test('a bean starts by itself only with getPhase or isAutoStartup, or for one that does', async () => {
  const [log, logger] = [[], recordingLogger()];
  const context = new ApplicationContext({ logger });
  define(context, 'last', { ...service(log, 'last'), isAutoStartup: () => true });
  define(context, 'plain', service(log, 'plain'));
  define(context, 'needed', service(log, 'needed'));
  define(context, 'declined', {
    ...service(log, 'declined', { phase: 1 }),
    isAutoStartup: () => false,
  });
  define(context, 'phased', service(log, 'phased', { phase: 5 }), {
    dependsOn: ['needed', 'declined'],
  });
  define(context, 'stopwatch', {
    start: thrower(new Error('no lifecycle')),
    stop() {},
    getPhase: () => 0,
  });
  await context.refresh();
  expect(log.splice(0)).toEqual(['start needed', 'start phased', 'start last']);
  await context.start();
  expect(log).toEqual(['start plain', 'start declined']);
  expect(logger.warnings).toEqual([expect.stringMatching(/^'stopwatch' has no method isRunning/)]);
});

test('the result of a factory is found, and a catch-all proxy is not taken for one', async () => {
  const log = [];
  const context = new ApplicationContext();
  context.registerBean(token('server'), {
    factory: () => ({ ...service(log, 'server', { phase: 0 }), then() {} }),
  });
  context.registerSingleton('mock', new Proxy({}, { get: (_, name) => () => log.push(name) }));
  await context.refresh();
  await context.close();
  expect(log).toEqual(['start server', 'stop server']);
});

test('calls of start and stop that overlap take turns', async () => {
  const log = [];
  const context = new ApplicationContext();
  define(context, 'server', service(log, 'server', { start: settle, stop: settle }));
  await context.refresh();
  await Promise.all([context.start(), context.start(), context.stop(), context.stop()]);
  expect(log).toEqual(['start server', 'stop server']);
});

test('the stops of a phase overlap, but each waits for the beans that depend on it', async () => {
  const log = [];
  const [context, slow] = [new ApplicationContext(), gate()];
  define(context, 'pool', service(log, 'pool', { phase: 0 }));
  define(context, 'web', service(log, 'web', { phase: 0, stop: slow.wait }), {
    properties: { pool: ref('pool') },
  });
  define(context, 'other', service(log, 'other', { phase: 0 }));
  await context.refresh();
  log.length = 0;
  const stopping = context.stop();
  await settle();
  expect(log).toEqual(['stop web', 'stop other']);
  slow.open();
  await stopping;
  expect(log).toEqual(['stop web', 'stop other', 'stop pool']);
});

test('a stop that passes the time limit is named and left behind', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const [log, logger, stuck] = [[], recordingLogger(), gate()];
  const context = new ApplicationContext({ logger, timeoutPerShutdownPhase: 500 });
  define(context, 'pool', { ...service(log, 'pool', { phase: 0 }), ...disposal(log, 'pool') });
  define(context, 'web', service(log, 'web', { phase: 0, stop: stuck.wait }), {
    dependsOn: ['pool'],
  });
  await context.refresh();
  log.length = 0;
  const closing = context.close();
  await vi.advanceTimersByTimeAsync(499);
  expect(log).toEqual(['stop web']);
  await vi.advanceTimersByTimeAsync(1);
  await closing;
  expect(log).toEqual(['stop web', 'stop pool', 'dispose pool']);
  expect(logger.warnings).toEqual([expect.stringMatching(/^'web' did not stop within 500 ms/)]);
  stuck.fail(new Error('late'));
  await settle();
  expect(logger.errors).toEqual(["stop() of 'web' failed: late"]);
  expect(log).toHaveLength(3);
});

test('a stop that ends in time leaves no timer', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const context = new ApplicationContext();
  define(context, 'web', service([], 'web', { phase: 0, stop: settle }));
  await context.refresh();
  await context.close();
  expect(vi.getTimerCount()).toBe(0);
});

test('stop goes on past a failure, and then reports it', async () => {
  const [log, boom] = [[], new Error('boom')];
  const context = new ApplicationContext();
  define(context, 'bad', service([], 'bad', { phase: 1, stop: () => Promise.reject(boom) }));
  define(context, 'good', service(log, 'good', { phase: 0 }));
  await context.refresh();
  const { errors } = await rejectionOf(context.stop());
  expect(errors).toMatchObject([{ code: 'STOP_FAILED', beanName: 'bad', cause: boom }]);
  expect(log).toEqual(['start good', 'stop good']);
});

test('a phase that is no number fails the refresh', async () => {
  const context = new ApplicationContext();
  define(context, 'moon', service([], 'moon', { phase: 'full' }));
  await expect(context.refresh()).rejects.toThrow(
    "getPhase() of 'moon' failed: it gave full, not a number.",
  );
});

test('a long chain of lifecycle beans needs no deep stack', async () => {
  const log = [];
  const context = new ApplicationContext();
  const length = 15_000;
  for (let index = 0; index < length; index++) {
    const factory = () => service(log, index, { phase: -index });
    context.registerBeanDefinition(`s${index}`, {
      factory,
      dependsOn: index > 0 ? [`s${index - 1}`] : [],
    });
  }
  await context.refresh();
  await context.close();
  expect([log[0], log[length - 1], log[length], log.at(-1)]).toEqual([
    'start 0',
    `start ${length - 1}`,
    `stop ${length - 1}`,
    'stop 0',
  ]);
});

import { ApplicationContext, ContextRefreshedEvent } from '@vernal/context';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { define, gate, recordingLogger, rejectionOf, service, thrower } from './support/context.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => vi.useRealTimers());

const after = (milliseconds) => () => new Promise((resolve) => setTimeout(resolve, milliseconds));

function newContext(timeoutPerShutdownPhase = 500) {
  const logger = recordingLogger();
  return { context: new ApplicationContext({ logger, timeoutPerShutdownPhase }), ...logger };
}

test.each([
  [
    "start() of 'web'",
    (context, wait) => define(context, 'web', service([], 'web', { phase: 0, start: wait })),
  ],
  [
    "postProcessBeanFactory() of 'web'",
    (context, wait) => define(context, 'web', { postProcessBeanFactory: wait }),
  ],
  [
    'onApplicationEvent() of an object',
    (context, wait) => context.addApplicationListener(ContextRefreshedEvent, wait),
  ],
])('%s is named once after 30 seconds, and may still finish', async (subject, register) => {
  const [{ context, warnings }, stuck] = [newContext(), gate()];
  register(context, stuck.wait);
  const refreshing = context.refresh();
  await stuck.reached;
  await vi.advanceTimersByTimeAsync(29_999);
  expect(warnings).toEqual([]);
  await vi.advanceTimersByTimeAsync(90_000);
  expect(warnings).toEqual([expect.stringContaining(subject)]);
  stuck.open();
  await refreshing;
  expect(vi.getTimerCount()).toBe(0);
});

test('a stuck disposer is named once, and close() goes on waiting for it', async () => {
  const [{ context, warnings }, stuck] = [newContext(), gate()];
  define(context, 'pool', { end: stuck.wait }, { destroyMethod: 'end' });
  await context.refresh();
  const closing = context.close();
  await vi.advanceTimersByTimeAsync(499);
  expect(warnings).toEqual([]);
  await vi.advanceTimersByTimeAsync(5000);
  expect(warnings).toEqual([
    expect.stringMatching(/^The close has waited 500 ms for the disposal of 'pool', and goes on/),
  ]);
  expect(context.isActive()).toBe(true);
  stuck.open();
  await closing;
  expect(vi.getTimerCount()).toBe(0);
});

test('so is one that holds up the rollback of a refresh', async () => {
  const [{ context, warnings }, stuck] = [newContext(), gate()];
  define(context, 'pool', { [Symbol.asyncDispose]: stuck.wait });
  define(context, 'bad', { afterPropertiesSet: thrower(new Error('boom')) });
  const failure = rejectionOf(context.refresh());
  await stuck.reached;
  await vi.advanceTimersByTimeAsync(600);
  expect(warnings).toEqual([expect.stringContaining("the disposal of 'pool'")]);
  stuck.open();
  expect((await failure).beanName).toBe('bad');
});

test('the limit is for each disposer and phase, not for all together', async () => {
  const { context, warnings } = newContext();
  for (const [phase, name] of ['a', 'b', 'c'].entries()) {
    const methods = service([], name, { phase, stop: after(400) });
    define(context, name, { ...methods, [Symbol.asyncDispose]: after(400) });
  }
  await context.refresh();
  await Promise.all([context.close(), vi.advanceTimersByTimeAsync(3000)]);
  expect(warnings).toEqual([]);
});

test('a bean may ask for more time to stop, and a phase of Infinity stops first', async () => {
  const [{ context, warnings }, log] = [newContext(), []];
  const server = service(log, 'server', { phase: Infinity, stop: after(700) });
  define(context, 'server', { ...server, getStopTimeout: (limit) => limit + 300 });
  define(context, 'jobs', { ...service(log, 'jobs'), isAutoStartup: () => true });
  await context.refresh();
  const closing = context.close();
  await vi.advanceTimersByTimeAsync(699);
  expect(log).toEqual(['start jobs', 'start server', 'stop server']);
  await Promise.all([closing, vi.advanceTimersByTimeAsync(1)]);
  expect([log.at(-1), warnings]).toEqual(['stop jobs', []]);
});

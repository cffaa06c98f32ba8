import { executionAsyncId } from 'node:async_hooks';
import {
  ApplicationContext,
  ContextClosedEvent,
  ContextRefreshedEvent,
  token,
} from '@vernal/context';
import { describe, expect, test } from 'vitest';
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

describe('close', () => {
  test('announces, stops and destroys, once however often it is called', async () => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'server', {
      ...service(log, 'server', { phase: 0 }),
      ...disposal(log, 'server'),
    });
    context.addApplicationListener(ContextClosedEvent, async () => {
      await settle();
      log.push(`closed, running: ${context.getBean('server').isRunning()}`);
    });
    await context.refresh();
    void context.close();
    await context[Symbol.asyncDispose]();
    expect(log).toEqual(['start server', 'closed, running: true', 'stop server', 'dispose server']);
    await context.close();
    expect(log).toHaveLength(4);
  });

  test('goes on past every failure, and then reports them all', async () => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'good', disposal(log, 'good'));
    define(context, 'bad', {
      ...service([], 'bad', { phase: 0, stop: thrower(new Error('no stop')) }),
      [Symbol.dispose]: thrower(new Error('no dispose')),
    });
    context.addApplicationListener(ContextClosedEvent, thrower(new Error('no farewell')));
    await context.refresh();
    const error = await rejectionOf(context.close());
    expect(error).toBeInstanceOf(AggregateError);
    expect(error.errors).toHaveLength(3);
    expect(error.message).toMatch(
      /^3 steps failed while closing.*no farewell.*no stop.*no dispose/s,
    );
    expect(log).toEqual(['dispose good']);
    await expect(context.close()).resolves.toBeUndefined();
  });

  test('before a refresh ends the context', async () => {
    const context = new ApplicationContext();
    await context.close();
    await expect(context.refresh()).rejects.toThrow('a context that is closed');
  });

  test('during a refresh waits for the work in flight, and makes nothing more', async () => {
    const log = [];
    const [context, slow] = [new ApplicationContext(), gate()];
    define(context, 'first', disposal(log, 'first'));
    define(context, 'slow', { afterPropertiesSet: slow.wait, ...disposal(log, 'slow') });
    define(context, 'never', { afterPropertiesSet: () => log.push('never') });
    const refreshing = rejectionOf(context.refresh());
    await slow.reached;
    const closing = context.close().then(() => log.push('closed'));
    await settle();
    expect(log).toEqual([]);
    slow.open();
    await closing;
    expect(log).toEqual(['dispose slow', 'dispose first', 'closed']);
    expect(await refreshing).toMatchObject({ code: 'CONTEXT_CLOSED', suppressed: [] });
  });

  test('straight after a call of refresh makes no bean', async () => {
    const context = new ApplicationContext();
    define(context, 'never', { afterPropertiesSet: thrower(new Error('made')) });
    const refreshing = rejectionOf(context.refresh());
    await context.close();
    expect(await refreshing).toMatchObject({ code: 'CONTEXT_CLOSED', suppressed: [] });
  });

  test('during a start stops that bean once it runs, and starts no other', async () => {
    const log = [];
    const [context, slow] = [new ApplicationContext(), gate()];
    define(context, 'slow', service(log, 'slow', { start: slow.wait }));
    define(context, 'never', service(log, 'never'));
    await context.refresh();
    const starting = rejectionOf(context.start());
    await slow.reached;
    const closing = context.close();
    slow.open();
    await closing;
    expect(log).toEqual(['start slow', 'stop slow']);
    expect((await starting).code).toBe('CONTEXT_CLOSED');
  });

  const closeLater = (context) => async () => void (await settle(), await context.close());

  test.each([
    ['an init method', (close) => ({ afterPropertiesSet: close })],
    ['afterSingletonsInstantiated', (close) => ({ afterSingletonsInstantiated: close })],
    ['a factory post-processor', (close) => ({ postProcessBeanFactory: close })],
    ['a start', (close) => service([], 'bean', { phase: 0, start: close })],
  ])('awaited in %s ends the refresh', async (_, methods) => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'bean', { ...methods(closeLater(context)), ...disposal(log, 'bean') });
    await expect(context.refresh()).rejects.toMatchObject({ code: 'CONTEXT_CLOSED' });
    expect(log).toEqual(['dispose bean']);
  });

  test('awaited in a listener of the refreshed event lets the refresh succeed', async () => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'bean', disposal(log, 'bean'));
    context.addApplicationListener(ContextRefreshedEvent, closeLater(context));
    context.addApplicationListener(ContextClosedEvent, () => log.push('closed'));
    await context.refresh();
    expect(log).toEqual(['closed', 'dispose bean']);
  });

  test.each([
    ['a disposer', (close) => ({ [Symbol.asyncDispose]: close })],
    ['a stop', (close) => service([], 'bean', { phase: 0, stop: close })],
    [
      'a listener',
      (close) => ({
        onApplicationEvent: (event) => event instanceof ContextClosedEvent && close(),
      }),
    ],
  ])('awaited in %s of the close itself does not hang', async (_, methods) => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'first', disposal(log, 'first'));
    define(context, 'bean', methods(closeLater(context)));
    await context.refresh();
    await context.close();
    expect(log).toEqual(['dispose first']);
  });

  test("awaited in a listener of the application's own event has ended when it returns", async () => {
    const context = new ApplicationContext();
    context.addApplicationListener(Date, closeLater(context));
    await context.refresh();
    await context.publishEvent(new Date());
    expect(context.isActive()).toBe(false);
  });

  test("awaited in a lazy bean's init does not hang", async () => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'first', disposal(log, 'first'));
    define(
      context,
      'lazy',
      { afterPropertiesSet: closeLater(context), ...disposal(log, 'lazy') },
      { lazy: true },
    );
    await context.refresh();
    await Promise.allSettled([context.getBeanAsync('lazy')]);
    await settle();
    expect(log.toSorted()).toEqual(['dispose first', 'dispose lazy']);
  });

  test('called later by something that a bean began is waited for like any other', async () => {
    const log = [];
    const [context, trigger] = [new ApplicationContext(), gate()];
    let closing;
    define(context, 'bean', {
      afterPropertiesSet: () => void (closing = trigger.wait().then(() => context.close())),
      [Symbol.asyncDispose]: async () => void (await settle(), log.push('disposed')),
    });
    await context.refresh();
    trigger.open();
    await closing;
    expect(log).toEqual(['disposed']);
  });

  test('and refresh leave no hook on the promises of the process', async () => {
    const isTracked = async () =>
      (await null, executionAsyncId()) !== (await null, executionAsyncId());
    const context = new ApplicationContext();
    define(context, 'bean', { afterPropertiesSet: settle });
    await context.refresh();
    await settle();
    expect(await isTracked()).toBe(false);
    await context.close();
    await settle();
    expect(await isTracked()).toBe(false);
  });
});

describe('an aborted refresh', () => {
  async function abortAt(context, pending) {
    const controller = new AbortController();
    const refreshing = rejectionOf(context.refresh({ signal: controller.signal }));
    await pending.reached;
    await settle();
    controller.abort('too slow');
    return refreshing;
  }

  test.each([
    ['the creation of', (wait) => ({ afterPropertiesSet: wait })],
    [
      'the creation of',
      (wait) => ({ afterPropertiesSet: wait, postProcessAfterInitialization() {} }),
    ],
    ['afterSingletonsInstantiated', (wait) => ({ afterSingletonsInstantiated: wait })],
    ['postProcessBeanFactory() of', (wait) => ({ postProcessBeanFactory: wait })],
    ['onApplicationEvent() of', (wait) => ({ onApplicationEvent: wait })],
    ['start() of', (wait) => service([], 'stuck', { phase: 0, start: wait })],
  ])('does not wait for %s a bean, and names it', async (what, methods) => {
    const log = [];
    const [context, never] = [new ApplicationContext(), gate()];
    define(context, 'pool', disposal(log, 'pool'));
    define(context, 'stuck', methods(never.wait), { dependsOn: ['pool'] });
    const error = await abortAt(context, never);
    expect(error).toMatchObject({ code: 'REFRESH_ABORTED', cause: 'too slow', beanName: 'stuck' });
    if (what.endsWith(' of'))
      expect(error.message).toBe(`The refresh was aborted while it waited for ${what} 'stuck'.`);
    expect(log).toEqual(['dispose pool']);
    await context.close();
  });

  test('disposes a bean that finishes late, and makes no other', async () => {
    const log = [];
    const [context, slow] = [new ApplicationContext(), gate()];
    context.registerBean(token('slow'), { factory: slow.wait });
    define(context, 'never', { afterPropertiesSet: () => log.push('never') });
    await abortAt(context, slow);
    slow.open(disposal(log, 'slow'));
    await settle();
    expect(log).toEqual(['dispose slow']);
  });

  test('stops a bean that starts late, and starts no other', async () => {
    const log = [];
    const [context, slow] = [new ApplicationContext(), gate()];
    define(context, 'quick', service(log, 'quick', { phase: 0 }));
    define(context, 'slow', service(log, 'slow', { phase: 1, start: slow.wait }));
    define(context, 'never', service(log, 'never', { phase: 2 }));
    await abortAt(context, slow);
    slow.open();
    await settle();
    expect(log).toEqual(['start quick', 'start slow', 'stop quick', 'stop slow']);
    expect(context.isRunning()).toBe(false);
  });

  test('ends a rollback that is waiting for a bean, and keeps the failure', async () => {
    const [context, never] = [new ApplicationContext({ concurrency: 2 }), gate()];
    const boom = new Error('boom');
    define(context, 'stuck', { afterPropertiesSet: never.wait });
    define(context, 'faulty', { afterPropertiesSet: thrower(boom) });
    const error = await abortAt(context, never);
    expect([error, ...error.suppressed].map(({ cause }) => cause)).toContain(boom);
  });

  test('keeps the failure of a listener beside a stuck one', async () => {
    const [context, stuck, boom] = [new ApplicationContext(), gate(), new Error('boom')];
    context.addApplicationListener(stuck.wait);
    context.addApplicationListener(thrower(boom));
    expect((await abortAt(context, stuck)).suppressed).toMatchObject([{ cause: boom }]);
  });

  test('logs a failure that comes late', async () => {
    const [logger, slow] = [recordingLogger(), gate()];
    const context = new ApplicationContext({ logger });
    define(context, 'slow', service([], 'slow', { phase: 0, start: slow.wait }));
    await abortAt(context, slow);
    slow.fail(new Error('late'));
    await settle();
    expect(logger.errors).toEqual([
      "After the refresh was aborted: start() of 'slow' failed: late",
    ]);
  });

  test('makes nothing if the signal came first, and ignores one that comes after', async () => {
    const [early, late, controller] = [
      new ApplicationContext(),
      new ApplicationContext(),
      new AbortController(),
    ];
    define(early, 'never', { afterPropertiesSet: thrower(new Error('made')) });
    await expect(early.refresh({ signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'REFRESH_ABORTED',
      suppressed: [],
    });
    const Lazy = define(late, 'lazy', {}, { lazy: true });
    await late.refresh({ signal: controller.signal });
    controller.abort();
    expect(late.getBean(Lazy)).toBeInstanceOf(Lazy);
  });
});

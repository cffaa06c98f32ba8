import { execFileSync } from 'node:child_process';
import { AsyncBeanError, BeanCurrentlyInCreationError, BeanFactory, ref } from '@vernal/beans';
import { ApplicationContext } from '@vernal/context';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { gate, turn } from './runs.js';

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe('concurrent callers', () => {
  it('get one instance of a singleton', async () => {
    const factory = new BeanFactory();
    const make = vi.fn(async () => ({}));
    factory.registerBeanDefinition('pool', { factory: make });
    const pools = await Promise.all(
      Array.from({ length: 100 }, () => factory.getBeanAsync('pool')),
    );
    expect(new Set(pools).size).toBe(1);
    expect(make).toHaveBeenCalledTimes(1);
  });

  it('get the same failure, and a later call tries afresh', async () => {
    const factory = new BeanFactory();
    const down = new Error('down');
    factory.registerBeanDefinition('pool', {
      factory: vi.fn().mockRejectedValueOnce(down).mockResolvedValue('up'),
    });
    const [first, second] = await Promise.all(
      [1, 2].map(() => failureOf(factory.getBeanAsync('pool'))),
    );
    expect(second).toBe(first);
    expect(first.cause).toBe(down);
    expect(await factory.getBeanAsync('pool')).toBe('up');
  });

  it('get one instance in a custom scope, or the same failure and then a new try', async () => {
    const factory = new BeanFactory();
    const beans = new Map();
    factory.registerScope('job', {
      get: (name, create) => beans.get(name) ?? beans.set(name, create()).get(name),
      remove: (name) => beans.delete(name),
      registerDestructionCallback() {},
    });
    const make = vi.fn(async () => ({})).mockRejectedValueOnce(new Error('down'));
    factory.registerBeanDefinition('step', { scope: 'job', factory: make });
    const errors = await Promise.all([1, 2].map(() => failureOf(factory.getBeanAsync('step'))));
    const steps = await Promise.all([1, 2].map(() => factory.getBeanAsync('step')));
    expect(errors[1]).toBe(errors[0]);
    expect(steps[1]).toBe(steps[0]);
    expect(factory.getBean('step')).toBe(steps[0]);
    expect(make).toHaveBeenCalledTimes(2);
  });

  it("share a FactoryBean's async product", async () => {
    const factory = new BeanFactory();
    const getObject = vi.fn(async () => ({}));
    factory.registerSingleton('client', { getObject, getObjectType: () => null });
    const [a, b] = await Promise.all([1, 2].map(() => factory.getBeanAsync('client')));
    expect(a).toBe(b);
    expect(getObject).toHaveBeenCalledTimes(1);
  });
});

describe('a getBean that meets async work', () => {
  it.each(['singleton', 'prototype'])(
    'leaves the creation of a %s for getBeanAsync to join',
    async (scope) => {
      const factory = new BeanFactory();
      const make = vi.fn(async () => 'connected');
      factory.registerBeanDefinition('pool', { scope, factory: make });
      expect(() => factory.getBean('pool')).toThrow(AsyncBeanError);
      expect(await factory.getBeanAsync('pool')).toBe('connected');
      expect(make).toHaveBeenCalledTimes(1);
    },
  );

  it('names the async bean and the way to it', () => {
    const factory = new BeanFactory();
    factory.registerBeanDefinition('pool', { factory: async () => 'connected' });
    factory.registerBeanDefinition('orders', { factory: () => ({}), inject: [ref('pool')] });
    expect(() => factory.getBean('orders')).toThrow(
      expect.objectContaining({ beanName: 'pool', path: ['orders', 'pool'] }),
    );
  });

  it('disposes a prototype that nobody comes for', async () => {
    const factory = new BeanFactory();
    const end = vi.fn();
    factory.registerBeanDefinition('socket', {
      scope: 'prototype',
      factory: async () => ({ end }),
      destroyMethod: 'end',
    });
    expect(() => factory.getBean('socket')).toThrow(AsyncBeanError);
    await turn();
    expect(end).toHaveBeenCalledTimes(1);
  });

  it('has a failure that nobody waits for logged once', async () => {
    const logger = { warn: vi.fn(), error: vi.fn() };
    const factory = new BeanFactory({ logger });
    factory.registerBeanDefinition('pool', {
      factory: () => Promise.reject(new Error('no route')),
    });
    expect(() => factory.getBean('pool')).toThrow(AsyncBeanError);
    expect(() => factory.getBean('pool')).toThrow(AsyncBeanError);
    await turn();
    expect(logger.error.mock.calls).toEqual([[expect.stringContaining('no route')]]);
  });

  it('throws the real fault when only the cleaning up is async', () => {
    const factory = new BeanFactory();
    const cause = new Error('bad');
    const pool = {
      end: async () => {},
      warm: vi.fn(() => {
        throw cause;
      }),
    };
    factory.registerBeanDefinition('pool', {
      factory: () => pool,
      initMethod: 'warm',
      destroyMethod: 'end',
    });
    expect(() => factory.getBean('pool')).toThrow(expect.objectContaining({ cause }));
  });
});

describe('a cycle', () => {
  const property = (other, more) => ({
    factory: async () => ({}),
    properties: { other: ref(other) },
    ...more,
  });

  it('keeps its finished members from outside callers until all of it is initialized', async () => {
    const factory = new BeanFactory();
    const warm = gate();
    factory.registerBeanDefinition(
      'a',
      property('b', { factory: () => ({ afterPropertiesSet: () => warm.promise }) }),
    );
    factory.registerBeanDefinition('b', property('a', { factory: () => ({}) }));
    const a = factory.getBeanAsync('a');
    const seen = vi.fn();
    const b = factory.getBeanAsync('b').then((bean) => (seen(), bean));
    await turn();
    expect(() => factory.getBean('b')).toThrow(AsyncBeanError);
    expect(seen).not.toHaveBeenCalled();
    warm.open();
    expect((await b).other).toBe(await a);
  });

  it('resolves when it is entered from two ends at once', async () => {
    const factory = new BeanFactory();
    factory.registerBeanDefinition('a', property('b'));
    factory.registerBeanDefinition('b', property('a'));
    const [a, b] = await Promise.all([factory.getBeanAsync('a'), factory.getBeanAsync('b')]);
    expect([a.other, b.other].map((it) => [a, b].indexOf(it))).toEqual([1, 0]);
  });

  it('resolves from two ends when only one of them can lend an early reference', async () => {
    const factory = new BeanFactory();
    const slow = gate();
    factory.registerBeanDefinition('slow', { factory: () => slow.promise });
    factory.registerBeanDefinition(
      'a',
      property('b', { factory: () => slow.promise.then(() => ({})) }),
    );
    factory.registerBeanDefinition('b', { factory: (other) => ({ other }), inject: [ref('a')] });
    const both = Promise.all([factory.getBeanAsync('a'), factory.getBeanAsync('b')]);
    slow.open('ready');
    const [a, b] = await both;
    expect([a.other, b.other].map((it) => [a, b].indexOf(it))).toEqual([1, 0]);
  });

  it.each([[['a']], [['a', 'b']]])(
    'of factories that await each other fails with its path, from %j',
    async (ends) => {
      const factory = new BeanFactory();
      const awaiting = (other) => ({
        factory: () => turn().then(() => factory.getBeanAsync(other)),
      });
      factory.registerBeanDefinition('a', awaiting('b'));
      factory.registerBeanDefinition('b', awaiting('a'));
      const errors = await Promise.all(ends.map((name) => failureOf(factory.getBeanAsync(name))));
      for (const error of errors) {
        expect(error).toBeInstanceOf(BeanCurrentlyInCreationError);
        expect(error.path).toEqual(ends.length === 1 ? ['a', 'b', 'a'] : ['b', 'a', 'b']);
      }
    },
  );

  it('is not suspected of work that a finished bean left running', async () => {
    const factory = new BeanFactory();
    const [timer, warm] = [gate(), gate()];
    const seen = vi.fn();
    const poll = () => void timer.promise.then(() => factory.getBeanAsync('owner')).then(seen);
    factory.registerBeanDefinition('poller', { factory: () => ({ afterPropertiesSet: poll }) });
    factory.registerBeanDefinition(
      'owner',
      property('poller', { factory: () => ({ afterPropertiesSet: () => warm.promise }) }),
    );
    const owner = factory.getBeanAsync('owner');
    timer.open();
    await turn();
    expect(seen).not.toHaveBeenCalled();
    warm.open();
    await owner;
    await turn();
    expect(seen).toHaveBeenCalledTimes(1);
  });
});

it('leaves no hook on promises once creation is over', () => {
  // With a hook in place, Node gives each promise's continuation an async id of its own.
  const script = `
    import { executionAsyncId } from 'node:async_hooks';
    import { ApplicationContext } from '@vernal/context';
    const context = new ApplicationContext();
    context.registerBeanDefinition('pool', { factory: async () => (await 0, 'connected') });
    await context.refresh();
    await new Promise(setImmediate);
    const ids = [];
    for (let turn = 0; turn < 3; turn++) ids.push(await Promise.resolve().then(executionAsyncId));
    console.log(new Set(ids).size);`;
  const options = { cwd: import.meta.dirname, encoding: 'utf8' };
  expect(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], options).trim(),
  ).toBe('1');
});

describe('concurrency', () => {
  afterEach(() => vi.useRealTimers());

  const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  /** Ten layers of twenty beans. Each takes 10 ms, and needs two of the layer before. */
  async function startLayers(concurrency) {
    vi.useFakeTimers({ now: 0 });
    const context = new ApplicationContext({ concurrency });
    const counts = { running: 0, most: 0 };
    for (let bean = 199; bean >= 0; bean--) {
      const inject =
        bean < 20 ? [] : [bean - 20, bean - 20 + (bean % 2 ? -1 : 1)].map((it) => ref(`b${it}`));
      const factory = async (...dependencies) => {
        expect(dependencies).toEqual(inject.map(() => 'done'));
        counts.most = Math.max(counts.most, ++counts.running);
        await sleep(10);
        counts.running--;
        return 'done';
      };
      context.registerBeanDefinition(`b${bean}`, { inject, factory });
    }
    const endedAt = context.refresh().then(() => Date.now());
    await vi.runAllTimersAsync();
    return { elapsed: await endedAt, most: counts.most };
  }

  it('of 1 starts one bean at a time', async () => {
    expect(await startLayers(1)).toEqual({ elapsed: 2000, most: 1 });
  });

  it('of 4 starts no more than four at a time', async () => {
    expect((await startLayers(4)).most).toBe(4);
  });

  it('of Infinity starts 200 async beans in the time of their critical path', async () => {
    expect(await startLayers(Infinity)).toEqual({ elapsed: 100, most: 20 });
  });

  it('above 1 builds each cycle serially, and separate cycles side by side', async () => {
    vi.useFakeTimers({ now: 0 });
    const context = new ApplicationContext({ concurrency: Infinity });
    const startedAt = {};
    const member = (name, other) => {
      const factory = () => ((startedAt[name] = Date.now()), sleep(10).then(() => ({})));
      context.registerBeanDefinition(name, { factory, properties: { other: ref(other) } });
    };
    for (const [name, other] of ['ab', 'bc', 'ca', 'xy', 'yx']) member(name, other);
    const refreshed = context.refresh();
    await vi.runAllTimersAsync();
    await refreshed;
    expect(startedAt).toEqual({ a: 0, b: 10, c: 20, x: 0, y: 10 });
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import {
  HotSwappableTargetSource,
  LazyInitTargetSource,
  PoolingTargetSource,
  PrototypeTargetSource,
  ProxyFactory,
  TargetSource,
} from '@vernal/aop';
import { beforeEach, describe, expect, it } from 'vitest';

let made;

class Worker {
  id = ++made;
  who() {
    return this.id;
  }
  run(job) {
    return job();
  }
  async work() {
    await sleep(1);
    return this.id;
  }
}

const create = () => new Worker();
const proxyOn = (source, options) => new ProxyFactory(source, options).getProxy();

beforeEach(() => {
  made = 0;
});

describe('target sources', () => {
  it('make a target for each call', () => {
    const proxy = proxyOn(new PrototypeTargetSource(Worker, create));
    expect([proxy.who(), proxy.who()]).toEqual([1, 2]);
  });

  it('make a lazy target at its first use, which awaiting or logging the proxy is not', async () => {
    const proxy = await proxyOn(new LazyInitTargetSource(Worker, create));
    inspect(proxy);
    expect([proxy instanceof Worker, 'then' in proxy, made]).toEqual([true, false, 0]);
    expect([proxy.id, proxy.who(), made]).toEqual([1, 1, 1]);
  });

  it('let async methods share the wait for a lazy target, and try again after a failure', async () => {
    let attempts = 0;
    const source = new LazyInitTargetSource(Worker, async () =>
      attempts++ ? create() : JSON.parse('{'),
    );
    const proxy = proxyOn(source);
    await expect(proxy.work()).rejects.toThrow(SyntaxError);
    const both = Promise.all([proxy.work(), proxy.work()]);
    expect(() => proxy.who()).toThrow(expect.objectContaining({ code: 'TARGET_NOT_READY' }));
    expect([await both, proxy.who()]).toEqual([[1, 1], 1]);
  });

  it('swap the target under a proxy', () => {
    const source = new HotSwappableTargetSource(create());
    const proxy = proxyOn(source);
    expect(source.swap(create()).id).toBe(1);
    expect([proxy.who(), proxy.id]).toEqual([2, 2]);
  });

  it('get each target back, also after a throw, unless static', () => {
    for (const isStatic of [false, true]) {
      const trace = [];
      class Source extends TargetSource {
        isStatic = isStatic;
        getTarget = () => (trace.push('get'), create());
        releaseTarget = () => void trace.push('release');
      }
      const proxy = proxyOn(new Source(Worker));
      proxy.who();
      expect(() => proxy.run(null)).toThrow(TypeError);
      expect(trace.join(' ')).toBe(isStatic ? 'get' : 'get release get release');
    }
  });

  it('need a class or methods', () => {
    const source = new PrototypeTargetSource(undefined, create);
    expect(() => proxyOn(source)).toThrow(
      expect.objectContaining({ name: 'AopConfigError', code: 'NOTHING_TO_PROXY' }),
    );
    expect(proxyOn(source, { methods: ['who'] }).who()).toBe(1);
  });

  it('must give an object', () => {
    expect(() => proxyOn(new PrototypeTargetSource(Worker, () => {})).who()).toThrow(
      /gave undefined/,
    );
  });
});

describe('a pool', () => {
  it('keeps a target lent until its promise settles, and queues async calls in order', async () => {
    const pool = new PoolingTargetSource(Worker, create, { maxSize: 2 });
    const proxy = proxyOn(pool);
    const calls = Promise.all([proxy.work(), proxy.work(), proxy.work(), proxy.work()]);
    expect(pool.activeCount).toBe(2);
    expect((await calls).sort()).toEqual([1, 1, 2, 2]);
    expect([pool.activeCount, pool.idleCount]).toEqual([0, 2]);
  });

  it('refuses a sync call when every target is in use', () => {
    const proxy = proxyOn(new PoolingTargetSource(Worker, create, { maxSize: 1 }));
    expect(() => proxy.run(() => proxy.who())).toThrow(
      expect.objectContaining({ code: 'POOL_EXHAUSTED' }),
    );
    expect(proxy.who()).toBe(1);
  });

  it('does not lose a place to a creation that failed', async () => {
    let attempts = 0;
    const pool = new PoolingTargetSource(
      Worker,
      async () => (attempts++ ? create() : JSON.parse('{')),
      { maxSize: 1 },
    );
    const proxy = proxyOn(pool);
    const outcomes = await Promise.allSettled([proxy.work(), proxy.work()]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
  });

  it('refuses a size that could never lend', () => {
    expect(() => new PoolingTargetSource(Worker, create, { maxSize: 0 })).toThrow(
      /positive integer/,
    );
  });
});

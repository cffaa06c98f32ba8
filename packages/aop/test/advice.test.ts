import { setTimeout as sleep } from 'node:timers/promises';
import {
  Advisor,
  AopInvocationError,
  callsWhere,
  currentProxy,
  methodsWhere,
  ProxyFactory,
} from '@vernal/aop';
import { describeClass, VernalError } from '@vernal/core';
import { describe, expect, it } from 'vitest';

const proxyOf = (target, ...advice) =>
  advice.reduce((factory, one) => factory.addAdvice(one), new ProxyFactory(target)).getProxy();

function tracing(trace) {
  return {
    before: () => void trace.push('before'),
    after: () => void trace.push('after'),
    afterReturning: (_, result) => void trace.push(`returned ${result}`),
    afterThrowing: (_, error) => void trace.push(`threw ${error.message}`),
  };
}

describe('advice', () => {
  it('keeps a sync method sync', () => {
    const trace = [];
    expect(proxyOf({ add: (a, b, c) => a + b + c }, tracing(trace)).add(1, 2, 3)).toBe(6);
    expect(trace).toEqual(['before', 'returned 6', 'after']);
  });

  it('passes the very error on', () => {
    const trace = [];
    const fail = () => {
      throw new RangeError('no');
    };
    expect(() => proxyOf({ fail }, tracing(trace)).fail()).toThrow(RangeError);
    expect(trace).toEqual(['before', 'threw no', 'after']);
  });

  it('runs after-advice when the promise of any method settles', async () => {
    const trace = [];
    const target = { ok: () => sleep(1, 'x'), fail: async () => Promise.reject(new Error('no')) };
    const proxy = proxyOf(target, tracing(trace));
    const pending = proxy.ok();
    expect(trace).toEqual(['before']);
    expect(await pending).toBe('x');
    await expect(proxy.fail()).rejects.toThrow('no');
    expect(trace).toEqual(['before', 'returned x', 'after', 'before', 'threw no', 'after']);
  });

  it('takes a thenable for a value', () => {
    const query = { then: () => expect.unreachable() };
    expect(proxyOf({ query: () => query }, tracing([])).query()).toBe(query);
  });

  it('waits for async advice on an async method', async () => {
    const trace = [];
    const note = (word) => () => sleep(1).then(() => trace.push(word));
    await proxyOf(
      { run: async () => trace.push('run') },
      { before: note('in'), after: note('out') },
    ).run();
    expect(trace).toEqual(['in', 'run', 'out']);
  });

  it('does not let a sync method start ahead of an async guard', () => {
    const before = async () => Promise.reject(new Error('denied'));
    expect(() => proxyOf({ run: () => expect.unreachable() }, { before }).run()).toThrow(
      expect.objectContaining({ code: 'ASYNC_ADVICE_ON_SYNC_METHOD' }),
    );
  });

  it('gives a promise for an async method whose advice throws or answers at once', async () => {
    const target = { run: async () => 1 };
    const before = () => {
      throw new Error('denied');
    };
    await expect(proxyOf(target, { before }).run()).rejects.toThrow('denied');
    await expect(proxyOf(target, { invoke: () => 2 }).run()).resolves.toBe(2);
  });

  it('proceeds again, late and with other arguments, through the inner advice each time', async () => {
    const seen = [];
    const outer = {
      invoke: async (call) => [
        ...(await Promise.all([call.proceed([5]), call.proceed()])),
        await call.proceed([7]),
      ],
    };
    const inner = { before: (call) => void seen.push(...call.args) };
    expect(await proxyOf({ twice: async (n) => n * 2 }, outer, inner).twice(1)).toEqual([
      10, 2, 14,
    ]);
    expect(seen).toEqual([5, 1, 7]);
  });

  it('refuses arguments for proceed that are no array', () => {
    const proxy = proxyOf({ run() {} }, { invoke: (call) => call.proceed('ab') });
    expect(() => proxy.run()).toThrow(/as one array/);
  });

  it('shows the method, the target and the proxy', () => {
    const target = { run: (_) => {} };
    const proxy = proxyOf(target, { invoke: (call) => call });
    const call = proxy.run(1);
    expect(call.method).toEqual({ name: 'run', declaringClass: Object, arity: 1, isAsync: false });
    expect([call.target === target, call.proxy === proxy]).toEqual([true, true]);
  });

  it('asks a static matcher once for a method, and a run-time matcher for each call', () => {
    let asked = 0;
    const pointcut = methodsWhere(() => ++asked > 0).and(callsWhere(([n]) => n > 1));
    const proxy = new ProxyFactory({ id: (n) => n })
      .addAdvisor({ pointcut, advice: { invoke: () => 0 } })
      .getProxy();
    expect([proxy.id(1), proxy.id(2), proxy.id(1), asked]).toEqual([1, 0, 1, 1]);
  });

  it('refuses nothing in place of a declared primitive', () => {
    class Stock {
      count() {
        return 1;
      }
      find() {}
    }
    describeClass(Stock, { methods: { count: { returns: Number }, find: { returns: Stock } } });
    const proxy = proxyOf(new Stock(), { invoke: () => null });
    expect(() => proxy.count()).toThrow(AopInvocationError);
    expect(proxy.find()).toBeNull();
  });

  it.each([
    [{ pointcut: 'bean(a)' }, /either 'advice' or 'introduce'/],
    [{ advice: { around() {} } }, /invoke, before/],
    [{ advice: { invoke() {} }, pointcuts: 'bean(a)' }, /Did you mean 'pointcut'/],
    [{ advice: { invoke() {} }, order: '1' }, /is a number/],
  ])('refuses the advisor %j', (options, message) => {
    expect(() => new Advisor(options)).toThrow(message);
    expect(() => new Advisor(options)).toThrow(VernalError);
  });
});

describe('the current proxy', () => {
  const exposed = (target, advice) =>
    new ProxyFactory(target, { exposeProxy: true }).addAdvice(advice).getProxy();

  it('lets a method advise a call on itself, as a call on this is not', () => {
    const seen = [];
    const target = {
      outer() {
        this.plain();
        currentProxy().advised();
      },
      plain() {},
      advised() {},
    };
    exposed(target, { before: (call) => seen.push(call.method.name) }).outer();
    expect(seen).toEqual(['outer', 'advised']);
  });

  it('is restored after a nested call, also one that throws', () => {
    const advice = { before() {} };
    const inner = exposed({ fail: () => JSON.parse('{') }, advice);
    const outer = exposed(
      { run: () => (expect(inner.fail).toThrow(), currentProxy() === outer) },
      advice,
    );
    expect(outer.run()).toBe(true);
    expect(currentProxy).toThrow(/exposeProxy/);
  });

  it('is known until the first await, even behind async advice', async () => {
    const target = {
      async run() {
        const isKnown = currentProxy() === proxy;
        await null;
        expect(currentProxy).toThrow(AopInvocationError);
        return isKnown;
      },
    };
    const proxy = exposed(target, { before: () => sleep(1) });
    expect(await proxy.run()).toBe(true);
  });
});

import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import {
  Advisor,
  AopConfigError,
  getAdvised,
  getTargetClass,
  isAopProxy,
  methodsOf,
  ProxyFactory,
  RAW_TARGET_ACCESS,
} from '@vernal/aop';
import { describeClass } from '@vernal/core';
import { beforeEach, describe, expect, it } from 'vitest';

const RESET = Symbol('reset');

class Counter {
  #count = 0;
  step = 1;
  peek = () => this.#count;
  get count() {
    return this.#count;
  }
  set count(count) {
    this.#count = count;
  }
  increment() {
    this.#count += this.step;
    this.last = this.#count;
    return this;
  }
  async start() {
    return this;
  }
  *upTo(end) {
    while (this.#count < end) yield this.#count++;
  }
  [RESET]() {
    this.#count = 0;
  }
}

let seen;
const advice = { before: (call) => void seen.push(call.method.name) };
const proxyOf = (target, options) => new ProxyFactory(target, options).addAdvice(advice).getProxy();

beforeEach(() => {
  seen = [];
});

describe('a proxy', () => {
  it('advises inherited and symbol-named methods, generators and arrow fields on #private state', () => {
    const proxy = proxyOf(new (class extends Counter {})());
    expect([...proxy.upTo(2)]).toEqual([0, 1]);
    expect(proxy.peek()).toBe(2);
    proxy[RESET]();
    expect(proxy.increment().count).toBe(1);
    expect(seen).toEqual(['upTo', 'peek', RESET, 'increment']);
  });

  it('runs accessors on the target, unadvised', () => {
    const proxy = proxyOf(new Counter());
    proxy.count = 4;
    expect([proxy.count, seen]).toEqual([4, []]);
  });

  it('reads and writes fields, those added later too', () => {
    const target = new Counter();
    const proxy = proxyOf(target);
    proxy.step = 5;
    proxy.note = 'new';
    proxy.increment();
    expect([proxy.last, target.note, 'last' in proxy]).toEqual([5, 'new', true]);
    expect(JSON.parse(JSON.stringify(proxy))).toEqual({ step: 5, note: 'new', last: 5 });
    expect(Object.prototype.hasOwnProperty.call(proxy, 'note')).toBe(true);
  });

  it('refuses a delete, which could not reach the target', () => {
    const proxy = proxyOf(new Counter());
    proxy.note = 'new';
    expect(() => delete proxy.step).toThrow(TypeError);
    expect(() => delete proxy.note).toThrow(TypeError);
    expect({ ...proxy }).toMatchObject({ step: 1, note: 'new' });
  });

  it('follows a function field that is replaced, and advises it once', () => {
    const proxy = proxyOf(new Counter());
    const original = proxy.peek;
    proxy.peek = () => 'stub';
    expect(proxy.peek()).toBe('stub');
    proxy.peek = original;
    expect([proxy.peek(), proxy.peek === proxy.peek, seen]).toEqual([0, true, ['peek', 'peek']]);
  });

  it('keeps the advice of a function that is stored in another proxy', () => {
    const holder = new ProxyFactory(new Counter()).getProxy();
    holder.callback = proxyOf(new Counter()).peek;
    expect([holder.callback(), seen]).toEqual([0, ['peek']]);
  });

  it('leaves a class, an unadvised callback and the result of a getter as they are', () => {
    const callback = () => {};
    class Holder {
      type = Counter;
      onDone = callback;
      get handler() {
        return callback;
      }
    }
    const proxy = new ProxyFactory(new Holder())
      .addAdvisor({ pointcut: '!execution(* on*(..))', advice })
      .getProxy();
    expect([proxy.type, proxy.onDone, proxy.handler]).toEqual([Counter, callback, callback]);
  });

  it('looks like its target to instanceof, inspect and length', () => {
    const proxy = proxyOf(new Counter());
    expect([proxy instanceof Counter, proxy.constructor, proxy.upTo.length]).toEqual([
      true,
      Counter,
      1,
    ]);
    expect(inspect(proxy)).toBe(inspect(new Counter()));
    expect(String(proxy)).toBe('[object Object]');
  });

  it('works on a frozen object, which stays frozen', () => {
    const proxy = proxyOf(
      Object.freeze({
        n: 1,
        next() {
          return this.n + 1;
        },
      }),
    );
    expect([proxy.next(), seen]).toEqual([2, ['next']]);
    expect(() => (proxy.n = 2)).toThrow(TypeError);
    expect(() => (proxy.other = 2)).toThrow(TypeError);
  });

  it('works on subclasses of Map and EventEmitter', () => {
    const cache = proxyOf(new (class extends Map {})());
    expect(cache.set('a', 1)).toBe(cache);
    expect([cache.size, [...cache]]).toEqual([1, [['a', 1]]]);
    const bus = proxyOf(new (class extends EventEmitter {})());
    bus.once('ping', () => seen.push('heard')).emit('ping');
    expect(seen).toEqual(['set', Symbol.iterator, 'once', 'emit', 'heard']);
  });

  it('works on a function with methods, and on an object with no prototype', () => {
    const client = proxyOf(Object.assign((url) => url, { get: () => 'got' }));
    expect([client('/a'), client.call(null, '/b'), client.get()]).toEqual(['/a', '/b', 'got']);
    expect(proxyOf(Object.assign(Object.create(null), { run: () => 1 })).run()).toBe(1);
    expect(seen).toEqual(['get', 'run']);
  });

  it('can be the target of another', () => {
    const proxy = proxyOf(proxyOf(new Counter()));
    expect(proxy.increment()).toBe(proxy);
    expect([proxy.peek(), seen]).toEqual([1, ['increment', 'increment', 'peek', 'peek']]);
  });

  it('gives itself for its target, unless the class asks for raw access', async () => {
    const proxy = new ProxyFactory(new Counter()).getProxy();
    expect([proxy.increment() === proxy, (await proxy.start()) === proxy]).toEqual([true, true]);
    const raw = new (describeClass(class extends Counter {}, { provides: [RAW_TARGET_ACCESS] }))();
    expect(proxyOf(raw).increment() === raw).toBe(true);
  });

  it('refuses a target that is no object, and an unknown option', () => {
    expect(() => new ProxyFactory(undefined)).toThrow(AopConfigError);
    expect(() => new ProxyFactory({}, { exposProxy: true })).toThrow(/Did you mean 'exposeProxy'/);
  });
});

describe('a proxy with given methods', () => {
  it('has those and nothing else', () => {
    const proxy = proxyOf(new Counter(), { methods: ['peek'] });
    expect([proxy.peek(), proxy.increment, proxy.step, proxy instanceof Counter]).toEqual([
      0,
      undefined,
      undefined,
      false,
    ]);
    expect(seen).toEqual(['peek']);
  });

  it.each([
    { methods: ['peek'], proxyTargetClass: true },
    { methods: ['afterPropertiesSet', Symbol.dispose] },
  ])('covers the class with %j', (options) =>
    expect(proxyOf(new Counter(), options)).toBeInstanceOf(Counter),
  );

  it('refuses a method that the target lacks', () => {
    expect(() => proxyOf(new Counter(), { methods: ['incremnt'] })).toThrow(
      /Did you mean 'increment'/,
    );
  });
});

describe('an introduction', () => {
  class Lock {
    #isLocked = false;
    lock() {
      this.#isLocked = true;
      return this;
    }
    isLocked() {
      return this.#isLocked;
    }
  }

  it('adds methods, with one instance for each proxy, behind the advice before it', () => {
    const factory = new ProxyFactory(new Counter())
      .addAdvice(advice)
      .addAdvisor({ introduce: Lock });
    const [first, second] = [factory.getProxy(), factory.getProxy()];
    expect(first.lock() === first).toBe(true);
    expect([first.isLocked(), second.isLocked(), seen[0]]).toEqual([true, false, 'lock']);
  });

  it('applies only to the classes that its pointcut admits', () => {
    const advisor = new Advisor({ pointcut: methodsOf(Counter), introduce: { version: () => 2 } });
    expect(new ProxyFactory(new Counter()).addAdvisor(advisor).getProxy().version()).toBe(2);
    expect(new ProxyFactory(new Map()).addAdvisor(advisor).getProxy().version).toBeUndefined();
  });
});

describe('the configuration of a proxy', () => {
  it('is readable without advice, unless opaque', () => {
    const target = new Counter();
    const [open, opaque] = [proxyOf(target), proxyOf(target, { opaque: true })];
    expect(getAdvised(open).advisors[0].advice).toBe(advice);
    expect([getAdvised(opaque), getTargetClass(opaque), isAopProxy(opaque)]).toEqual([
      undefined,
      Counter,
      true,
    ]);
    expect([isAopProxy(target), getTargetClass(target), seen]).toEqual([false, Counter, []]);
  });

  it('changes a proxy that is in use, and methods that were taken from it', () => {
    const proxy = new ProxyFactory(new Counter()).getProxy();
    const { increment } = proxy;
    const advisor = new Advisor({ advice });
    getAdvised(proxy)
      .addAdvisor(advisor)
      .addAdvisor({ introduce: { version: () => 2 } });
    increment();
    expect(getAdvised(proxy).removeAdvisor(advisor)).toBe(true);
    increment();
    expect([proxy.version(), proxy.count, seen]).toEqual([2, 2, ['increment']]);
  });

  it('refuses changes when frozen', () => {
    const advised = getAdvised(proxyOf(new Counter(), { frozen: true }));
    expect(() => advised.addAdvice(advice)).toThrow(/frozen/);
    expect(() => advised.configure({ frozen: false })).toThrow(AopConfigError);
  });

  it('skips class filters when pre-filtered', () => {
    for (const preFiltered of [false, true]) {
      new ProxyFactory(new (class extends Counter {})(), { preFiltered })
        .addAdvisor({ pointcut: 'within(Counter)', advice })
        .getProxy()
        .increment();
      expect(seen).toEqual(preFiltered ? ['increment'] : []);
    }
  });
});

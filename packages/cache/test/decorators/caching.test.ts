import { Advisor, type MethodInvocation } from '@vernal/aop';
import { Cacheable, CacheEvict, CachePut, enableCaching, memoryStore } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { describeClass, PostConstruct, PreDestroy, token } from '@vernal/context';
import { Keyv } from 'keyv';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Books, CHANGES } from '../books.js';
import { gate, newContext, started } from '../support.js';

afterEach(() => void vi.useRealTimers());

describe.for([
  ['memory', () => ({})],
  ['Keyv', () => ({ store: keyvStore(new Keyv()) })],
] as const)('in %s', ([, options]) => {
  const books = async () => (await started(Books, options())).bean;

  test('a method runs once for each key', async () => {
    const it = await books();
    const found = [await it.find('a'), await it.find('b'), await it.find('a'), await it.find('b')];
    expect([found, it.loads]).toEqual([['old', 'other', 'old', 'other'], 2]);
  });

  test.for([null, undefined, false, 0, '', NaN])('the result %s is kept', async (row) => {
    const it = await books();
    it.rows.set('a', row);
    expect([await it.find('a'), await it.find('a'), it.loads]).toEqual([row, row, 1]);
  });

  test('concurrent misses share one load, and other keys do not wait for it', async () => {
    const it = await books();
    const held = (it.gate = gate());
    const calls = [it.find('a'), it.find('a')];
    await held.reached;
    calls.push(it.find('a'));
    expect(await it.find('b')).toBe('other');
    held.open();
    expect([await Promise.all(calls), it.loads]).toEqual([['old', 'old', 'old'], 2]);
  });

  test('a failure reaches all who share the load, and is not kept', async () => {
    const it = await books();
    const reason = new Error('down');
    it.rows.set('a', reason);
    const rejected = { status: 'rejected', reason };
    expect(await Promise.allSettled([it.find('a'), it.find('a')])).toEqual([rejected, rejected]);
    it.rows.set('a', 'up');
    expect([await it.find('a'), it.loads]).toEqual(['up', 2]);
  });

  test.for([
    ['put', 2],
    ['evict', 3],
    ['clear', 4],
  ] as const)('%s replaces what it names, and no more', async ([change, loads]) => {
    const it = await books();
    await Promise.all([it.find('a'), it.find('b')]);
    await it[change]('a', 'new');
    expect([await it.find('a'), await it.find('b'), it.loads]).toEqual(['new', 'other', loads]);
  });

  test.for(CHANGES)('a load that %s overtook is neither joined nor stored', async (change) => {
    const it = await books();
    const held = (it.gate = gate());
    const slow = it.find('a');
    await held.reached;
    await it[change]('a', 'new');
    expect(await it.find('a')).toBe('new');
    held.open();
    expect([await slow, await it.find('a')]).toEqual(['old', 'new']);
  });

  test.for(CHANGES)('no timing of a load against %s leaves an old value', async (change) => {
    const it = await books();
    const turns = async (count: number) => {
      while (count-- > 0) await null;
    };
    for (let lead = -60; lead < 120; lead++) {
      await it.evict('a', 'old');
      const reading = turns(-lead).then(() => it.find('a'));
      await turns(lead);
      await it[change]('a', 'new');
      expect(await it.find('a'), `with a lead of ${lead}`).toBe('new');
      await reading;
      expect(await it.find('a'), `with a lead of ${lead}`).toBe('new');
    }
  });

  test('an entry lasts for its own ttl, or else the default one', async () => {
    vi.useFakeTimers();
    let count = 0;
    class Rates {
      @Cacheable('own', { ttl: '${rates.ttl}' })
      async own() {
        return ++count;
      }
      @Cacheable('default')
      async usual() {
        return ++count;
      }
    }
    const { context } = newContext({ 'rates.ttl': '5m' });
    enableCaching(context, { ...options(), ttl: '${missing:1h}' });
    context.registerBean(Rates);
    await context.refresh();
    const rates = context.getBean(Rates);
    const after = async (time: number) => {
      vi.advanceTimersByTime(time);
      return [await rates.own(), await rates.usual()];
    };
    expect([await after(0), await after(299_999), await after(2), await after(3_300_000)]).toEqual([
      [1, 2],
      [1, 2],
      [3, 2],
      [4, 5],
    ]);
  });

  test('caches of different names do not meet', async () => {
    let count = 0;
    class Two {
      @Cacheable('a')
      async first(_key: string) {
        return ++count;
      }
      @Cacheable('a/entry')
      async second(_key: string) {
        return ++count;
      }
      @CacheEvict('a', { allEntries: true })
      async clear() {}
    }
    const { bean } = await started(Two, options());
    expect([await bean.first('x'), await bean.second('x')]).toEqual([1, 2]);
    await bean.clear();
    expect([await bean.first('x'), await bean.second('x')]).toEqual([3, 2]);
  });
});

test('the default store drops the least recently used entry', async () => {
  const { bean } = await started(Books, { maxEntries: 2 });
  for (const id of 'abacab') await bean.find(id);
  expect(bean.loads).toBe(4);
});

test('the default store is bounded even if nobody says so', async () => {
  const { bean } = await started(Books);
  for (let id = 0; id <= 10_000; id++) await bean.find(`${id}`);
  await bean.find('1');
  expect(bean.loads).toBe(10_001);
  await bean.find('0');
  expect(bean.loads).toBe(10_002);
});

test("'unless' and 'condition' keep calls out of the cache", async () => {
  const calls: string[] = [];
  class Lookups {
    @Cacheable('a', { unless: '#result == null', condition: "!#a0.startsWith('#live')" })
    async text(id: string) {
      calls.push(id);
      return id === 'none' ? undefined : id;
    }
    @Cacheable('b', { unless: (result, id) => result !== id, condition: (id) => id !== '#live' })
    async code(id: string) {
      calls.push(id);
      return id === 'none' ? undefined : id;
    }
  }
  const { bean } = await started(Lookups);
  for (const method of ['text', 'code'] as const) {
    for (const id of ['x', 'x', 'none', 'none', '#live', '#live']) await bean[method](id);
    expect(calls.splice(0)).toEqual(['x', 'none', 'none', '#live', '#live']);
  }
});

test('a method can empty one cache, and put its result under a key from that result', async () => {
  class Shop extends Books {
    @CachePut('books', { key: '#result.id' })
    @CacheEvict('books', { allEntries: true })
    async add(title: string) {
      return { id: 'c', title };
    }
  }
  const { bean } = await started(Shop);
  await bean.find('a');
  const added = await bean.add('Emma');
  await bean.find('a');
  expect([await bean.find('c'), bean.loads]).toEqual([added, 2]);
});

test("a put whose result 'unless' turns down leaves no older entry behind", async () => {
  class Shop extends Books {
    @CachePut('books', { key: '#a0', unless: '#result == null' })
    async blank(id: string) {
      this.rows.delete(id);
    }
    @CachePut('books', { key: '#result.id', unless: '#result == null' })
    async nothing() {}
  }
  const { bean } = await started(Shop);
  await bean.find('a');
  await bean.blank('a');
  await bean.nothing();
  expect([await bean.find('a'), bean.loads]).toEqual([undefined, 2]);
});

test('a method that fails neither puts nor evicts', async () => {
  class Shop extends Books {
    @CacheEvict('books')
    @CachePut('books')
    fail(_id: string): Promise<string> {
      throw new Error('refused');
    }
  }
  const { bean } = await started(Shop);
  await bean.find('a');
  await expect(bean.fail('a')).rejects.toThrow('refused');
  expect([await bean.find('a'), bean.loads]).toEqual(['old', 1]);
});

test('a method need not be async, and its thenable is awaited once', async () => {
  let runs = 0;
  class Queries {
    @Cacheable('rows')
    all() {
      return { then: (give: (rows: number) => void) => give(++runs) } as PromiseLike<number>;
    }
  }
  const { bean } = await started(Queries);
  expect([await bean.all(), await bean.all()]).toEqual([1, 1]);
});

test('a cached method can call another with the same cache and key', async () => {
  class Layer {
    next: Layer | undefined = undefined;
    @Cacheable('books')
    async find(id: string): Promise<string> {
      await null;
      return this.next ? this.next.find(id) : 'found';
    }
  }
  const { context } = newContext();
  enableCaching(context);
  context.registerBean(Layer, { name: 'inner' });
  context.registerBean(Layer, { name: 'outer' });
  await context.refresh();
  const outer = context.getBean<Layer>('outer');
  outer.next = context.getBean<Layer>('inner');
  expect(await outer.find('a')).toBe('found');
});

test('the instances of a prototype share their loads', async () => {
  const { context } = newContext();
  enableCaching(context);
  context.registerBean(Books, { scope: 'prototype' });
  await context.refresh();
  const all = [context.getBean(Books), context.getBean(Books)];
  await Promise.all(all.map((it) => it.find('a')));
  expect(all.map((it) => it.loads)).toEqual([1, 0]);
});

test('an override is cached, by its own annotation or the inherited one', async () => {
  class Plain extends Books {
    override find(id: string) {
      return super.find(id);
    }
  }
  class Marked extends Books {
    @Cacheable('other')
    override find(id: string) {
      return super.find(id);
    }
  }
  for (const [type, loads] of [[Plain, 1] as const, [Marked, 1] as const]) {
    const { bean } = await started(type);
    await bean.find('a');
    await bean.find('a');
    expect(bean.loads).toBe(loads);
  }
});

test('advice with an order below 0 sees hits, and advice above it does not', async () => {
  const seen: number[] = [];
  const { context } = newContext();
  enableCaching(context);
  for (const order of [1, -1]) {
    const advice = { invoke: (call: MethodInvocation) => (seen.push(order), call.proceed()) };
    const factory = () => new Advisor({ order, pointcut: 'execution(* find(..))', advice });
    context.registerBean(Advisor, { name: `advisor${order}`, factory });
  }
  context.registerBean(Books);
  await context.refresh();
  await context.getBean(Books).find('a');
  await context.getBean(Books).find('a');
  expect(seen).toEqual([-1, 1, -1]);
});

test('an init method can warm the cache, while the store is still to be made', async () => {
  class Warmer {
    constructor(readonly books: Books) {}
    @PostConstruct()
    async warm() {
      await this.books.find('a');
    }
  }
  const SIZE = token<number>('Size');
  const { context, logs } = newContext();
  context.registerBean(Books);
  context.registerBean(Warmer, { inject: [Books] });
  context.registerBean(SIZE, { factory: async () => 5 });
  enableCaching(context, {
    store: { inject: [SIZE], factory: async (maxEntries) => memoryStore({ maxEntries }) },
  });
  await context.refresh();
  await context.getBean(Books).find('a');
  expect([context.getBean(Books).loads, logs]).toEqual([1, []]);
});

test('a disposer can still evict, before what the store needs is closed', async () => {
  const trace: string[] = [];
  class Holder {
    constructor(readonly books: Books) {}
    @PreDestroy()
    async leave() {
      await this.books.evict('a', 'gone');
    }
  }
  class Client {
    @PreDestroy()
    end() {
      trace.push('closed');
    }
  }
  const { context } = newContext();
  context.registerBean(Books);
  context.registerBean(Holder, { inject: [Books] });
  context.registerBean(Client);
  const factory = () => ({ ...memoryStore(), delete: () => void trace.push('evicted') });
  enableCaching(context, { store: { inject: [Client], factory } });
  await context.refresh();
  await context.close();
  expect(trace).toEqual(['evicted', 'closed']);
});

test('it needs no decorator syntax', async () => {
  let count = 0;
  class Counter {
    async next() {
      return ++count;
    }
  }
  describeClass(Counter, { methods: { next: { annotations: [Cacheable('counts')] } } });
  const { bean } = await started(Counter);
  expect([await bean.next(), await bean.next()]).toEqual([1, 1]);
});

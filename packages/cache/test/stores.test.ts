import { memoryStore, type CacheStore } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { Keyv } from 'keyv';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Books, CHANGES } from './books.js';
import { gate, started, type Gate } from './support.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A store in memory whose calls a test can break, or hold up once. */
function unreliableStore() {
  const real = memoryStore();
  const state = {
    fault: undefined as (() => Promise<never>) | undefined,
    calls: [] as string[],
    gates: {} as Record<string, Gate | undefined>,
  };
  const wrap =
    (name: 'get' | 'set' | 'delete' | 'clear') =>
    (...args: unknown[]) => {
      state.calls.push(name);
      if (state.fault) return state.fault();
      const held = state.gates[name];
      state.gates[name] = undefined;
      return Promise.resolve(held?.pass()).then(() => Reflect.apply(real[name], real, args));
    };
  const names = ['get', 'set', 'delete', 'clear'] as const;
  const store = Object.fromEntries(names.map((it) => [it, wrap(it)])) as unknown as CacheStore;
  return Object.assign(state, { store });
}

/** The result of a call, once any time limit of the store has passed. */
async function inTime<T>(call: Promise<T>) {
  await vi.advanceTimersByTimeAsync(500);
  return call;
}

describe.for([
  ['rejects', () => Promise.reject(new Error('refused')), 'refused'],
  ['hangs', () => new Promise<never>(() => {}), 'no answer within 500 ms'],
  [
    'throws',
    () => {
      throw new Error('closed');
    },
    'closed',
  ],
] as const)('a store that %s', ([, fault, reason]) => {
  test('is passed over with one warning, and used again when it answers', async () => {
    const flaky = unreliableStore();
    const { bean, logs } = await started(Books, { store: flaky.store });
    await bean.find('a');
    flaky.fault = fault;
    expect(await inTime(bean.find('a'))).toBe('old');
    flaky.calls.length = 0;
    // No time passes here, so these wait for nothing. They still share their load.
    await Promise.all([bean.find('a'), bean.find('a')]);
    expect([bean.loads, flaky.calls]).toEqual([3, []]);
    await vi.advanceTimersByTimeAsync(10_000);
    expect(logs).toEqual([expect.stringContaining(`The cache store failed (${reason})`)]);

    flaky.fault = undefined;
    await vi.advanceTimersByTimeAsync(2000);
    expect([await bean.find('a'), bean.loads]).toEqual(['old', 3]);
  });

  test.for(CHANGES)('makes up for each %s that it missed', async (change) => {
    const flaky = unreliableStore();
    const { bean } = await started(Books, { store: flaky.store });
    await Promise.all([bean.find('a'), bean.find('b')]);
    flaky.fault = fault;
    await inTime(bean[change]('a', 'new'));
    await bean[change]('b', 'newer');
    await vi.advanceTimersByTimeAsync(3000);
    flaky.fault = undefined;
    await vi.advanceTimersByTimeAsync(2000);
    for (let round = 0; round < 2; round++) {
      expect([await bean.find('a'), await bean.find('b'), bean.loads]).toEqual(['new', 'newer', 4]);
    }
  });

  test('does not hold up a close, which says what the store missed', async () => {
    const flaky = unreliableStore();
    const { bean, context, logs } = await started(Books, { store: flaky.store });
    flaky.fault = fault;
    await inTime(bean.evict('a', 'new'));
    await inTime(context.close());
    expect(logs[1]).toContain("'books' may be out of date");
    expect(vi.getTimerCount()).toBe(0);
  });
});

test('a close tells a store that is back of the evictions that it missed', async () => {
  const flaky = unreliableStore();
  const { bean, context, logs } = await started(Books, { store: flaky.store });
  flaky.fault = () => Promise.reject(new Error('refused'));
  await bean.evict('a', 'new');
  [flaky.fault, flaky.calls.length] = [undefined, 0];
  await context.close();
  expect([flaky.calls, logs.length]).toEqual([['get', 'delete'], 1]);
});

test('a store that missed very many evictions is emptied in one step', async () => {
  const flaky = unreliableStore();
  const { bean } = await started(Books, { store: flaky.store });
  flaky.fault = () => Promise.reject(new Error('refused'));
  for (let id = 0; id <= 10_000; id++) await bean.evict(`${id}`, 'new');
  [flaky.fault, flaky.calls.length] = [undefined, 0];
  await vi.advanceTimersByTimeAsync(1000);
  expect(flaky.calls).toEqual(['get', 'clear']);
});

test.for(CHANGES)('%s waits for a slow write of an older value', async (change) => {
  const flaky = unreliableStore();
  const { bean } = await started(Books, { store: flaky.store });
  const held = (flaky.gates.set = gate());
  const reading = bean.find('a');
  await held.reached;
  const changing = bean[change]('a', 'new');
  await vi.advanceTimersByTimeAsync(100);
  held.open();
  await Promise.all([reading, changing]);
  expect(await bean.find('a')).toBe('new');
});

describe('Keyv', () => {
  async function replicas(keyv = () => new Keyv({ store: shared })) {
    const [one, two] = [
      await started(Books, { store: keyvStore(keyv()) }),
      await started(Books, { store: keyvStore(keyv()) }),
    ];
    two.bean.rows = one.bean.rows;
    return { one: one.bean, two: two.bean, logs: one.logs };
  }
  let shared: Map<string, unknown>;
  beforeEach(() => void (shared = new Map()));

  test('gives a result back as it was', async () => {
    const row: Record<string, unknown> = {
      date: new Date(5),
      map: new Map([[1n, new Set([undefined])]]),
      bytes: [Buffer.from('abc'), Buffer.alloc(0), new Uint8Array([1])],
      numbers: [NaN, -0, Infinity, 2n ** 70n],
      texts: [':base64:AA==', ':', '\ud800', ''],
      missing: undefined,
    };
    row.self = row;
    const { one, two } = await replicas();
    await one.put('a', row);
    expect(await two.find('a')).toStrictEqual(row);
    expect(two.loads).toBe(0);
  });

  test('keeps no result that would come back as something else, and says so once', async () => {
    const { one, logs } = await replicas();
    await one.find('a');
    const row = { author: new (class Author {})() };
    expect([await one.put('a', row), await one.find('a'), await one.find('a')]).toEqual([
      row,
      row,
      row,
    ]);
    expect(logs).toEqual([expect.stringMatching(/not kept in the cache 'books'.*result\.author/)]);
    await one.find('b');
    await one.find('b');
    expect(one.loads).toBe(4);
  });

  test.for(CHANGES)("does not store a load that another process's %s overtook", async (change) => {
    const { one, two } = await replicas();
    const held = (one.gate = gate());
    const slow = one.find('a');
    await held.reached;
    await two[change]('a', 'new');
    held.open();
    expect([await slow, await two.find('a'), await one.find('a')]).toEqual(['old', 'new', 'new']);
  });

  test.for(CHANGES)(
    "leaves no old value, however another process's %s is timed",
    async (change) => {
      const { one, two } = await replicas();
      for (let lead = 0; lead < 150; lead++) {
        await two.evict('a', 'old');
        const reading = one.find('a');
        for (let turn = 0; turn < lead; turn++) await null;
        await Promise.all([two[change]('a', 'new'), reading]);
        expect(await two.find('a'), `with a lead of ${lead}`).toBe('new');
      }
    },
  );

  test('does not store a load that is too slow to tell whether it was overtaken', async () => {
    const { one, two } = await replicas();
    const held = (one.gate = gate());
    const slow = one.find('a');
    await held.reached;
    await two.evict('a', 'new');
    vi.advanceTimersByTime(11 * 60_000);
    held.open();
    expect([await slow, await two.find('a')]).toEqual(['old', 'new']);
  });

  test('brings no emptied entry back when the server drops a key', async () => {
    const { one } = await replicas();
    await one.find('a');
    await one.clear('a', 'new');
    expect(shared.delete('keyv:books/generation')).toBe(true);
    expect(await one.find('a')).toBe('new');
  });

  test("empties a cache and leaves the Keyv's other keys", async () => {
    const keyv = new Keyv();
    await keyv.set('session', 'mine');
    await (await replicas(() => keyv)).one.clear('a', 'new');
    expect(await keyv.get('session')).toBe('mine');
  });

  test('takes an entry that it cannot read for a miss', async () => {
    const keyv = new Keyv();
    const { one, logs } = await replicas(() => keyv);
    await one.find('a');
    await keyv.set('books/entry/a', `${await keyv.get('books/generation')} {broken`);
    expect([await one.find('a'), await one.find('a'), one.loads]).toEqual(['old', 'old', 2]);
    expect(logs).toEqual([]);
  });

  test('notices a failure that Keyv only emits', async () => {
    const { one, logs } = await replicas();
    await one.find('a');
    vi.spyOn(shared, 'delete').mockImplementationOnce(() => {
      throw new Error('read only');
    });
    await one.evict('a', 'new');
    await vi.advanceTimersByTimeAsync(1000);
    expect([await one.find('a'), logs]).toEqual(['new', [expect.stringContaining('read only')]]);
  });
});

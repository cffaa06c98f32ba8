import { PoolingTargetSource, ProxyFactory, type Advice } from '@vernal/aop';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';

/** Runs when it is awaited, as an ORM's query does. */
const lazily = (work: () => unknown): PromiseLike<unknown> => ({
  then: (onValue, onError) => Promise.resolve().then(work).then(onValue, onError),
});

/** A promise that does nothing until its own `then` is called, as a query of postgres.js. */
class Query extends Promise<unknown> {
  static override get [Symbol.species]() {
    return Promise;
  }
  runs = 0;
  limit = Infinity;

  constructor(private readonly work: (limit: number) => unknown) {
    super(() => {});
  }

  first(limit: number): this {
    this.limit = limit;
    return this;
  }

  override then<A, B>(onValue?: (value: unknown) => A, onError?: (error: unknown) => B): never {
    this.runs++;
    return lazily(() => this.work(this.limit)).then(onValue, onError) as never;
  }
}

const deny = (): never => {
  throw new Error('denied');
};
const advised = <T extends object>(target: T, advice: Advice): T =>
  new ProxyFactory(target).addAdvice(advice).getProxy();
const tick = () => new Promise((resolve) => setImmediate(resolve));

describe('before advice', () => {
  const guards = {
    'a thenable': () => lazily(deny),
    'a function with a then': () => Object.assign(() => {}, lazily(deny)),
    'a subclass of Promise': () => new Query(deny),
    "another realm's promise": () => runInNewContext('Promise.reject(new Error("denied"))'),
  };

  it.each(Object.entries(guards))('is never overtaken if it returns %s', async (_, before) => {
    const calls: string[] = [];
    const accounts = advised(
      { remove: async () => calls.push('async'), removeNow: () => calls.push('sync') },
      { before },
    );
    await expect(accounts.remove()).rejects.toThrow('denied');
    expect(() => accounts.removeNow()).toThrow(/cannot wait/);
    expect(calls).toEqual([]);
  });

  it('lets the call go on once its thenable has settled', async () => {
    const steps: string[] = [];
    const before = () => lazily(() => steps.push('guard'));
    await advised({ run: async () => steps.push('method') }, { before }).run();
    expect(steps).toEqual(['guard', 'method']);
  });
});

describe('a builder that an advised method returns', () => {
  it('is not run by after advice, even by advice that returns it', async () => {
    let runs = 0;
    const builder = lazily(() => runs++);
    const users = advised({ all: () => builder }, { afterReturning: (_, result) => result });
    expect(users.all()).toBe(builder);
    await tick();
    expect(runs).toBe(0);
  });

  it('stays chainable if it is a promise, and has its advice when it is awaited', async () => {
    const seen: unknown[] = [];
    const users = advised(
      { all: () => new Query((limit) => `${limit} rows`) },
      { after: () => seen.push('after'), afterReturning: (_, result) => seen.push(result) },
    );
    const query = users.all();
    await tick();
    expect(query.runs).toBe(0);
    expect(await query.first(2)).toBe('2 rows');
    expect(seen).toEqual(['2 rows', 'after']);
    expect(query.runs).toBe(1);
  });

  it('passes its failure to the advice, and then to the caller', async () => {
    const seen: unknown[] = [];
    const users = advised(
      { all: () => new Query(deny) },
      { afterThrowing: (_, e) => seen.push(e) },
    );
    const error = await users.all().catch((thrown) => thrown);
    expect(seen).toEqual([error]);
    expect(error).toEqual(new Error('denied'));
  });

  it('keeps a pooled target until it has run', async () => {
    class Users {
      all() {
        return new Query((limit) => limit);
      }
    }
    const pool = new PoolingTargetSource(Users, () => new Users(), { maxSize: 1 });
    const users = new ProxyFactory(pool).getProxy();
    const query = users.all();
    expect(() => users.all()).toThrow(expect.objectContaining({ code: 'POOL_EXHAUSTED' }));
    expect(await query.first(3)).toBe(3);
    expect(await users.all().first(4)).toBe(4);
  });
});

it('runs the lazy query that after advice returns for a sync method', async () => {
  const audit: string[] = [];
  advised({ run() {} }, { after: () => lazily(() => audit.push('written')) }).run();
  await tick();
  expect(audit).toEqual(['written']);
});

it('waits for async methods when a library has replaced the global Promise', async () => {
  const BuiltIn = Promise;
  const steps: string[] = [];
  const service = advised(
    { run: async () => steps.push('method'), later: () => (async () => 'value')() },
    {
      before: (call) => call.method.isAsync && (async () => void steps.push(await 'guard'))(),
      afterReturning: (_, result) => void steps.push(`after ${result}`),
    },
  );
  globalThis.Promise = class extends BuiltIn<unknown> {} as PromiseConstructor;
  try {
    await service.run();
    await service.later();
  } finally {
    globalThis.Promise = BuiltIn;
  }
  expect(steps).toEqual(['guard', 'method', 'after 2', 'after value']);
});

it('matches an argument of another realm by its built-in class', () => {
  const seen: unknown[] = [];
  const proxy = new ProxyFactory({ take(_: unknown) {} })
    .addAdvisor({ pointcut: 'args(Date)', advice: { before: (call) => seen.push(call.args[0]) } })
    .getProxy();
  proxy.take(runInNewContext('new Date(0)'));
  proxy.take(runInNewContext('new Map()'));
  expect(seen).toHaveLength(1);
});

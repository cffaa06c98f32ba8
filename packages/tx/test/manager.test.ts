import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import {
  sqlAdapter,
  TransactionManager,
  TransactionSynchronizationRegistry,
  type TransactionAdapter,
  type TransactionManagerOptions,
  type TransactionStatus,
} from '@vernal/tx';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { errorOf, latch, NESTED, notingAdapter, REQUIRES_NEW, type Db } from './support.js';

const failure = new Error('refused');
const fail = () => Promise.reject(failure);
const REFUSED = { code: 'ILLEGAL_TRANSACTION_STATE' };

function setUp(change: Partial<TransactionAdapter<Db>> = {}, options?: TransactionManagerOptions) {
  const log: string[] = [];
  const manager = new TransactionManager<Db>({ ...notingAdapter(log), ...change }, options);
  return { log, manager, db: manager.client };
}

afterEach(() => void vi.useRealTimers());

describe('the client of an adapter that has no guard', () => {
  it('is withheld after the end, also through what was taken from it', async () => {
    const { manager, db, log } = setUp();
    const ended = latch();
    let write!: Db['write'];
    let late!: Promise<unknown>[];
    await manager.run(() => {
      ({ write } = db);
      late = [() => db.write('a'), () => db.table].map((use) =>
        errorOf(() => ended.opened.then(use)),
      );
    });
    ended.open();
    expect(await Promise.all(late)).toMatchObject([REFUSED, REFUSED]);
    expect(() => write('b')).toThrow(/has ended/);
    expect(log).toEqual(['begin', 'commit']);
  });

  it('is withheld from a parent while its NESTED child is open', async () => {
    const { manager, db, log } = setUp();
    await manager.run(async () => {
      const { write } = db;
      const child = errorOf(() => manager.run(NESTED, () => (write('child'), fail())));
      expect(() => db.write('early')).toThrow(/NESTED call is in progress/);
      await child;
      write('parent');
    });
    expect(log).toEqual(['begin', 'child in 1', 'undo', 'parent in 1', 'commit']);
  });

  it('follows its callers through a method that was taken outside a transaction', async () => {
    const { manager, db, log } = setUp();
    const write = db.write.bind(db);
    await manager.run(() => write('a'));
    write('b');
    expect(log).toEqual(['begin', 'a in 1', 'commit', 'b in none']);
  });

  it('derives once for each transaction', async () => {
    const { manager } = setUp();
    const select = vi.fn((db: Db) => db.table);
    const table = manager.derive(select);
    expect(await manager.run(() => [table.where, table.where])).toEqual(['1', '1']);
    expect(table.where).toBe('none');
    expect(select).toHaveBeenCalledTimes(2);
  });

  it('never disposes of the real client', async () => {
    const dispose = vi.fn();
    const client = { [Symbol.asyncDispose]: dispose };
    const manager = new TransactionManager({ client, transaction: (_, work) => work(client) });
    await manager.client[Symbol.asyncDispose]();
    expect(dispose).not.toHaveBeenCalled();
  });
});

describe('work that is not awaited', () => {
  it('may start a transaction of its own, or run in none', async () => {
    const { manager, db, log } = setUp();
    const ended = latch();
    let late!: Promise<unknown>;
    await manager.run(() => {
      late = ended.opened.then(async () => {
        await manager.run(REQUIRES_NEW, () => db.write('a'));
        await manager.run({ propagation: 'NOT_SUPPORTED' }, () => db.write('b'));
        await manager.run({ propagation: 'SUPPORTS' }, () => db.write('c'));
      });
    });
    ended.open();
    await expect(late).rejects.toMatchObject(REFUSED);
    expect(log).toEqual(['begin', 'commit', 'begin', 'a in 2', 'commit', 'b in none']);
  });

  it.each([{}, NESTED])('does not delay the commit if it has done nothing: %o', async (options) => {
    const { manager, db, log } = setUp();
    const ended = latch();
    let late!: Promise<unknown>;
    await manager.run(() => {
      late = errorOf(() => manager.run(options, () => ended.opened.then(() => db.write('a'))));
    });
    ended.open();
    expect(await late).toMatchObject(REFUSED);
    expect(log.at(-1)).toBe('commit');
  });

  it('rolls the transaction back if it stays half done', async () => {
    const { manager, db, log } = setUp({}, { beginTimeout: 20 });
    const run = manager.run(() => void manager.run(() => (db.write('a'), latch().opened)));
    await expect(run).rejects.toThrow(/did not await was still running after 20 ms/);
    expect(log).toEqual(['begin', 'a in 1', 'rollback']);
  });

  it("keeps a sibling's failure though a savepoint is rolled back meanwhile", async () => {
    const { manager } = setUp();
    const run = manager.run(() =>
      Promise.allSettled([manager.run(NESTED, () => nextTurn().then(fail)), manager.run(fail)]),
    );
    await expect(run).rejects.toMatchObject({ code: 'UNEXPECTED_ROLLBACK', cause: failure });
  });

  it('lets go of earlier transactions when each schedules the next', async () => {
    setFlagsFromString('--expose-gc');
    const { manager, db } = setUp();
    const clients: WeakRef<object>[] = [];
    const isFirstKept = await new Promise((resolve) => {
      const poll = () =>
        manager.run(REQUIRES_NEW, () => {
          if (clients.push(new WeakRef(db.table)) < 10) return void setImmediate(poll);
          runInNewContext('gc')();
          resolve(clients[1].deref() !== undefined);
        });
      poll();
    });
    expect(isFirstKept).toBe(false);
  });
});

describe('a slow statement', () => {
  it('keeps its connection until it ends, however long a rollback has to wait', async () => {
    vi.useFakeTimers();
    const log: string[] = [];
    const [sent, answered] = [latch(), latch()];
    const adapter = sqlAdapter({
      client: { slow: async () => {} },
      transaction: (_, work) =>
        work({
          execute: (sql) => log.push(sql.split(' ')[0]),
          createClient: (guard) => ({ slow: () => guard(() => (sent.open(), answered.opened)) }),
        }).finally(() => log.push('released')),
    });
    const manager = new TransactionManager(adapter);
    const error = errorOf(() =>
      manager.run(() =>
        Promise.all([manager.run(NESTED, () => manager.client.slow()), sent.opened.then(fail)]),
      ),
    );
    await vi.advanceTimersByTimeAsync(100_000);
    expect(log).toEqual(['SAVEPOINT']);
    answered.open();
    expect(await error).toBe(failure);
    expect(log).toEqual(['SAVEPOINT', 'ROLLBACK', 'RELEASE', 'released']);
  });
});

describe('timeout', () => {
  it('rolls back work that blocked the thread, whatever noRollbackFor lists', async () => {
    const { manager, log } = setUp();
    const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    const run = manager.run({ timeout: '5ms', noRollbackFor: Error }, block);
    await expect(run).rejects.toMatchObject({ code: 'TRANSACTION_TIMED_OUT' });
    expect(log).toEqual(['begin 5', 'rollback']);
  });

  it('refuses the work that goes on, and calls no beforeCommit for it', async () => {
    const { manager, db } = setUp();
    const [late, beforeCommit] = [latch(), vi.fn()];
    let refusal: unknown;
    const run = manager.run({ timeout: 5 }, async () => {
      manager.registerSynchronization({ beforeCommit });
      refusal = await errorOf(() => late.opened.then(() => db.write('a')));
    });
    const error = await errorOf(() => run);
    late.open();
    await nextTurn();
    expect(refusal).toMatchObject({ ...REFUSED, cause: error });
    expect(beforeCommit).not.toHaveBeenCalled();
  });
});

describe('synchronizations', () => {
  it('hear rolledBack, and no commit, under a savepoint that is undone', async () => {
    const { manager, log } = setUp();
    const listen = (name: string) =>
      manager.registerSynchronization({
        savepointRollback: () => void log.push(`${name} savepointRollback`),
        beforeCommit: () => log.push(`${name} beforeCommit`),
        afterCommit: () => log.push(`${name} afterCommit`),
        afterCompletion: (status) => log.push(`${name} ${status}`),
      });
    await manager.run(async () => {
      listen('a');
      await errorOf(() =>
        manager.run(NESTED, () => manager.run(NESTED, () => listen('b')).then(fail)),
      );
    });
    expect(log.join(', ')).toBe(
      'begin, release, undo, b savepointRollback, a beforeCommit, commit, ' +
        'a afterCommit, a committed, b rolledBack',
    );
  });

  it('hear beforeCommit though another registers them there', async () => {
    const { manager } = setUp();
    const beforeCommit = vi.fn();
    const first = { beforeCommit: () => manager.registerSynchronization({ beforeCommit }) };
    await manager.run(() => manager.registerSynchronization(first));
    expect(beforeCommit).toHaveBeenCalledOnce();
  });

  it('cannot commit past a failure that they catch in beforeCommit', async () => {
    const { manager } = setUp();
    const beforeCommit = () => errorOf(() => manager.run(fail));
    const run = manager.run(() => manager.registerSynchronization({ beforeCommit }));
    await expect(run).rejects.toMatchObject({ code: 'UNEXPECTED_ROLLBACK' });
  });

  it('run outside the transaction that theirs suspended', async () => {
    const { manager, db, log } = setUp();
    const afterCommit = () => db.write('hook');
    await manager.run(() =>
      manager.run(REQUIRES_NEW, () => manager.registerSynchronization({ afterCommit })),
    );
    expect(log).toContain('hook in none');
  });

  it('have a failure in afterCompletion logged', async () => {
    const logger = { warn: vi.fn(), error: vi.fn() };
    const { manager } = setUp({}, { logger });
    await manager.run(() => manager.registerSynchronization({ afterCompletion: fail }));
    expect(logger.error).toHaveBeenCalledWith(expect.stringContaining('refused'));
  });

  it('are refused outside a transactional call', () => {
    const { manager } = setUp();
    expect(() => manager.registerSynchronization({ afterCommit() {} })).toThrow(/only inside/);
  });
});

describe('the registry', () => {
  it('has a key for the innermost transaction in progress, in any database', async () => {
    const [one, other] = [setUp().manager, setUp().manager];
    const registry = new TransactionSynchronizationRegistry();
    const key = () => registry.getTransactionKey();
    const NONE = { propagation: 'NOT_SUPPORTED' } as const;
    const afterCommit = vi.fn(key);
    await one.run(async () => {
      const outer = key();
      expect(outer).toBeTypeOf('object');
      expect(await one.run(NESTED, key)).toBe(outer);
      expect(await other.run(NONE, key)).toBe(outer);
      expect(await other.run(key)).not.toBe(outer);
      expect(await one.run(NONE, key)).toBeUndefined();
      await other.run(NONE, () => registry.registerSynchronization({ afterCommit }));
      expect(afterCommit).not.toHaveBeenCalled();
    });
    expect(afterCommit.mock.results).toEqual([{ type: 'return', value: undefined }]);
  });
});

describe('the status', () => {
  it('tells a call where it stands, and is of no use afterwards', async () => {
    const { manager } = setUp();
    const facts = (it: TransactionStatus) => [it.hasTransaction(), it.isNewTransaction()];
    const status = await manager.run(async (status) => {
      expect(manager.currentStatus()).toBe(status);
      expect(facts(status)).toEqual([true, true]);
      expect(await manager.run(facts)).toEqual([true, false]);
      expect(await manager.run({ propagation: 'NOT_SUPPORTED' }, facts)).toEqual([false, false]);
      return status;
    });
    expect(manager.currentStatus()).toBeUndefined();
    expect(() => status.setRollbackOnly()).toThrow(/after the end/);
  });
});

describe('an adapter', () => {
  it("may call back in a stranger's async context", async () => {
    const request = new AsyncLocalStorage<string>();
    const stranger = request.run('theirs', () => new AsyncResource('pool'));
    const { client } = notingAdapter([]);
    const { manager } = setUp({
      transaction: (_, work) => stranger.runInAsyncScope(work, null, client),
    });
    expect(await request.run('mine', () => manager.run(() => request.getStore()))).toBe('mine');
  });

  it('that fails to end a savepoint makes the transaction rollback-only', async () => {
    const { manager, log } = setUp({ savepoint: (tx, work) => work(tx).then(fail) });
    const run = manager.run(async () => {
      const error = await errorOf(() => manager.run(NESTED, () => {}));
      expect(error).toMatchObject({ code: 'TRANSACTION_SYSTEM', cause: failure });
    });
    await expect(run).rejects.toMatchObject({ code: 'UNEXPECTED_ROLLBACK' });
    expect(log).toEqual(['begin', 'rollback']);
  });

  it('that has no savepoints cannot nest', async () => {
    const { manager } = setUp({ savepoint: undefined });
    await expect(manager.run(() => manager.run(NESTED, () => {}))).rejects.toThrow(/no savepoints/);
  });

  const { client } = notingAdapter([]);
  it.each<[RegExp, TransactionAdapter<Db>['transaction'], () => unknown]>([
    [/never called the work/, async () => {}, () => {}],
    [/did not wait for the work/, async (_, work) => void work(client), () => nextTurn()],
    [/resolved though the work rejected/, (_, work) => work(client).catch(() => {}), fail],
    [
      /lost its transaction: refused/,
      (_, work) => Promise.race([work(client), fail()]),
      () => latch().opened,
    ],
  ])('that breaks its contract is found out: %s', async (message, transaction, work) => {
    await expect(setUp({ transaction }).manager.run(work)).rejects.toThrow(message);
  });

  it('is told to roll back whatever value the work throws', async () => {
    const { manager, log } = setUp();
    await expect(manager.run(() => Promise.reject(undefined))).rejects.toBeUndefined();
    expect(log).toEqual(['begin', 'rollback']);
  });
});

describe('bad input', () => {
  it.each<[unknown, RegExp]>([
    [{ propagation: 'required' }, /'propagation' is 'required', not one of REQUIRED, /],
    [{ isolation: 'READ COMMITTED' }, /'isolation' is 'READ COMMITTED'/],
    [{ readonly: true }, /has no option 'readonly'/],
    [{ readOnly: 'false' }, /'readOnly' is 'false'/],
    [{ timeout: 0 }, /'timeout' is '0'/],
    [{ timeout: 'soon' }, /'timeout' is 'soon'/],
    [{ timeout: '30d' }, /below 25 days/],
    [{ noRollbackFor: ['Notice'] }, /a class of errors/],
    [{ noRollbackFor: () => true }, /a class of errors/],
    [null, /must be an object/],
  ])('is refused before anything begins: %o', async (options, message) => {
    const { manager, log } = setUp();
    await expect(manager.run(options as never, () => {})).rejects.toThrow(message);
    expect(log).toEqual([]);
  });

  it('is refused by the other methods too', async () => {
    const { manager } = setUp();
    await expect(manager.run((() => {}) as never, {} as never)).rejects.toThrow(/then a function/);
    expect(() => manager.derive(async (db) => db.table)).toThrow(/at once/);
    expect(() => manager.registerSynchronization({ aftercommit() {} } as never)).toThrow(/needs a/);
    expect(() => new TransactionManager({} as never)).toThrow(/needs an adapter/);
    expect(() => setUp({}, { beginTimeout: -1 })).toThrow(/'beginTimeout'/);
  });
});

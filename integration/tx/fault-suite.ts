// The ways in which a transaction can lose a write. Every adapter runs this one suite.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { ApplicationContext, Component, token } from '@vernal/context';
import {
  CannotCreateTransactionError,
  enableTransactions,
  IllegalTransactionStateError,
  Transactional,
  TransactionalEventListener,
  TransactionManager,
  TransactionTimedOutError,
  UnexpectedRollbackError,
  type TransactionAdapter,
} from '@vernal/tx';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';

/** One library, on an empty table `items (id integer primary key)`. */
export interface Subject<Client extends object> {
  readonly adapter: TransactionAdapter<Client>;
  /** In the library's own idiom, and so lazy if its queries are. */
  insert(db: Client, id: number): PromiseLike<unknown>;
  /** Gives the rows. */
  query(db: Client, sql: string): PromiseLike<Record<string, unknown>[]>;
  /** Starts a transaction in the library's own way. */
  ownTransaction(db: Client): PromiseLike<unknown>;
  /** What is committed, in ascending order. */
  ids(): Promise<number[]>;
  connectionsOut(): number;
  close(): unknown;
}

/** `settings` are further options of a pool of pg. */
export type Open<Client extends object> = (
  poolSize: number,
  settings?: { readonly query_timeout?: number },
) => Promise<Subject<Client>>;

export const NESTED = { propagation: 'NESTED' } as const;
export const REQUIRES_NEW = { propagation: 'REQUIRES_NEW' } as const;

/** A promise that the test resolves, in place of a delay. */
export function latch() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** Starts the work, and gives its error, or `undefined` if it has none. */
export const errorOf = (work: () => unknown): Promise<unknown> =>
  (async () => void (await work()))().catch((error) => error);

/** A library may wrap the error in one of its own. */
export function rootOf(error: unknown): unknown {
  const isOurs = error instanceof IllegalTransactionStateError;
  return !isOurs && error instanceof Error && error.cause ? rootOf(error.cause) : error;
}

/** Gives each test a manager on a pool of two, and checks that it leaves no connection out. */
export function useSubject<Client extends object>(open: Open<Client>) {
  const fixture = {} as {
    subject: Subject<Client>;
    manager: TransactionManager<Client>;
    insert(id: number): Promise<unknown>;
  };
  beforeEach(async () => {
    const subject = await open(2);
    const manager = new TransactionManager(subject.adapter);
    const insert = async (id: number) => subject.insert(manager.client, id);
    Object.assign(fixture, { subject, manager, insert });
  });
  afterEach(async () => {
    await vi.waitFor(() => expect(fixture.subject.connectionsOut()).toBe(0), { timeout: 20_000 });
    await fixture.subject.close();
  });
  return fixture;
}

export function faultSuite<Client extends object>(open: Open<Client>): void {
  const on = useSubject(open);
  const failure = new Error('refused');
  const insert = (id: number) => on.insert(id);
  const expectIds = async (...ids: number[]) => expect(await on.subject.ids()).toEqual(ids);
  const expectRefused = async (error: Promise<unknown>) =>
    expect(rootOf(await error)).toBeInstanceOf(IllegalTransactionStateError);
  const failAfter = (id: number) => async () => {
    await insert(id);
    throw failure;
  };

  describe('a transaction', () => {
    it('commits, rolls back, and autocommits outside', async () => {
      await on.manager.run(() => insert(1));
      await expect(on.manager.run(failAfter(2))).rejects.toBe(failure);
      await insert(3);
      await expectIds(1, 3);
    });

    it("does not undo another caller's write with its own", async () => {
      const [begun, written] = [latch(), latch()];
      const failing = errorOf(() =>
        on.manager.run(async () => {
          await insert(1);
          begun.open();
          await written.opened;
          throw failure;
        }),
      );
      await begun.opened;
      const others = Promise.all([insert(2), on.manager.run(() => insert(3))]);
      await nextTurn();
      written.open();
      await Promise.all([failing, others]);
      await expectIds(2, 3);
    });

    it('runs a lazy query that the work returns', async () => {
      await on.manager.run(() => on.subject.insert(on.manager.client, 1));
      await on.manager.run((status) => {
        status.setRollbackOnly();
        return on.subject.insert(on.manager.client, 2);
      });
      await expectIds(1);
    });

    it('refuses a write when it is read-only, and the next one writes again', async () => {
      const error = await errorOf(() => on.manager.run({ readOnly: true }, () => insert(1)));
      expect(String(rootOf(error))).toMatch(/read-?only/i);
      await on.manager.run(() => insert(2));
      await expectIds(2);
    });

    it('rolls back at its timeout without waiting for the work', async () => {
      const never = latch().opened;
      const run = on.manager.run({ timeout: 200 }, () => insert(1).then(() => never));
      await expect(run).rejects.toBeInstanceOf(TransactionTimedOutError);
      await expectIds();
    });

    it.each(['COMMIT', '/* done */ rollback', 'select 1; end'])('refuses %s', async (sql) => {
      const run = on.manager.run(async () => {
        await insert(1);
        await expectRefused(errorOf(() => on.subject.query(on.manager.client, sql)));
        await failAfter(2)();
      });
      await expect(run).rejects.toBe(failure);
      await expectIds();
    });

    it("refuses the library's own transaction inside it", async () => {
      await on.manager.run(async () => {
        await insert(1);
        await expectRefused(errorOf(() => on.subject.ownTransaction(on.manager.client)));
        await insert(2);
      });
      await expectIds(1, 2);
    });
  });

  describe('work that outlives its transaction', () => {
    it('cannot write after a Promise.all sibling has failed', async () => {
      const ended = latch();
      const late: Promise<unknown>[] = [];
      const run = on.manager.run(() => {
        late.push(errorOf(() => ended.opened.then(() => insert(2))));
        late.push(errorOf(() => ended.opened.then(() => on.manager.run(() => insert(3)))));
        return Promise.all([failAfter(1)(), ...late]);
      });
      await expect(run).rejects.toBe(failure);
      ended.open();
      for (const error of late) await expectRefused(error);
      await expectIds();
    });

    it('cannot write on a connection that another transaction now has', async () => {
      const reused = latch();
      let late!: Promise<unknown>;
      let earlier!: Client;
      const spy = on.manager.derive((db) => (earlier = db));
      await on.manager.run(async () => {
        await on.subject.insert(spy, 1);
        late = errorOf(() => reused.opened.then(() => insert(2)));
      });
      await on.manager.run(async () => {
        reused.open();
        await expectRefused(late);
        await expectRefused(errorOf(() => on.subject.insert(earlier, 3)));
        await insert(4);
      });
      await expectRefused(errorOf(() => on.subject.insert(earlier, 5)));
      await expectIds(1, 4);
    });

    it('is either committed or refused, statement by statement', async () => {
      let errors!: Promise<unknown>[];
      await on.manager.run(async () => {
        errors = [1, 2, 3, 4, 5].map((id) => errorOf(() => insert(id)));
        await errors[0];
      });
      const reported = (await Promise.all(errors)).flatMap((error, at) => (error ? [] : at + 1));
      expect(reported).toContain(1);
      await expectIds(...reported);
    });

    it.each([{}, NESTED])('is not committed by halves: %o', async (options) => {
      const half = latch();
      let inner!: Promise<unknown>;
      await on.manager.run(async () => {
        inner = on.manager.run(options, async () => {
          await insert(1);
          half.open();
          await nextTurn();
          await insert(2);
        });
        await half.opened;
      });
      await inner;
      await expectIds(1, 2);
    });

    it('rolls the transaction back if it took part and then fails', async () => {
      const half = latch();
      const run = on.manager.run(async () => {
        void errorOf(() =>
          on.manager.run(async () => {
            await insert(1).then(half.open);
            await nextTurn();
            throw failure;
          }),
        );
        await half.opened;
      });
      await expect(run).rejects.toMatchObject({ code: 'UNEXPECTED_ROLLBACK', cause: failure });
      await expectIds();
    });

    it('does not hold up a rollback, though it has a savepoint open', async () => {
      const [half, ended] = [latch(), latch()];
      let inner!: Promise<unknown>;
      const work = () =>
        insert(1)
          .then(half.open)
          .then(() => ended.opened)
          .then(() => insert(2));
      const run = on.manager.run(async () => {
        inner = errorOf(() => on.manager.run(NESTED, work));
        await half.opened;
        throw failure;
      });
      await expect(run).rejects.toBe(failure);
      ended.open();
      await expectRefused(inner);
      await expectIds();
    });
  });

  describe('NESTED', () => {
    it('lets the transaction go on after an SQL error', async () => {
      await on.manager.run(async () => {
        await insert(1);
        await expect(
          on.manager.run(NESTED, () => insert(2).then(() => insert(1))),
        ).rejects.toThrow();
        await insert(3);
      });
      await expectIds(1, 3);
    });

    it('loses no row of concurrent siblings', async () => {
      const sibling = (id: number) =>
        on.manager.run(NESTED, async () => {
          await insert(id);
          await nextTurn();
          if (id % 2 === 0) throw failure;
          await on.manager.run(NESTED, () => insert(id + 10));
        });
      await on.manager.run(() => Promise.allSettled([1, 2, 3, 4, 5].map(sibling)));
      await expectIds(1, 3, 5, 11, 13, 15);
    });

    it("does not undo its parent's write, even of a query that was built earlier", async () => {
      const [opened, tried] = [latch(), latch()];
      await on.manager.run(async () => {
        const built = on.subject.insert(on.manager.client, 1);
        const child = errorOf(() =>
          on.manager.run(NESTED, async () => {
            await insert(2).then(opened.open);
            await tried.opened;
            await failAfter(3)();
          }),
        );
        await opened.opened;
        const writes = Promise.all([built, insert(4)]);
        await nextTurn();
        tried.open();
        await Promise.all([child, writes]);
      });
      await expectIds(1, 4);
    });

    it("refuses its parent's write rather than deadlock with it", async () => {
      const manager = new TransactionManager(on.subject.adapter, { beginTimeout: 1000 });
      const opened = latch();
      await manager.run(async () => {
        const write = errorOf(() => opened.opened.then(() => on.subject.insert(manager.client, 1)));
        await manager.run(NESTED, async () => {
          opened.open();
          await expectRefused(write);
          await on.subject.insert(manager.client, 2);
        });
      });
      await expectIds(2);
    });

    it('refuses what it left running once it is rolled back', async () => {
      const ended = latch();
      await on.manager.run(async () => {
        let late!: Promise<unknown>;
        await on.manager.run(NESTED, (status) => {
          late = errorOf(() => ended.opened.then(() => insert(1)));
          status.setRollbackOnly();
        });
        ended.open();
        await expectRefused(late);
        await insert(2);
      });
      await expectIds(2);
    });
  });

  describe('hooks', () => {
    it('run after the connection is released, outside the transaction', async () => {
      let out: number | undefined;
      await on.manager.run(async () => {
        on.manager.registerSynchronization({
          beforeCommit: () => insert(1),
          afterCommit: () => ((out = on.subject.connectionsOut()), insert(2)),
          afterCompletion: () => on.manager.run(() => insert(3)),
        });
      });
      expect(out).toBe(0);
      await expectIds(1, 2, 3);
    });
  });

  describe('in a context', () => {
    it("logs a listener's failure, and leaves the real client usable after the close", async () => {
      const DB = token<Client>('Db');
      const errors: string[] = [];
      const logger = { warn: expect.unreachable, error: (text: string) => errors.push(text) };
      const context = new ApplicationContext({ logger });
      class Placed {}

      @Component({ inject: [DB] })
      class Orders {
        constructor(readonly db: Client) {}

        @Transactional()
        async place() {
          await on.subject.insert(this.db, 1);
          await context.publishEvent(new Placed());
          return 'placed';
        }

        @TransactionalEventListener(Placed)
        async mail() {
          await on.subject.insert(this.db, 2);
          throw new Error('the mail server is down');
        }
      }

      enableTransactions(context, DB, { adapter: () => on.subject.adapter });
      context.register(Orders);
      context.registerBean(token<Client>('Alias'), { inject: [DB], factory: (db) => db });
      await context.refresh();
      expect(await context.getBean(Orders).place()).toBe('placed');
      await context.close();
      expect(errors).toEqual([expect.stringContaining('the mail server is down')]);
      await insert(3);
      await expectIds(1, 2, 3);
    });
  });
}

/** As in the manual's recipe. */
function isTransient(error: unknown): boolean {
  if (!error) return false;
  const { code, originalCode = code, meta, cause = meta?.driverAdapterError } = Object(error);
  return ['40001', '40P01'].includes(originalCode) || isTransient(cause);
}

/** The faults that need a pool, or PostgreSQL's way with errors. */
export function postgresFaultSuite<Client extends object>(
  open: Open<Client>,
  kill: (backend: number) => Promise<unknown>,
): void {
  const on = useSubject(open);
  const insert = (id: number) => on.insert(id);
  const ask = async (expression: string) =>
    (await on.subject.query(on.manager.client, `select (${expression})::text as it`))[0]!.it;

  it('reports the rollback after a caught SQL error, and calls no afterCommit', async () => {
    const heard: string[] = [];
    const run = on.manager.run(async () => {
      on.manager.registerSynchronization({
        afterCommit: () => heard.push('afterCommit'),
        afterCompletion: (status) => heard.push(status),
      });
      await insert(1);
      await errorOf(() => insert(1));
    });
    await expect(run).rejects.toBeInstanceOf(UnexpectedRollbackError);
    expect(heard).toEqual(['rolledBack']);
    expect(await on.subject.ids()).toEqual([]);
  });

  it('undoes only the savepoint in which an SQL error was caught', async () => {
    await on.manager.run(async () => {
      await insert(1);
      const child = on.manager.run(NESTED, () => insert(2).then(() => errorOf(() => insert(1))));
      await expect(child).rejects.toBeInstanceOf(UnexpectedRollbackError);
      await insert(3);
    });
    expect(await on.subject.ids()).toEqual([1, 3]);
  });

  it('keeps REQUIRES_NEW and NOT_SUPPORTED work when their caller rolls back', async () => {
    await on.manager.run(async (status) => {
      await insert(1);
      await on.manager.run(REQUIRES_NEW, () => insert(2));
      await on.manager.run({ propagation: 'NOT_SUPPORTED' }, () => insert(3));
      status.setRollbackOnly();
    });
    expect(await on.subject.ids()).toEqual([2, 3]);
  });

  it('ends the wait for an exhausted pool, and gives a late connection back', async () => {
    const manager = new TransactionManager(on.subject.adapter, { beginTimeout: 1500 });
    const work = vi.fn();
    const run = manager.run(() => manager.run(REQUIRES_NEW, () => manager.run(REQUIRES_NEW, work)));
    await expect(run).rejects.toBeInstanceOf(CannotCreateTransactionError);
    await expect(run).rejects.toThrow(/pool may be exhausted/);
    await on.manager.run(() => on.manager.run(REQUIRES_NEW, () => insert(1)));
    expect(work).not.toHaveBeenCalled();
  });

  it('sets the isolation for that transaction alone', async () => {
    const level = () => ask("current_setting('transaction_isolation')");
    expect(await on.manager.run({ isolation: 'SERIALIZABLE' }, level)).toBe('serializable');
    expect(await on.manager.run({ isolation: 'REPEATABLE_READ' }, level)).toBe('repeatable read');
    expect(await on.manager.run(level)).toBe('read committed');
  });

  it("fails a conflicting statement in a way that the manual's retry knows", async () => {
    const conflict = (write: () => PromiseLike<unknown>, id: number) =>
      on.manager.run({ isolation: 'SERIALIZABLE' }, async () => {
        await ask('select count(*) from items');
        await on.manager.run({ ...REQUIRES_NEW, isolation: 'SERIALIZABLE' }, async () => {
          await ask('select count(*) from items');
          await insert(id);
        });
        await write();
      });
    const raw = () => on.subject.query(on.manager.client, 'insert into items values (9)');
    await expect(conflict(() => insert(9), 1)).rejects.toSatisfy(isTransient);
    await expect(conflict(raw, 2)).rejects.toSatisfy(isTransient);
    expect(await on.subject.ids()).toEqual([1, 2]);
  });

  it("fails a conflicting commit in a way that the manual's retry knows", async () => {
    const written = [latch(), latch()];
    const skew = (at: number) =>
      on.manager.run({ isolation: 'SERIALIZABLE' }, async () => {
        await ask('select count(*) from items');
        await insert(at).finally(written[at]!.open);
        await written[1 - at]!.opened;
      });
    const errors = (await Promise.all([0, 1].map((at) => errorOf(() => skew(at))))).filter(Boolean);
    expect(errors).toEqual([expect.toSatisfy(isTransient)]);
    expect(await on.subject.ids()).toHaveLength(1);
  });

  it('cuts a statement short at the timeout', async () => {
    const run = on.manager.run({ timeout: 200 }, () => insert(1).then(() => ask('pg_sleep(600)')));
    await expect(run).rejects.toBeInstanceOf(TransactionTimedOutError);
    expect(await ask("current_setting('statement_timeout')")).toBe('0');
    expect(await on.subject.ids()).toEqual([]);
  });

  it.each<[string, () => unknown]>([
    ['between two statements', () => insert(2)],
    ['before the commit', () => {}],
    [
      'and the error is caught',
      () => errorOf(() => insert(2)).then(() => errorOf(() => insert(3))),
    ],
    ['before a savepoint', () => on.manager.run(NESTED, () => insert(2))],
  ])('rejects, and keeps the pool whole, if the connection drops %s', async (_, goOn) => {
    const run = on.manager.run(async () => {
      await insert(1);
      await kill(Number(await ask('pg_backend_pid()')));
      await nextTurn();
      await goOn();
    });
    await expect(run).rejects.toThrow();
    await on.manager.run(() => on.manager.run(REQUIRES_NEW, () => insert(9)));
    expect(await on.subject.ids()).toEqual([9]);
  });

  it('rejects, and keeps the pool whole, if the connection drops in mid-statement', async () => {
    const run = on.manager.run(async () => {
      await insert(1);
      await ask('pg_terminate_backend(pg_backend_pid())');
    });
    await expect(run).rejects.toThrow();
    await on.manager.run(() => on.manager.run(REQUIRES_NEW, () => insert(9)));
    expect(await on.subject.ids()).toEqual([9]);
  });

  it('lends no connection again whose rollback did not get through', async () => {
    const subject = await open(1, { query_timeout: 500 });
    const manager = new TransactionManager(subject.adapter);
    // The driver gives up on the statement, and then on the ROLLBACK that waits behind it.
    const run = manager.run(async () => {
      await subject.insert(manager.client, 1);
      await subject.query(manager.client, 'select pg_sleep(2)::text');
    });
    await expect(run).rejects.toThrow();
    const sleepers = `select count(*) from pg_stat_activity
      where datname = current_database() and wait_event = 'PgSleep'`;
    await vi.waitFor(async () => expect(await ask(sleepers)).toBe('0'), { timeout: 20_000 });
    await subject.insert(manager.client, 2);
    await subject.close();
    expect(await on.subject.ids()).toEqual([2]);
  });

  it('survives a connection that drops just as the pool hands it over', async () => {
    const subject = await open(1);
    const manager = new TransactionManager(subject.adapter);
    await subject.query(manager.client, 'select 1');
    const dropSoon = "select set_config('idle_session_timeout', '1', false), pg_sleep(0.3)::text";
    const first = errorOf(() => subject.query(manager.client, dropSoon));
    await sleep(50);
    const waiting = errorOf(() => manager.run(() => subject.insert(manager.client, 1)));
    await sleep(50);
    // With the thread blocked, the statement's result and the server's goodbye are read as one.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    const [, error] = await Promise.all([first, waiting]);
    await vi.waitFor(() => manager.run(() => subject.insert(manager.client, 2)), 20_000);
    await subject.close();
    expect(await on.subject.ids()).toEqual(error ? [2] : [1, 2]);
  });
}

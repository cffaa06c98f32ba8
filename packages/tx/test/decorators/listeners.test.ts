import { ApplicationContext, Component, describeClass, type Class } from '@vernal/context';
import {
  enableTransactions,
  Transactional,
  TransactionalEventListener,
  TransactionManager,
  transactionManagerOf,
} from '@vernal/tx';
import { describe, expect, it } from 'vitest';
import {
  AUDIT,
  contextWith,
  DB,
  errorOf,
  latch,
  NESTED,
  notingAdapter,
  type Db,
} from '../support.js';

class Placed {
  constructor(readonly total = 1) {}
}

const failure = new Error('refused');

@Component({ inject: [DB] })
class Phases {
  constructor(readonly db: Db) {}

  @TransactionalEventListener(Placed, { phase: 'BEFORE_COMMIT' })
  before({ total }: Placed) {
    if (total < 0) throw failure;
    this.db.write('before');
  }

  @TransactionalEventListener(Placed, { phase: 'AFTER_COMPLETION', order: 2 })
  completed() {
    this.db.write('completed');
  }

  @TransactionalEventListener(Placed, { order: 1 })
  committed() {
    this.db.write('committed');
  }

  @TransactionalEventListener(Placed, { phase: 'AFTER_ROLLBACK', order: 1 })
  rolledBack() {
    this.db.write('rolledBack');
  }
}

async function started(type: Class) {
  const { context, log } = contextWith(type);
  await context.refresh();
  const publish = (total?: number) => context.publishEvent(new Placed(total));
  return { log, publish, manager: context.getBean(TransactionManager) };
}

describe('@TransactionalEventListener', () => {
  const AFTER_ROLLBACK = ['rolledBack in none', 'completed in none'];

  it('is called at its phase of a commit, though the publisher does not await', async () => {
    const { manager, publish, log } = await started(Phases);
    await manager.run(() => void publish());
    expect(log).toEqual([
      'begin',
      'before in 1',
      'commit',
      'committed in none',
      'completed in none',
    ]);
  });

  it('rolls back by failing before the commit, with its own error', async () => {
    const { manager, publish, log } = await started(Phases);
    await expect(manager.run(() => publish(-1))).rejects.toBe(failure);
    expect(log).toEqual(['begin', 'rollback', ...AFTER_ROLLBACK]);
  });

  it('hears a rollback for an event under a savepoint that was undone', async () => {
    const { manager, publish, log } = await started(Phases);
    await manager.run(() => manager.run(NESTED, (status) => (status.setRollbackOnly(), publish())));
    expect(log).toEqual(['begin', 'undo', 'commit', ...AFTER_ROLLBACK]);
  });

  it("is called after the commit though a synchronization's afterCommit fails", async () => {
    const { manager, publish, log } = await started(Phases);
    const afterCommit = () => Promise.reject(failure);
    const run = manager.run(() => (manager.registerSynchronization({ afterCommit }), publish()));
    await expect(run).rejects.toBe(failure);
    expect(log).toContain('committed in none');
  });

  it('refuses an event from work whose transaction has ended', async () => {
    const { manager, publish } = await started(Phases);
    const ended = latch();
    let late!: Promise<unknown>;
    await manager.run(() => void (late = errorOf(() => ended.opened.then(() => publish()))));
    ended.open();
    expect(await late).toMatchObject({ code: 'ILLEGAL_TRANSACTION_STATE' });
  });

  it('starts its own transaction if it is transactional, and heeds a condition', async () => {
    @Component({ inject: [DB] })
    class Rewards {
      constructor(readonly db: Db) {}
      @TransactionalEventListener(Placed, { condition: (event) => event.total > 9 })
      @Transactional()
      async reward({ total }: Placed) {
        this.db.write(`${total}`);
      }
    }
    const { manager, publish, log } = await started(Rewards);
    await manager.run(() => Promise.all([publish(1), publish(10)]));
    expect(log).toEqual(['begin', 'commit', 'begin', '10 in 2', 'commit']);
  });

  it.each([
    [true, ['heard in none', 'heard in none']],
    [false, []],
    [undefined, [expect.stringMatching(/^Placed was published outside a transaction/)]],
  ])('outside a transaction, follows fallbackExecution: %s', async (fallbackExecution, lines) => {
    @Component({ inject: [DB] })
    class Mailer {
      constructor(readonly db: Db) {}
      @TransactionalEventListener(Placed, { fallbackExecution })
      mail() {
        this.db.write('heard');
      }
    }
    const { publish, log } = await started(Mailer);
    await publish();
    await publish();
    expect(log).toEqual(lines);
  });

  it('follows the database that it names, and needs no decorator syntax', async () => {
    const { context, log } = contextWith();
    class Mailer {
      mail() {
        log.push('mail');
      }
    }
    const annotations = [TransactionalEventListener(Placed, { database: DB })];
    describeClass(Mailer, { methods: { mail: { annotations } } });
    context.registerBean(Mailer);
    enableTransactions(context, AUDIT, { adapter: () => notingAdapter(log, 'audit') });
    await context.refresh();
    const [main, audit] = [DB, AUDIT].map((key) => context.getBean(transactionManagerOf(key)));
    await main.run(() => audit.run(() => context.publishEvent(new Placed())));
    expect(log).toEqual(['begin', 'audit begin', 'audit commit', 'commit', 'mail']);
  });

  it('fails the refresh of a context without transactions', async () => {
    @Component()
    class Mailer {
      @TransactionalEventListener(Placed)
      mail() {}
    }
    const context = new ApplicationContext();
    context.register(Mailer);
    await expect(context.refresh()).rejects.toThrow(/enableTransactions/);
  });

  it('refuses bad options', () => {
    const mark =
      (...args: unknown[]) =>
      () =>
        TransactionalEventListener(...(args as [never]));
    expect(mark(Placed, { phase: 'afterCommit' })).toThrow(/'phase' is 'afterCommit'/);
    expect(mark(Placed, { fallback: true })).toThrow(/no option 'fallback'/);
    expect(mark({ phase: 'AFTER_COMMIT' })).toThrow(/the class of its events/);
  });
});

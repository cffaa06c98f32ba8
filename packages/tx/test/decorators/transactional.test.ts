import { Advisor, annotatedWith } from '@vernal/aop';
import {
  ApplicationContext,
  Component,
  CONTEXT_LOGGER,
  describeClass,
  Environment,
  PostConstruct,
  token,
} from '@vernal/context';
import {
  enableTransactions,
  Transactional,
  TransactionManager,
  transactionManagerOf,
} from '@vernal/tx';
import { describe, expect, it } from 'vitest';
import { AUDIT, contextWith, DB, notingAdapter, type Db } from '../support.js';

class Notice extends Error {}

@Component({ inject: [DB] })
class Orders {
  constructor(readonly db: Db) {}

  @Transactional({ noRollbackFor: [Notice] })
  async place(error?: Error) {
    this.db.write('order');
    if (error) throw error;
    return 'placed';
  }

  @Transactional({ propagation: 'REQUIRES_NEW' })
  lazily(): PromiseLike<void> {
    return { then: (resolve) => Promise.resolve(this.db.write('lazy')).then(resolve) };
  }

  @Transactional({ isolation: 'SERIALIZABLE', readOnly: true, timeout: '${report.timeout:1m}' })
  async report() {}
}

async function started(...classes: Parameters<typeof contextWith>) {
  const made = contextWith(...classes);
  await made.context.refresh();
  return made;
}

describe('@Transactional', () => {
  it('commits, rolls back, and commits after a listed error', async () => {
    const { context, log } = await started(Orders);
    const orders = context.getBean(Orders);
    expect(await orders.place()).toBe('placed');
    await expect(orders.place(new Error('no'))).rejects.toThrow('no');
    await expect(orders.place(new Notice())).rejects.toBeInstanceOf(Notice);
    expect(log.filter((line) => !/begin|order/.test(line))).toEqual([
      'commit',
      'rollback',
      'commit',
    ]);
  });

  it('awaits a thenable inside the transaction, and passes the options on', async () => {
    const { context, log } = await started(Orders);
    await context.getBean(Orders).lazily();
    await context.getBean(Orders).report();
    expect(log).toEqual([
      'begin',
      'lazy in 1',
      'commit',
      'begin SERIALIZABLE readOnly 60000',
      'commit',
    ]);
  });

  it('on a class, covers the methods that have none of their own', async () => {
    @Component()
    @Transactional({ readOnly: true })
    class Stock {
      async count() {}
      @Transactional()
      async take() {}
    }
    const { context, log } = await started(Stock);
    await context.getBean(Stock).count();
    await context.getBean(Stock).take();
    expect(log).toEqual(['begin readOnly', 'commit', 'begin', 'commit']);
  });

  it('works without decorator syntax, and refuses a generator there', async () => {
    class Plain {
      save() {}
      async *rows() {}
    }
    const annotations = [Transactional()];
    describeClass(Plain, { methods: { save: { annotations }, rows: { annotations } } });
    const { context, log } = contextWith();
    context.registerBean(Plain);
    await context.refresh();
    await context.getBean(Plain).save();
    await expect(context.getBean(Plain).rows()).rejects.toThrow(/Plain.rows .* is a generator/);
    expect(log).toEqual(['begin', 'commit', 'begin', 'rollback']);
  });

  it("runs inside advice of a lower order, such as a retry's", async () => {
    const { context, log } = contextWith(Orders);
    const advice = { after: () => log.push('outer') };
    const factory = () =>
      new Advisor({ pointcut: annotatedWith(Transactional), advice, order: -1 });
    context.registerBean(Advisor, { factory });
    await context.refresh();
    await context.getBean(Orders).place();
    expect(log.slice(-2)).toEqual(['commit', 'outer']);
  });

  it('can be called while other beans start and stop', async () => {
    @Component({ inject: [Orders], destroyMethod: 'stop' })
    class Seeder {
      constructor(readonly orders: Orders) {}
      @PostConstruct()
      async start() {
        await this.orders.place();
      }
      async stop() {
        await this.orders.place();
      }
    }
    const { context, log } = await started(Seeder, Orders);
    await context.close();
    expect(log.filter((line) => line === 'commit')).toHaveLength(2);
  });

  it('works on a request bean behind a scoped proxy, beside a null bean', async () => {
    @Component({ scope: 'request', scopedProxy: true })
    class Cart {
      @Transactional()
      async save() {}
    }
    const { context, log } = contextWith(Cart);
    context.registerBean(token<null>('Nothing'), { factory: () => null });
    await context.refresh();
    await context.runInScope('request', () => context.getBean(Cart).save());
    expect(log).toEqual(['begin', 'commit']);
  });

  it('warns once when it joins a transaction of a weaker isolation', async () => {
    const { context, log } = await started(Orders);
    const orders = context.getBean(Orders);
    await context
      .getBean(TransactionManager)
      .run(() => orders.report().then(() => orders.report()));
    expect(log).toEqual([
      'begin',
      expect.stringMatching(/^Orders.report asks for .*SERIALIZABLE/),
      'commit',
    ]);
  });
});

describe('several databases', () => {
  @Component({ inject: [DB, AUDIT] })
  class Audited {
    constructor(
      readonly db: Db,
      readonly audit: Db,
    ) {}

    @Transactional({ database: AUDIT })
    async note() {
      this.db.write('a');
      this.audit.write('b');
    }
  }

  it('each have their own transactions and manager', async () => {
    const { context, log } = contextWith(Audited);
    enableTransactions(context, AUDIT, { adapter: async () => notingAdapter(log, 'audit') });
    await context.refresh();
    await context.getBean(transactionManagerOf(DB)).run(() => context.getBean(Audited).note());
    expect(log).toEqual([
      'begin',
      'audit begin',
      'a in 1',
      'audit b in 1',
      'audit commit',
      'commit',
    ]);
  });

  it('need a primary one for a method that names none', async () => {
    const withAudit = (primary: boolean) => {
      const { context, log } = contextWith(Orders);
      enableTransactions(context, AUDIT, { adapter: () => notingAdapter(log, 'audit'), primary });
      return { context, log };
    };
    const ambiguous = withAudit(false).context;
    expect((await ambiguous.validate())[0].message).toMatch(/Orders.place does not say which/);
    await expect(ambiguous.refresh()).rejects.toThrow(/does not say which/);

    const { context, log } = withAudit(true);
    expect(await context.validate()).toEqual([]);
    await context.refresh();
    await context.getBean(Orders).place();
    expect(log[0]).toBe('audit begin');
  });

  it('fail the refresh for one that was not enabled', async () => {
    @Component()
    class Lost {
      @Transactional({ database: AUDIT })
      async note() {}
    }
    await expect(started(Lost)).rejects.toThrow(/Audit[^]*enableTransactions/);
  });
});

describe('a child context', () => {
  it.each([true, false])('advises a method once (own database: %s)', async (hasOwn) => {
    const { context: parent, log } = await started();
    const child = new ApplicationContext({ parent });
    if (hasOwn) enableTransactions(child, DB, { adapter: () => notingAdapter(log, 'child') });
    child.register(Orders);
    await child.refresh();
    await child.getBean(Orders).lazily();
    await child.close();
    const lines = ['begin', 'lazy in 1', 'commit'];
    expect(log).toEqual(hasOwn ? lines.map((line) => `child ${line}`) : lines);
  });
});

describe('a marking that could not act', () => {
  it('fails the refresh of a context without transactions', async () => {
    @Component()
    class Forgotten {
      @Transactional()
      async save() {}
    }
    const context = new ApplicationContext();
    context.register(Forgotten);
    await expect(context.refresh()).rejects.toThrow(/enableTransactions/);
  });

  it('fails the refresh on an init method', async () => {
    @Component()
    class Early {
      @PostConstruct()
      @Transactional()
      async start() {}
    }
    await expect(started(Early)).rejects.toMatchObject({ code: 'ANNOTATION_NOT_ADVISED' });
  });

  it.each<[object, RegExp]>([
    [{ timeout: '${missing}' }, /Faulty.save.*missing/],
    [{ propagation: 'NEW' }, /Faulty.save: 'propagation' is 'NEW'/],
    [{ rollbackFor: Error }, /Faulty.save has no option 'rollbackFor'/],
    [{ database: undefined }, /'database' of .*Faulty.save/],
    [{ database: 'audit' }, /'database' of .*Faulty.save/],
  ])('fails the refresh and validate() for %o, even on a lazy bean', async (options, message) => {
    @Component({ lazy: true })
    class Faulty {
      @Transactional(options)
      async save() {}
    }
    const { context } = contextWith(Faulty);
    expect(await context.validate()).toMatchObject([{ message: expect.stringMatching(message) }]);
    await expect(context.refresh()).rejects.toThrow(message);
  });
});

describe('a transactional bean that goes past the client', () => {
  class Pool {}
  class Repository {}
  class Ledger {
    @Transactional()
    async post() {}
  }

  function validate(ledgerNeeds: unknown[], repositoryNeeds: unknown[] = []) {
    const context = new ApplicationContext();
    context.registerBean(Pool);
    enableTransactions(context, DB, { inject: [Pool], adapter: () => notingAdapter([]) });
    context.registerBeanDefinition('repository', { class: Repository, inject: repositoryNeeds });
    context.registerBeanDefinition('ledger', { class: Ledger, inject: ledgerNeeds });
    return context.validate();
  }

  it('gets a warning, also if a repository holds the pool', async () => {
    const message = expect.stringMatching(/Ledger.post covers no statement.*through 'pool'/);
    const warning = { severity: 'warning', code: 'TRANSACTION_BYPASSED', message };
    expect(await validate([Pool])).toMatchObject([warning]);
    expect(await validate([Repository], [Pool])).toMatchObject([warning]);
  });

  it('gets none if it also reaches the client, or reaches no database', async () => {
    expect(await validate([Pool, Repository], [DB])).toEqual([]);
    expect(await validate([Pool, TransactionManager])).toEqual([]);
    expect(await validate([Environment, CONTEXT_LOGGER], [Pool])).toEqual([]);
  });
});

describe('enableTransactions', () => {
  it('reads beginTimeout from a placeholder', async () => {
    const environment = new Environment();
    const context = new ApplicationContext({ environment });
    const adapter = () => ({ ...notingAdapter([]), transaction: () => new Promise(() => {}) });
    enableTransactions(context, DB, { adapter, beginTimeout: '${db.wait:7ms}' });
    await context.refresh();
    await expect(context.getBean(TransactionManager).run(() => {})).rejects.toThrow(/of 7 ms/);
  });

  it('takes a class for the key', async () => {
    class Client {
      constructor(readonly where: string) {}
    }
    const context = new ApplicationContext();
    enableTransactions(context, Client, {
      adapter: () => ({
        client: new Client('out'),
        transaction: (_, work) => work(new Client('in')),
      }),
    });
    await context.refresh();
    const client = context.getBean(Client);
    expect(await context.getBean(TransactionManager).run(() => client.where)).toBe('in');
  });

  it.each<[unknown, unknown, RegExp]>([
    [DB, { adapter() {} }, /already been called for Db/],
    ['audit', { adapter() {} }, /token or class/],
    [AUDIT, { adapter: notingAdapter([]) }, /a function that makes the adapter/],
    [AUDIT, { adapter() {}, inject: [AUDIT] }, /a token of its own/],
    [AUDIT, { adapter: (pool: unknown) => pool }, /has parameters.*List them in 'inject'/],
    [AUDIT, { adapter() {}, timeout: 5 }, /no option 'timeout'/],
    [AUDIT, { adapter() {}, beginTimeout: 'long' }, /'beginTimeout' is 'long'/],
  ])('refuses bad arguments: %#', (key, options, message) => {
    const { context } = contextWith();
    expect(() => enableTransactions(context, key as never, options as never)).toThrow(message);
  });
});

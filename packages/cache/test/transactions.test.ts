import { Cacheable, enableCaching } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { token } from '@vernal/context';
import { enableTransactions, Transactional, TransactionManager } from '@vernal/tx';
import { Keyv } from 'keyv';
import { describe, expect, test } from 'vitest';
import { Books, CHANGES } from './books.js';
import { gate, newContext } from './support.js';

class Shop extends Books {
  @Cacheable('totals')
  @Transactional()
  async total() {
    return ++this.loads;
  }
}

describe.for([
  ['memory', () => ({})],
  ['Keyv', () => ({ store: keyvStore(new Keyv()) })],
] as const)('in %s', ([, options]) => {
  /** The database keeps no rows, so a test tells the cache's answers by the count of loads. */
  async function setUp() {
    const database = { begun: 0, commit: async () => {} };
    const adapter = () => ({
      client: {},
      async transaction(_: unknown, work: (tx: object) => Promise<void>) {
        database.begun++;
        await work({});
        await database.commit();
      },
      savepoint: (tx: object, work: (tx: object) => Promise<void>) => work(tx),
    });
    const { context } = newContext();
    enableCaching(context, options());
    enableTransactions(context, token<object>('Db'), { adapter });
    context.registerBean(Shop);
    await context.refresh();
    const manager = context.getBean(TransactionManager);
    const inside = (work: () => Promise<unknown>, propagation = 'REQUIRED') =>
      manager.run({ propagation } as never, work);
    const undone = (work: () => Promise<unknown>, propagation?: string) =>
      expect(
        inside(() => work().then(() => Promise.reject(new Error('undo'))), propagation),
      ).rejects.toThrow('undo');
    const outside = (work: () => Promise<unknown>) => inside(work, 'NOT_SUPPORTED');
    return { shop: context.getBean(Shop), manager, database, inside, undone, outside };
  }

  test('a hit opens no transaction', async () => {
    const { shop, database } = await setUp();
    expect([await shop.total(), await shop.total(), database.begun]).toEqual([1, 1, 1]);
  });

  test('a transaction reads the shared entries', async () => {
    const { shop, inside } = await setUp();
    await shop.find('a');
    expect([await inside(() => shop.find('a')), shop.loads]).toEqual(['old', 1]);
  });

  test.for(CHANGES)('%s shows at once inside, and outside after the commit', async (change) => {
    const { shop, inside, outside } = await setUp();
    await shop.find('a');
    await inside(async () => {
      await shop[change]('a', 'new');
      expect(await shop.find('a')).toBe('new');
      expect(await outside(() => shop.find('a'))).toBe('old');
      expect(await inside(() => shop.find('a'), 'REQUIRES_NEW')).toBe('old');
    });
    expect(await shop.find('a')).toBe('new');
  });

  test.for(CHANGES)('%s is dropped by a rollback, also that of a savepoint', async (change) => {
    const { shop, inside, undone } = await setUp();
    await shop.find('a');
    await undone(() => shop[change]('a', 'new'));
    await inside(() => undone(() => shop[change]('a', 'new'), 'NESTED'));
    expect([await shop.find('a'), shop.loads]).toEqual(['old', 1]);
  });

  test.for(CHANGES)('%s leaves no entry if the outcome is unknown', async (change) => {
    const { shop, inside, database } = await setUp();
    await shop.find('a');
    database.commit = () => Promise.reject(new Error('connection lost'));
    await expect(inside(() => shop[change]('a', 'new'))).rejects.toThrow();
    shop.rows.set('a', 'as the database has it');
    expect(await shop.find('a')).toBe('as the database has it');
  });

  test.for(CHANGES)('%s takes effect though an earlier hook throws', async (change) => {
    const { shop, inside, manager } = await setUp();
    await shop.find('a');
    const failing = inside(async () => {
      manager.registerSynchronization({ afterCommit: () => Promise.reject(new Error('no mail')) });
      await shop[change]('a', 'new');
    });
    await expect(failing).rejects.toThrow('no mail');
    expect(await shop.find('a')).toBe('new');
  });

  test('changes take effect in their order', async () => {
    const { shop, inside } = await setUp();
    await inside(async () => {
      await shop.find('a');
      await shop.put('a', 'first');
      await shop.clear('a', 'second');
      await shop.put('a', 'third');
    });
    expect([await shop.find('a'), shop.loads]).toEqual(['third', 1]);
  });

  test('what a transaction loads serves it at once, and others after the commit', async () => {
    const { shop, inside } = await setUp();
    await inside(async () => {
      await Promise.all([shop.find('a'), shop.find('a')]);
      await shop.find('a');
    });
    expect([await shop.find('a'), shop.loads]).toEqual(['old', 1]);
  });

  test.for([
    ['READ_UNCOMMITTED', 2],
    ['READ_COMMITTED', 1],
    ['REPEATABLE_READ', 2],
    ['SERIALIZABLE', 2],
  ] as const)(
    'only a load of current, committed rows is shared: %s',
    async ([isolation, loads]) => {
      const { shop, manager } = await setUp();
      await manager.run({ isolation }, () => shop.find('a').then(() => shop.find('a')));
      await shop.find('a');
      expect(shop.loads).toBe(loads);
    },
  );

  test('nobody else joins or reads a load before the commit', async () => {
    const { shop, undone } = await setUp();
    const [loading, ending] = [(shop.gate = gate()), gate()];
    shop.rows.set('a', 'uncommitted').set('b', 'uncommitted');
    const transaction = undone(async () => {
      await shop.find('a');
      await shop.find('b');
      await ending.pass();
    });
    await loading.reached;
    shop.rows.set('a', 'old');
    expect(await shop.find('a')).toBe('old');
    loading.open();
    await ending.reached;
    shop.rows.set('b', 'other');
    expect(await shop.find('b')).toBe('other');
    ending.open();
    await transaction;
    expect([await shop.find('a'), await shop.find('b')]).toEqual(['old', 'other']);
  });

  test('a load under a savepoint that is rolled back serves nobody', async () => {
    const { shop, inside, undone } = await setUp();
    await inside(async () => {
      shop.rows.set('a', 'undone').set('b', 'undone');
      await undone(() => Promise.all([shop.find('a'), shop.find('b')]), 'NESTED');
      shop.rows.set('a', 'old').set('b', 'other');
      expect(await shop.find('a')).toBe('old');
    });
    expect([await shop.find('a'), await shop.find('b')]).toEqual(['old', 'other']);
  });

  test('a failed load is not kept for the rest of the transaction', async () => {
    const { shop, inside } = await setUp();
    await inside(async () => {
      shop.rows.set('a', new Error('busy'));
      await expect(shop.find('a')).rejects.toThrow('busy');
      shop.rows.set('a', 'old');
      expect(await shop.find('a')).toBe('old');
    });
  });

  test.for(CHANGES)(
    'a commit does not store a load that an outside %s overtook',
    async (change) => {
      const { shop, inside, outside } = await setUp();
      await inside(async () => {
        await shop.find('a');
        await outside(() => shop[change]('a', 'new'));
      });
      expect(await shop.find('a')).toBe('new');
    },
  );

  test.for(CHANGES)(
    "a commit's %s overtakes an outside load, which it never joins",
    async (change) => {
      const { shop, inside } = await setUp();
      const held = (shop.gate = gate());
      const slow = shop.find('a');
      await held.reached;
      await inside(async () => {
        await shop.find('a');
        await shop[change]('a', 'new');
      });
      held.open();
      expect([await slow, await shop.find('a')]).toEqual(['old', 'new']);
    },
  );

  test('work that outlives a rolled-back transaction stores nothing', async () => {
    const { shop, undone } = await setUp();
    const held = (shop.gate = gate());
    let late!: Promise<unknown>[];
    shop.rows.set('a', 'undone');
    await undone(async () => {
      late = [
        shop.find('a'),
        shop.put(
          'b',
          held.reached.then(held.pass).then(() => 'undone'),
        ),
      ];
      await held.reached;
    });
    held.open();
    await Promise.all(late);
    shop.rows.set('a', 'old').set('b', 'other');
    expect([await shop.find('a'), await shop.find('b')]).toEqual(['old', 'other']);
  });
});

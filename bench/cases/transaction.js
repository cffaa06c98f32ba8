import assert from 'node:assert/strict';
import { timePerOperation } from '../harness/measure.js';

const INSERT = 'insert into entries (amount) values ($1)';

/** A transaction as the documentation of pg has it. */
async function inTransaction(pool, work) {
  const client = await pool.connect();
  try {
    await client.query('BEGIN');
    const result = await work(client);
    await client.query('COMMIT');
    return result;
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  } finally {
    client.release();
  }
}

const databases = {
  async postgres() {
    assert(process.env.DATABASE_URL, 'Set DATABASE_URL, or run this case through bench/run.js.');
    const { Pool } = await import('pg');
    // A temporary table belongs to its connection, so there is just the one.
    const pool = new Pool({ connectionString: process.env.DATABASE_URL, max: 1 });
    await pool.query('create temporary table entries (amount integer)');
    const written = 'select count(distinct xmin::text)::integer as count from entries';
    return {
      client: pool,
      transaction: (work) => inTransaction(pool, work),
      adapter: async () => (await import('@vernal/tx/pg')).pgAdapter(pool),
      countCommits: async () => (await pool.query(written)).rows[0].count,
      close: () => pool.end(),
    };
  },
  none() {
    let count = 0;
    const client = { query: () => assert.fail('A statement ran outside its transaction.') };
    const tx = { query: async () => void count++ };
    return {
      client,
      transaction: (work) => work(tx),
      adapter: () => ({ client, transaction: (_, work) => work(tx) }),
      countCommits: () => count,
      close() {},
    };
  },
};

function decorate(type, method, decorator) {
  const descriptor = Object.getOwnPropertyDescriptor(type.prototype, method);
  const replaced = decorator(type.prototype, method, descriptor);
  Object.defineProperty(type.prototype, method, replaced ?? descriptor);
}

const ledgers = {
  hand: ({ transaction }) => ({
    post: (amount) => transaction((client) => client.query(INSERT, [amount])),
  }),

  async vernal({ adapter }) {
    const { ApplicationContext, token } = await import('@vernal/context');
    const { enableTransactions, Transactional } = await import('@vernal/tx');
    class Ledger {
      constructor(db) {
        this.db = db;
      }
      async post(amount) {
        await this.db.query(INSERT, [amount]);
      }
    }
    decorate(Ledger, 'post', Transactional());
    const DB = token('Db');
    const context = new ApplicationContext();
    enableTransactions(context, DB, { adapter });
    context.registerBean(Ledger, { inject: [DB] });
    await context.refresh();
    return context.getBean(Ledger);
  },

  async 'nestjs-cls'({ client, transaction }) {
    await import('reflect-metadata');
    const { Module } = await import('@nestjs/common');
    const { NestFactory } = await import('@nestjs/core');
    const { ClsModule } = await import('nestjs-cls');
    const { ClsPluginTransactional, Transactional, TransactionHost } =
      await import('@nestjs-cls/transactional');
    // Its adapter is the hand-written transaction, in the form that its manual gives for one's own.
    const adapter = {
      connection: client,
      optionsFactory: () => ({
        wrapWithTransaction: (_options, work, setClient) =>
          transaction((tx) => (setClient(tx), work())),
        getFallbackInstance: () => client,
      }),
    };
    class Ledger {
      constructor(host) {
        this.host = host;
      }
      async post(amount) {
        await this.host.tx.query(INSERT, [amount]);
      }
    }
    decorate(Ledger, 'post', Transactional());
    class Application {}
    Module({
      imports: [ClsModule.forRoot({ plugins: [new ClsPluginTransactional({ adapter })] })],
      providers: [
        { provide: Ledger, inject: [TransactionHost], useFactory: (host) => new Ledger(host) },
      ],
    })(Application);
    return (await NestFactory.createApplicationContext(Application, { logger: false })).get(Ledger);
  },
};

export async function measure({ library, variant, duration }) {
  const database = await databases[variant.database]();
  const ledger = await ledgers[library](database);
  let calls = 0;
  const run = async (count) => {
    for (let done = 0; done < count; done++) await ledger.post(done);
    calls += count;
  };
  // A transaction takes so long that the timed warm-up alone would leave its code unoptimised.
  await run(3000);
  const call = await timePerOperation(run, duration);
  assert.equal(await database.countCommits(), calls);
  await database.close();
  return { call };
}

// A Knex query is a builder with a `then`. It is no promise, and runs each time that it is awaited.
import { Advisor, methodsOf, type Advice } from '@vernal/aop';
import { token } from '@vernal/context';
import knex, { type Knex } from 'knex';
import { beforeEach, expect, test } from 'vitest';
import { freshDatabase } from '../support/index.js';
import { createContext, naming, startWith } from './support.js';

const database = await freshDatabase();
await database.query('create table log (id serial, entry text)');
beforeEach(async () => void (await database.query('truncate log')));

const entries = async () =>
  (await database.query('select entry from log order by id')).map(({ entry }) => entry);

const KNEX = token<Knex>('Knex');
const connect = () => knex({ client: 'pg', connection: database.url });

class Journal {
  constructor(readonly db: Knex) {}

  open() {
    return this.db('log').insert({ entry: 'opened' });
  }

  shut() {
    return this.db('log').insert({ entry: 'shut' });
  }

  fail() {
    return this.db('nowhere').select();
  }

  all() {
    return this.db('log').select('entry').orderBy('id');
  }

  async read() {
    return entries();
  }
}

function journalContext(settings: { initMethod?: string; destroyMethod?: string } = {}) {
  const context = createContext();
  context.registerBean(KNEX, { factory: connect, destroyMethod: 'destroy' });
  context.registerBean(Journal, { inject: [KNEX], ...settings });
  return context;
}

async function advisedJournal(method: keyof Journal, advice: (db: Knex) => Advice) {
  const context = journalContext();
  context.registerBean(Advisor, {
    inject: [KNEX],
    factory: (db) => new Advisor({ pointcut: methodsOf(Journal, method), advice: advice(db) }),
  });
  await context.refresh();
  return context.getBean(Journal);
}

test.for(naming('destroy'))(
  'the client, a function, is a bean that is destroyed: %j',
  async (declaration) => {
    const { context, bean: db } = await startWith(declaration, connect);
    expect(await db('log')).toEqual([]);
    await context.close();
    await expect(db('log')).rejects.toThrow('Unable to acquire a connection');
  },
);

test('the queries of an init method and a destroy method each run once', async () => {
  const context = journalContext({ initMethod: 'open', destroyMethod: 'shut' });
  await context.refresh();
  expect(await entries()).toEqual(['opened']);
  await context.close();
  expect(await entries()).toEqual(['opened', 'shut']);
});

test("an init method's query that fails, fails the refresh", async () => {
  const context = journalContext({ initMethod: 'fail' });
  await expect(context.refresh()).rejects.toThrow('relation "nowhere" does not exist');
});

test('the query of before advice runs once, before the method', async () => {
  const journal = await advisedJournal('read', (db) => ({
    before: () => db('log').insert({ entry: 'checked' }),
  }));
  expect(await journal.read()).toEqual(['checked']);
});

test('the query of before advice that fails, fails the call', async () => {
  const journal = await advisedJournal('read', (db) => ({ before: () => db('nowhere').select() }));
  await expect(journal.read()).rejects.toThrow('relation "nowhere" does not exist');
});

test.for(['before', 'invoke', 'after', 'afterReturning', 'afterThrowing'])(
  'a builder that a method with %s advice returns stays chainable, and is not run early',
  async (kind) => {
    await database.query("insert into log (entry) values ('first'), ('second')");
    const journal = await advisedJournal('all', () =>
      kind === 'invoke' ? { invoke: (call) => call.proceed() } : { [kind]: () => {} },
    );
    const statements: string[] = [];
    journal.db.on('query', ({ sql }) => statements.push(sql));
    expect(await journal.all().where({ entry: 'second' })).toEqual([{ entry: 'second' }]);
    expect(statements).toEqual([expect.stringContaining('where')]);
  },
);

test('the query that `runInScope` is given back runs once, inside the scope', async () => {
  const USER = token<string>('User');
  const context = journalContext();
  context.registerBean(USER, { scope: 'request', supplied: true });
  await context.refresh();
  const db = context.getBean(KNEX);
  await db('log').insert({ entry: 'Ada' });

  const rows = await context.runInScope('request', (scope) => {
    scope.supply(USER, 'Ada');
    // Knex calls this function when the query runs, not when it is built.
    const byUser = (query: Knex.QueryBuilder) => query.where({ entry: context.getBean(USER) });
    return db('log')
      .where(byUser)
      .update({ entry: db.raw("entry || '!'") }, ['entry']);
  });
  expect(rows).toEqual([{ entry: 'Ada!' }]);
  expect(await entries()).toEqual(['Ada!']);
});

test('a builder that is a bean stays a builder', async () => {
  const QUERY = token<Knex.QueryBuilder>('Query');
  const context = journalContext();
  context.registerBean(QUERY, {
    inject: [KNEX],
    factory: (db) => db('log').insert({ entry: 'late' }),
  });
  await context.refresh();
  expect(await entries()).toEqual([]);
  await context.getBean(QUERY);
  expect(await entries()).toEqual(['late']);
});

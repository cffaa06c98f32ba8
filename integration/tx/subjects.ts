// Each library that runs on PostgreSQL, as the fault suite sees it. The annotated types show that
// an adapter's client is the library's own.
import { drizzleAdapter } from '@vernal/tx/drizzle';
import { knexAdapter } from '@vernal/tx/knex';
import { kyselyAdapter } from '@vernal/tx/kysely';
import { pgAdapter, type PgClient } from '@vernal/tx/pg';
import { typeormAdapter } from '@vernal/tx/typeorm';
import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import createKnex, { type Knex } from 'knex';
import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { DataSource, EntitySchema, type EntityManager } from 'typeorm';
import type { Subject } from './fault-suite.js';

/** A subject, less what can be asked of the database itself. */
export type Library<Client extends object> = Omit<Subject<Client>, 'ids'>;
export type OpenLibrary<Client extends object> = (
  config: pg.PoolConfig,
) => Promise<Library<Client>>;

export const ofPool = (pool: pg.Pool) => ({
  connectionsOut: () => pool.totalCount - pool.idleCount + pool.waitingCount,
  close: () => pool.end(),
});

export const openPg: OpenLibrary<PgClient> = async (config) => {
  const pool = new pg.Pool(config);
  return {
    ...ofPool(pool),
    adapter: pgAdapter(pool),
    insert: (db, id) => db.query('insert into items values ($1)', [id]),
    query: async (db, text) => (await db.query(text)).rows,
    ownTransaction: (db) => db.query('begin'),
  };
};

export type Tables = { items: { id: number } };

export const openKysely: OpenLibrary<Kysely<Tables>> = async (config) => {
  const pool = new pg.Pool(config);
  const create = (pool: pg.Pool) => new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  return {
    ...ofPool(pool),
    adapter: kyselyAdapter(pool, create),
    insert(db, id) {
      const query = db.insertInto('items').values({ id });
      return { then: (resolve, reject) => query.execute().then(resolve, reject) };
    },
    query: async (db, text) => (await sql.raw<Record<string, unknown>>(text).execute(db)).rows,
    ownTransaction: (db) => db.transaction().execute(async () => {}),
  };
};

export const schema = { items: pgTable('items', { id: integer().primaryKey() }) };

export const openDrizzle: OpenLibrary<NodePgDatabase<typeof schema>> = async (config) => {
  const pool = new pg.Pool(config);
  return {
    ...ofPool(pool),
    adapter: drizzleAdapter(drizzle(pool, { schema })),
    insert: (db, id) => db.insert(schema.items).values({ id }),
    query: async (db, text) => (await db.execute(text)).rows,
    ownTransaction: (db) => db.transaction(async () => {}),
  };
};

export const openKnex: OpenLibrary<Knex> = async ({ max, ...config }) => {
  const log = { warn() {} };
  const connection = config as Knex.PgConnectionConfig;
  const knex = createKnex({ client: 'pg', connection, pool: { min: 0, max }, log });
  const { pool } = knex.client;
  return {
    adapter: knexAdapter(knex),
    insert: (db, id) => db('items').insert({ id }),
    query: async (db, text) => (await db.raw(text)).rows,
    ownTransaction: (db) => db.transaction(async () => {}),
    connectionsOut: () => pool.numUsed() + pool.numPendingAcquires(),
    close: () => knex.destroy(),
  };
};

export const Item = new EntitySchema<{ id: number }>({
  name: 'items',
  columns: { id: { type: 'integer', primary: true } },
});

export const openTypeorm: OpenLibrary<EntityManager> = async (extra) => {
  const source = new DataSource({ type: 'postgres', extra, entities: [Item] });
  await source.initialize();
  return {
    ...ofPool(Reflect.get(source.driver, 'master')),
    adapter: typeormAdapter(source),
    insert(db, id) {
      const items = db.getRepository(Item);
      return { then: (resolve, reject) => items.insert({ id }).then(resolve, reject) };
    },
    query: (db, text) => db.query(text),
    ownTransaction: (db) => db.transaction(async () => {}),
    close: () => source.destroy(),
  };
};

// Only compiled. Each client has its library's own type, so it rejects what the library would.
import { ApplicationContext, token } from '@vernal/context';
import { enableTransactions, TransactionManager } from '@vernal/tx';
import { drizzleAdapter } from '@vernal/tx/drizzle';
import { knexAdapter } from '@vernal/tx/knex';
import { kyselyAdapter } from '@vernal/tx/kysely';
import { pgAdapter, type PgClient } from '@vernal/tx/pg';
import { prismaAdapter } from '@vernal/tx/prisma';
import { typeormAdapter } from '@vernal/tx/typeorm';
import { drizzle } from 'drizzle-orm/node-postgres';
import type { Knex } from 'knex';
import { Kysely, PostgresDialect } from 'kysely';
import { Pool } from 'pg';
import type { DataSource, EntityManager, Repository } from 'typeorm';
import { expectTypeOf } from 'vitest';
import type { Prisma, PrismaClient } from './prisma/generated/client.js';
import { Item, schema, type Tables } from './subjects.js';

declare const [pool, knex, source, prisma]: [Pool, Knex, DataSource, PrismaClient];

expectTypeOf(new TransactionManager(pgAdapter(pool)).client.query).toEqualTypeOf<Pool['query']>();

const kysely = kyselyAdapter(pool, (pool) => {
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
});
expectTypeOf(new TransactionManager(kysely).client).toEqualTypeOf<Kysely<Tables>>();

const db = drizzle(pool, { schema });
expectTypeOf(new TransactionManager(drizzleAdapter(db)).client).toEqualTypeOf<typeof db>();

expectTypeOf(new TransactionManager(knexAdapter(knex)).client).toEqualTypeOf<Knex>();

const typeorm = new TransactionManager(typeormAdapter(source));
expectTypeOf(typeorm.client).toEqualTypeOf<EntityManager>();
expectTypeOf(typeorm.derive((db) => db.getRepository(Item))).toEqualTypeOf<
  Repository<{ id: number }>
>();

const { client } = new TransactionManager(prismaAdapter(prisma));
expectTypeOf(client.item).toEqualTypeOf<Prisma.TransactionClient['item']>();
expectTypeOf(client).not.toHaveProperty('$transaction');

const context = new ApplicationContext();
enableTransactions(context, token<PgClient>('Db'), {
  inject: [Pool],
  adapter: (pool) => pgAdapter(pool),
});
// @ts-expect-error The adapter is for another library than the token.
enableTransactions(context, token<Knex>('Db'), { inject: [Pool], adapter: pgAdapter });
// @ts-expect-error The adapter's pool is not injected.
enableTransactions(context, token<PgClient>('Db'), { adapter: pgAdapter });

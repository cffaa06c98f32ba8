import { PrismaPg } from '@prisma/adapter-pg';
import { prismaAdapter, type PrismaTransactionClient } from '@vernal/tx/prisma';
import pg from 'pg';
import { ofPool, type OpenLibrary } from '../subjects.js';
import { PrismaClient } from './generated/client.js';

export const openPrisma: OpenLibrary<PrismaTransactionClient<PrismaClient>> = async (config) => {
  const pool = new pg.Pool(config);
  const prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
  return {
    ...ofPool(pool),
    adapter: prismaAdapter(prisma),
    insert: (db, id) => db.item.create({ data: { id } }),
    query: (db, text) => db.$queryRawUnsafe<Record<string, unknown>[]>(text),
    ownTransaction: (db) => (db as PrismaClient).$transaction(async () => {}),
    close: () => prisma.$disconnect().then(() => pool.end()),
  };
};

import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { useSubject } from './fault-suite.js';
import { itemsDatabase } from './on-postgres.js';

const node = (script: string, args: string[], variables = {}) =>
  promisify(execFile)(process.execPath, [join(import.meta.dirname, script), ...args], {
    cwd: import.meta.dirname,
    env: { ...process.env, ...variables },
  });

// The variables keep Prisma from the network. Its schema engine is only for migrations.
await node('../node_modules/prisma/build/index.js', ['generate'], {
  CHECKPOINT_DISABLE: '1',
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
});
const { openPrisma } = await import('./prisma/subject.js');
const { opener, runFaultSuites } = await itemsDatabase();

runFaultSuites('Prisma', openPrisma);

describe('Prisma', () => {
  const on = useSubject(opener(openPrisma));

  it('runs a derived model, and a tagged query, in the transaction', async () => {
    const items = on.manager.derive((db) => db.item);
    await on.manager.run(async (status) => {
      await items.create({ data: { id: 1 } });
      await on.manager.client.$executeRaw`insert into items values (${2})`;
      await expect(on.manager.client.$executeRaw`commit`).rejects.toThrow(/COMMIT was refused/);
      expect(await items.count()).toBe(2);
      status.setRollbackOnly();
    });
    expect(await on.subject.ids()).toEqual([]);
  });

  it("outlasts Prisma's own limit of five seconds", async () => {
    await on.manager.run(async () => {
      await on.manager.client.$executeRaw`select pg_sleep(5.1)`;
      await on.insert(1);
    });
    expect(await on.subject.ids()).toEqual([1]);
  });
});

// Here, since it needs the generated client.
it("gives every adapter's client the type of its library", { timeout: 180_000 }, async () => {
  const { stdout } = await node('../../node_modules/typescript/bin/tsc', []).catch((error) => {
    throw new Error(error.stdout || error.message);
  });
  expect(stdout).toBe('');
});

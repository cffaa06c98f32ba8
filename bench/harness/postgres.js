import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { findPostgres, PostgresServer } from '../../integration/support/postgres-server.js';

/**
 * Starts a throwaway PostgreSQL if a case needs one, and names it to the workers in DATABASE_URL.
 * Gives the cases that can run.
 */
export async function providePostgres(cases) {
  const needing = cases.filter((it) => it.needsPostgres);
  if (needing.length === 0) return cases;
  if (!findPostgres()) {
    const names = needing.map((it) => it.name).join(', ');
    console.error(`Skipped, since PostgreSQL is not installed: ${names}.`);
    return cases.filter((it) => !it.needsPostgres);
  }
  const scratch = mkdtempSync(join(tmpdir(), 'vernal-bench-'));
  // The user `postgres` has to reach its own folder inside.
  chmodSync(scratch, 0o711);
  const server = new PostgresServer(join(scratch, 'postgres'));
  process.on('exit', () => {
    server.stop();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
  await server.start();
  process.env.DATABASE_URL = server.url;
  return cases;
}

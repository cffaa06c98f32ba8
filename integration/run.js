// Runs the tests in this folder against the built packages, with a PostgreSQL and a Redis of their
// own. Arguments go to Vitest: `npm run integration -- objects -t ioredis`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyPackagesInto } from '../scripts/support/copy-packages.js';
import { ensureInstalled } from '../scripts/support/install.js';
import { root } from '../scripts/support/workspace.js';
import { findPostgres, PostgresServer } from './support/postgres-server.js';
import { hasRedis, RedisServer } from './support/redis-server.js';

const folder = import.meta.dirname;

/** Synchronous steps that undo what was started. They run in reverse, however the process exits. */
const cleanups = [];

function cleanUpOnExit() {
  process.on('exit', () => {
    for (const cleanup of cleanups.toReversed()) {
      try {
        cleanup();
      } catch (error) {
        console.error(error);
        process.exitCode ||= 1;
      }
    }
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
}

function requireServers() {
  const missing = [!findPostgres() && 'postgresql', !hasRedis() && 'redis-server'].filter(Boolean);
  if (missing.length === 0) return;
  console.error(`The integration tests need ${missing.join(' and ')}. On Debian or Ubuntu, run:`);
  console.error(`  sudo apt-get install ${missing.join(' ')}`);
  console.error('Elsewhere, put initdb, pg_ctl and redis-server on the PATH.');
  process.exit(1);
}

async function startServers() {
  const scratch = mkdtempSync(join(tmpdir(), 'vernal-integration-'));
  cleanups.push(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  // The user `postgres` has to reach its own folder inside.
  chmodSync(scratch, 0o711);
  mkdirSync(join(scratch, 'tests'));

  const postgres = new PostgresServer(join(scratch, 'postgres'));
  cleanups.push(() => postgres.stop());
  await postgres.start();

  const redis = new RedisServer(scratch);
  cleanups.push(() => redis.kill());
  await redis.start();

  return { DATABASE_URL: postgres.url, REDIS_URL: redis.url, TMPDIR: join(scratch, 'tests') };
}

function killGroup(leader) {
  try {
    process.kill(-leader.pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** Vitest leads a process group of its own, so whatever a test leaves running ends with it. */
async function runVitest(variables) {
  const vitest = join(root, 'node_modules/vitest/vitest.mjs');
  const args = ['run', '--config', join(folder, 'vitest.config.js'), ...process.argv.slice(2)];
  const child = spawn(process.execPath, [vitest, ...args], {
    cwd: root,
    env: { ...process.env, ...variables },
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: true,
  });
  cleanups.push(() => killGroup(child));
  const [code] = await once(child, 'exit');
  return code ?? 1;
}

requireServers();
ensureInstalled(folder);
copyPackagesInto(folder);
cleanUpOnExit();
process.exit(await runVitest(await startServers()));

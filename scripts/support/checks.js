import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { root } from './workspace.js';

const TIME_LIMIT = 15 * 60_000;

/** A user's environment: `npm run` adds this repository's tools and settings, which would hide faults. */
const environment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(config_(local_prefix|loglevel)|package|lifecycle)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(root))
    .join(delimiter),
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  npm_config_update_notifier: 'false',
};

/** Runs a program in `cwd` and gives its output, or throws with all that it printed. */
export async function exec(cwd, program, ...args) {
  const stdio = ['ignore', 'pipe', 'pipe'];
  const child = spawn(program, args, { cwd, env: environment, stdio, timeout: TIME_LIMIT });
  const [stdout, stderr, [code, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  if (code === 0) return { stdout, stderr };
  throw new Error(
    `${[program, ...args].join(' ')} ended with ${code ?? signal}\n${stdout}${stderr}`,
  );
}

/**
 * Runs the checks that `prepare(scratch)` gives, as `[name, check]`, and sets the exit code. The
 * scratch folder is outside the repository, and is kept only if something fails.
 */
export async function runChecks(title, prepare) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), `vernal-${title}-`)));
  const checks = await prepare(scratch);
  let failed = 0;
  for (const [name, check] of checks) {
    const start = performance.now();
    try {
      await check();
      console.log(`ok      ${name} (${Math.round((performance.now() - start) / 1000)} s)`);
    } catch (error) {
      failed++;
      console.log(`FAILED  ${name}\n${error.message.replace(/^/gm, '        ')}`);
    }
  }
  console.log(`${title}: ${checks.length - failed} passed, ${failed} failed`);
  if (failed === 0) return rmSync(scratch, { recursive: true, force: true });
  console.log(`The projects are kept in ${scratch}`);
  process.exitCode = 1;
}

/** The checks whose names have one of these words, or all if there are none. */
export function selectByName(checks, words) {
  const has = (name, word) => name.toLowerCase().includes(word.toLowerCase());
  const unknown = words.find((word) => !checks.some(({ name }) => has(name, word)));
  if (unknown !== undefined) {
    console.error(`No check has '${unknown}' in its name. There are:`);
    for (const { name } of checks) console.error(`  ${name}`);
    process.exit(2);
  }
  return checks.filter(({ name }) => words.length === 0 || words.some((word) => has(name, word)));
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { MissingProgramError } from './node.js';
import { root } from './workspace.js';

const TIME_LIMIT = 15 * 60_000;
const MOST_AT_ONCE = 4;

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

const secondsSince = (start) => `${Math.round((performance.now() - start) / 1000)} s`;

/** Runs a check, prints how it ended, and gives that outcome. */
async function runCheck(name, check) {
  const start = performance.now();
  try {
    await check();
    console.log(`ok      ${name} (${secondsSince(start)})`);
    return 'passed';
  } catch (error) {
    const outcome = error instanceof MissingProgramError ? 'not run' : 'failed';
    const reason = error.message.replace(/^/gm, '        ');
    console.log(`${outcome.toUpperCase().padEnd(8)}${name}\n${reason}`);
    return outcome;
  }
}

/**
 * Runs the checks that `prepare(scratch)` gives, as `[name, check]`, several at a time.
 * The exit code is 0 only if all of them ran and passed. The scratch folder is outside the
 * repository, and is kept only if something fails.
 */
export async function runChecks(title, prepare) {
  const start = performance.now();
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), `vernal-${title}-`)));
  const waiting = (await prepare(scratch)).values();
  const counts = { passed: 0, failed: 0, 'not run': 0 };
  async function takeChecks() {
    for (const [name, check] of waiting) counts[await runCheck(name, check)]++;
  }
  await Promise.all(
    Array.from({ length: Math.min(availableParallelism(), MOST_AT_ONCE) }, takeChecks),
  );

  const summary = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
  console.log(`${title}: ${summary.join(', ')} (${secondsSince(start)})`);
  if (counts.failed + counts['not run'] > 0) process.exitCode = 1;
  if (counts.failed > 0) console.log(`The projects are kept in ${scratch}`);
  else rmSync(scratch, { recursive: true, force: true });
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

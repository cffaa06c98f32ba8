// Only Node's own modules are imported, since `ensure-built.js` uses this before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from './workspace.js';

/** npm's record of what it has installed. */
const INSTALLED = 'node_modules/.package-lock.json';

/** Runs npm with its output on stderr, which leaves stdout to the command that was asked for. */
export function npm(cwd, ...args) {
  const shell = process.platform === 'win32';
  const { status } = spawnSync('npm', args, { cwd, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

/** As `prepare` or `prepack`, this inherits the flags of an outer npm, so some are set back. */
function install(folder, ...command) {
  const here = ['--include=dev', '--no-global', '--no-dry-run'];
  npm(folder, ...command, ...here, '--ignore-scripts', '--no-audit', '--no-fund');
}

function isInstallStale(folder) {
  const installed = readJson(folder, INSTALLED).packages;
  return Object.entries(readJson(folder, 'package-lock.json').packages).some(
    ([path, { version, optional, devOptional }]) =>
      path.includes('node_modules/') &&
      (installed[path] ? installed[path].version !== version : !optional && !devOptional),
  );
}

/** Installs what the lockfile in `folder` lists, unless that is installed already. */
export function ensureInstalled(folder) {
  if (!existsSync(join(folder, INSTALLED))) install(folder, 'ci');
  else if (isInstallStale(folder)) install(folder, 'install', '--no-save');
}

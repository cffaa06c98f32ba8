// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` each work
// alone in a fresh clone. It can import nothing that has to be installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root } from './support/workspace.js';

process.chdir(root);

/** npm's record of what it has installed. */
const INSTALLED = 'node_modules/.package-lock.json';
/** The umbrella package is made last, so this is as old as the last whole build. */
const BUILT = 'dist/core/index.js';
const NOT_BUILT_FROM = new Set(['dist', 'node_modules', 'test', 'README.md', 'CHANGELOG.md']);

/** Runs npm with its output on stderr, which leaves stdout to the command that was asked for. */
function npm(...args) {
  const shell = process.platform === 'win32';
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

/** As `prepare` or `prepack`, this inherits the flags of an outer npm, so some are set back. */
function install(...command) {
  const here = ['--include=dev', '--no-global', '--no-dry-run'];
  npm(...command, ...here, '--ignore-scripts', '--no-audit', '--no-fund');
}

function isInstallStale() {
  const installed = readJson(INSTALLED).packages;
  return Object.entries(readJson('package-lock.json').packages).some(
    ([path, { version, optional, devOptional }]) =>
      path.includes('node_modules/') &&
      (installed[path] ? installed[path].version !== version : !optional && !devOptional),
  );
}

const modified = (path) => statSync(path).mtimeMs;
const within = (folder, options) => readdirSync(folder, options).map((name) => join(folder, name));
const withContents = (path) =>
  statSync(path).isDirectory() ? [path, ...within(path, { recursive: true })] : [path];

function isBuildStale() {
  const folders = [...within('packages'), ...within('examples')].filter((folder) =>
    existsSync(join(folder, 'tsconfig.json')),
  );
  if (![BUILT, ...folders.map((folder) => join(folder, 'dist'))].every(existsSync)) return true;
  const sources = folders.flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (NOT_BUILT_FROM.has(name) ? [] : join(folder, name))),
  );
  const builtAt = modified(BUILT);
  return [...sources, 'rollup.config.js', 'tsconfig.base.json', 'scripts/build']
    .flatMap(withContents)
    .some((path) => modified(path) > builtAt);
}

if (!existsSync(INSTALLED)) install('ci');
else if (isInstallStale()) install('install', '--no-save');
if (isBuildStale()) npm('run', 'build');

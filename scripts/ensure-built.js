// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` each work
// alone in a fresh clone. It can import nothing that has to be installed.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ensureInstalled, npm } from './support/install.js';
import { root } from './support/workspace.js';

process.chdir(root);

/** The umbrella package is made last, so this is as old as the last whole build. */
const BUILT = 'dist/core/index.js';
const NOT_BUILT_FROM = new Set(['dist', 'node_modules', 'test', 'README.md', 'CHANGELOG.md']);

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

ensureInstalled(root);
if (isBuildStale()) npm(root, 'run', 'build');

// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` each work
// alone in a fresh clone. It can import nothing but Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const BUILD_STAMP = 'node_modules/.cache/vernal-built';

/** Runs npm with its output on stderr, which leaves stdout to the command that was asked for. */
function npm(...args) {
  const shell = process.platform === 'win32';
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const within = (folder, options) => readdirSync(folder, options).map((name) => join(folder, name));

function isBuildStale() {
  const built = [...within('packages'), ...within('examples')].filter((folder) =>
    existsSync(join(folder, 'tsconfig.json')),
  );
  const inputs = built.flatMap((folder) => [
    join(folder, 'package.json'),
    ...within(join(folder, 'src'), { recursive: true }),
  ]);
  const builtAt = modified(BUILD_STAMP);
  return (
    built.some((folder) => !existsSync(join(folder, 'dist'))) ||
    [...inputs, 'rollup.config.js', 'tsconfig.base.json'].some((path) => modified(path) > builtAt)
  );
}

if (!existsSync('node_modules/.package-lock.json')) {
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
if (isBuildStale()) {
  npm('run', 'build');
  mkdirSync(dirname(BUILD_STAMP), { recursive: true });
  writeFileSync(BUILD_STAMP, '');
}

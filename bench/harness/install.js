import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const FOLDER = new URL('..', import.meta.url);

const modified = (path) => statSync(new URL(path, FOLDER), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Installs the peers, if they are missing or older than the lockfile. */
export function installPeers() {
  if (modified('node_modules/.package-lock.json') >= modified('package-lock.json')) return;
  const { status } = spawnSync('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: FOLDER,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

// Other versions of Node, for the checks that need one. They are conda-forge's builds.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './workspace.js';

const INSTALLS = join(root, 'node_modules/.cache/nodejs');
const PROGRAM = process.platform === 'win32' ? 'node.exe' : 'bin/node';

/** How long an installation may take. */
export const INSTALL_TIME = 10 * 60_000;

/** By version, so that callers who ask at once share one installation. */
const installations = {};

/** A check could not be run, which says nothing about whether it would pass. */
export class MissingProgramError extends Error {
  name = 'MissingProgramError';
}

async function createEnvironment(folder, version) {
  const from = ['--override-channels', '--channel', 'conda-forge'];
  const args = ['create', '--yes', '--prefix', folder, ...from, `nodejs==${version}`];
  try {
    await promisify(execFile)('micromamba', args, { timeout: INSTALL_TIME });
  } catch (error) {
    throw new MissingProgramError(
      error.code === 'ENOENT'
        ? `This needs Node ${version}, and micromamba, which would install it, is not on the PATH.\n` +
            `Install it as "Micromamba Installation" in Mamba's manual says, or run this on Node ${version}.`
        : `micromamba could not install Node ${version} from conda-forge.\n${error.message}`,
    );
  }
}

/** Installs beside `folder` and then renames, so that no process finds half an installation. */
async function install(folder, version) {
  const draft = `${folder}.${process.pid}`;
  mkdirSync(INSTALLS, { recursive: true });
  try {
    await createEnvironment(draft, version);
    renameSync(draft, folder);
  } catch (error) {
    // Another process may have installed the same version meanwhile.
    if (!existsSync(join(folder, PROGRAM))) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/**
 * The path of the Node with exactly this version, such as `22.12.0`: the running one, or one that
 * is installed at the first call. Throws a `MissingProgramError` if it cannot be installed.
 */
export async function findNode(version) {
  if (version === process.versions.node) return process.execPath;
  const folder = join(INSTALLS, version);
  if (!existsSync(join(folder, PROGRAM)))
    await (installations[version] ??= install(folder, version));
  return join(folder, PROGRAM);
}

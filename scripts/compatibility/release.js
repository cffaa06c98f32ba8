import { execFileSync, spawnSync } from 'node:child_process';
import { root } from '../support/workspace.js';

/** The text files of a release, with its exceptions applied. */
export class Release {
  #files;
  #exceptions;

  /** `files` maps each path to its text. */
  constructor(files, exceptions = []) {
    this.#files = new Map(files);
    this.#exceptions = exceptions;
    for (const exception of exceptions) this.#apply(exception);
  }

  /** `[path, text]` for each file whose path matches. */
  files(pattern) {
    return [...this.#files].filter(([path]) => pattern.test(path));
  }

  read(path) {
    return this.#files.get(path);
  }

  /** A part of each warning that the page's samples are expected to print. */
  warningsOf(page) {
    return this.#exceptions.filter((it) => it.file === page && it.warning).map((it) => it.warning);
  }

  #apply({ file, from, to, warning, reason }) {
    const refuse = (fault) => {
      throw new Error(
        `An exception for ${file} ${fault}. See scripts/compatibility/exceptions.js.`,
      );
    };
    if (!reason) refuse('gives no reason');
    if (!this.#files.has(file)) refuse('names no released file');
    if (warning) return;
    if (!from || to === undefined) refuse("needs 'from' and 'to', or 'warning'");
    const parts = this.#files.get(file).split(from);
    if (parts.length !== 2)
      refuse(`must match once, but matches ${parts.length - 1} times: ${from}`);
    this.#files.set(file, parts.join(to));
  }
}

const HELD = [
  /\.md$/,
  /^examples\//,
  /^packages\/.*\/index\.ts$/,
  /^(tsconfig\.base\.json|test\/fail-on-warning\.js)$/,
];

/** Reads a release out of the repository's history. */
export function readRelease({ version, commit, exceptions }, repository = root) {
  const git = (...args) => execFileSync('git', args, { cwd: repository, encoding: 'utf8' });
  const ask = (...args) => spawnSync('git', args, { cwd: repository, encoding: 'utf8' });
  if (ask('cat-file', '-e', `${commit}^{commit}`).status !== 0) {
    const isShallow = ask('rev-parse', '--is-shallow-repository').stdout?.trim() === 'true';
    const fix = isShallow
      ? "This is a shallow clone. Run 'git fetch --unshallow', or check out with 'fetch-depth: 0'."
      : 'This check needs git, and a clone that has the whole history.';
    throw new Error(`Release ${version} is commit ${commit}, which is not here. ${fix}`);
  }
  const paths = git('ls-tree', '-r', '-z', '--name-only', commit).split('\0');
  const files = paths
    .filter((path) => HELD.some((pattern) => pattern.test(path)))
    .map((path) => [path, git('show', `${commit}:${path}`)]);
  return new Release(files, exceptions);
}

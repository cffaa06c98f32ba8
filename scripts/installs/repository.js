// The checks that start from a copy of the repository, which has nothing installed or built.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exec } from '../support/checks.js';
import { createProject, install, withEmptyRegistry } from '../support/projects.js';
import { packages, readJson, root } from '../support/workspace.js';
import { usePackages } from './use.js';

/** A repository with one commit, of the files as they are now, committed or not. */
async function snapshot(scratch, name) {
  const copy = join(scratch, name);
  const { stdout } = await exec(root, 'git', 'ls-files', '-z', '-co', '--exclude-standard');
  for (const file of stdout.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy, file));
  }
  const settings = ['user.name=check', 'user.email=', 'commit.gpgsign=false'];
  const git = (...args) => exec(copy, 'git', ...settings.flatMap((s) => ['-c', s]), ...args);
  await git('init', '--initial-branch=main');
  await git('add', '.');
  await git('commit', '--message=Snapshot');
  return copy;
}

const umbrella = {
  name: 'the umbrella package, installed from git',
  async check({ scratch }) {
    const repository = await snapshot(scratch, 'repository');
    const project = createProject(scratch, 'umbrella');
    await install(project, `git+${pathToFileURL(repository)}`);
    assert.ok(!existsSync(join(project, 'node_modules/@vernal')), 'It brought @vernal/* with it.');

    const names = packages().map(({ name }) => name);
    await usePackages(project, names, (source) =>
      source.replace("'@vernal/context'", "'vernal'").replaceAll("'@vernal/", "'vernal/"),
    );
    const script = "require('node:assert').equal(require('vernal'), require('vernal/context'))";
    await exec(project, 'node', '--input-type=commonjs', '--eval', script);
  },
};

const versioning = {
  name: 'a release keeps every version in step',
  async check({ scratch }) {
    const copy = await snapshot(scratch, 'release');
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
    writeFileSync(
      join(copy, '.changeset/trial.md'),
      "---\n'@vernal/aop': minor\n---\n\nA trial.\n",
    );
    await exec(copy, 'npm', 'run', 'release:version');

    const { version } = readJson(copy, 'package.json');
    assert.notEqual(version, readJson(root, 'package.json').version);
    for (const { manifest } of packages(copy)) assert.equal(manifest.version, version);
    for (const [folder, locked] of Object.entries(readJson(copy, 'package-lock.json').packages)) {
      if (folder.includes('node_modules/')) continue;
      const manifest = readJson(copy, folder, 'package.json');
      assert.deepEqual(
        [locked.version, locked.dependencies],
        [manifest.version, manifest.dependencies],
      );
      for (const [name, range] of Object.entries(manifest.dependencies ?? {})) {
        if (name.startsWith('@vernal/')) assert.equal(range, version, `${name} in ${folder}`);
      }
    }
    assert.match(readFileSync(join(copy, 'packages/aop/CHANGELOG.md'), 'utf8'), /A trial\./);
  },
};

const dryRun = {
  name: 'a dry run of publishing names each package and asks no registry',
  async check() {
    const requests = await withEmptyRegistry(async (registry) => {
      const flags = [`--registry=${registry}`, `--@vernal:registry=${registry}`];
      const { stdout } = await exec(root, 'npm', 'run', 'release:dry-run', '--', ...flags);
      const expected = packages().map(({ manifest }) => `+ ${manifest.name}@${manifest.version}`);
      assert.deepEqual(stdout.match(/^\+ .*/gm).sort(), expected.sort());
    });
    assert.deepEqual(requests, []);
  },
};

const lockfiles = {
  name: 'no lockfile records a download address',
  async check() {
    const { stdout } = await exec(root, 'git', 'ls-files', '*package-lock.json');
    for (const file of stdout.trim().split('\n')) {
      const entries = Object.entries(readJson(root, file).packages);
      const fetched = entries.filter(([, { resolved }]) => resolved?.includes('://'));
      assert.deepEqual(
        fetched.map(([path]) => `${file}: ${path}`),
        [],
      );
    }
  },
};

/** The umbrella is built anew, which takes longest, so it starts first. */
export const repositoryChecks = [umbrella, lockfiles, versioning, dryRun];

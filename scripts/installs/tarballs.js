import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { exec } from '../support/checks.js';
import { createProject, install } from '../support/projects.js';
import { packages, root } from '../support/workspace.js';
import { usePackages } from './use.js';

const BELONGS = /^(package\.json|README\.md|LICENSE|dist\/[\w/-]+\.(js|d\.ts|html|css))$/;
const all = packages();

/** The package's name, and those of the Vernal packages that it needs, however indirectly. */
function withImports(manifest) {
  const imported = all.filter((other) => manifest.dependencies?.[other.manifest.name]);
  return new Set([manifest.name, ...imported.flatMap((other) => [...withImports(other.manifest)])]);
}

const tool = (name, ...args) => exec(root, join(root, 'node_modules/.bin', name), ...args);

const wellFormed = ({ folder, manifest, entries }) => ({
  name: `${manifest.name}: contents, publint and types`,
  async check({ tarballs }) {
    const { path, files } = tarballs.get(manifest.name);
    assert.deepEqual(
      files.filter((file) => !BELONGS.test(file)),
      [],
    );
    assert.ok(files.includes('README.md'), 'It has no README.md.');
    const licence = (owner) => readFileSync(join(owner, 'LICENSE'), 'utf8');
    assert.equal(licence(folder), licence(root));
    for (const peer of Object.keys(manifest.peerDependencies ?? {})) {
      assert.ok(
        manifest.peerDependenciesMeta?.[peer]?.optional,
        `The peer ${peer} is not optional.`,
      );
    }
    await tool('publint', 'run', path, '--strict');
    if (entries.length > 0)
      await tool('attw', path, '--profile', 'esm-only', '--no-definitely-typed');
  },
});

const alone = ({ name, manifest }) => ({
  name: `${manifest.name}: installed with only what it imports`,
  async check({ scratch, tarballs }) {
    const project = createProject(scratch, name);
    await install(project, ...[...withImports(manifest)].map((each) => tarballs.get(each).path));
    await usePackages(project, [name]);
  },
});

const together = {
  name: 'all tarballs together',
  async check({ scratch, tarballs }) {
    const project = createProject(scratch, 'together');
    await install(project, ...[...tarballs.values()].map((tarball) => tarball.path));
    await usePackages(
      project,
      all.map(({ name }) => name),
    );
    await checkExports(project);
  },
};

/** The build routes the packages past each other's main entries, which must not show. */
async function checkExports(project) {
  const script = `
    import { deepEqual, rejects } from 'node:assert/strict';
    await rejects(import('@vernal/context/internal'), { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' });
    await rejects(import('@vernal/core/dist/index.js'), { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' });
    const [core, beans, context] = await Promise.all(
      ['core', 'beans', 'context'].map((name) => import('@vernal/' + name)),
    );
    deepEqual([context.VernalError, context.BeanFactory], [core.VernalError, beans.BeanFactory]);
    deepEqual([core.classInfo, beans.containerOf], [undefined, undefined]);`;
  await exec(project, 'node', '--input-type=module', '--eval', script);
}

/** The command needs parts of tsx that its early versions lack, so npm must not share those. */
const besideOldTsx = {
  name: 'the command, in a project that has an old tsx',
  async check({ scratch, tarballs }) {
    const project = createProject(scratch, 'old-tsx');
    const { manifest } = all.find(({ name }) => name === 'cli');
    const paths = [...withImports(manifest)].map((each) => tarballs.get(each).path);
    await install(project, '--save-exact', 'tsx@4.7.1', ...paths);
    await usePackages(project, ['cli']);
  },
};

export const tarballChecks = [...all.map(wellFormed), ...all.map(alone), together, besideOldTsx];

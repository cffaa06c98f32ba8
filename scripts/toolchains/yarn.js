import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';

/** A package with one entry for each condition, and so with three classes named `Pool`. */
function writePools(project) {
  mkdirSync(join(project.folder, 'pools'));
  const exports = { development: './debug.mjs', import: './pool.mjs', require: './pool.cjs' };
  project.writeJson('pools/package.json', { name: 'pools', version: '1.0.0', exports });
  project.write('pools/debug.mjs', 'export class Pool {}');
  project.write('pools/pool.mjs', 'export class Pool {}');
  project.write('pools/pool.cjs', 'exports.Pool = class Pool {};');
}

const BY_NAME = `
  import { ClassResolver } from '@vernal/core';
  import { Pool } from 'pools';
  console.log((await new ClassResolver().resolve('pools#Pool', import.meta.url)) === Pool);`;

/** Installs the tarballs again with Plug'n'Play, and runs the compiled application there. */
export async function expectRunUnderYarn(project) {
  const yarn = project.installed('@yarnpkg/cli-dist/bin/yarn.js');
  const resolutions = Object.fromEntries(
    ['core', 'expression', 'beans', 'aop', 'context'].map((name) => [
      `@vernal/${name}`,
      `file:${project.tarballs.get(`@vernal/${name}`).path}`,
    ]),
  );
  const dependencies = { ...resolutions, pools: 'file:./pools' };
  writePools(project);
  project.writeJson('package.json', { private: true, type: 'module', dependencies, resolutions });
  project.write('yarn.lock', '');
  project.writeJson('.yarnrc.yml', {
    npmRegistryServer: (await project.exec('npm', 'config', 'get', 'registry')).stdout.trim(),
    globalFolder: './cache',
    enableTelemetry: false,
    enableImmutableInstalls: false,
  });
  await project.exec('node', yarn, 'install');

  await project.expectRun('node', yarn, 'node', 'out/main.js');
  project.write('by-name.js', BY_NAME);
  for (const flags of [[], ['--conditions=development']]) {
    const { stdout } = await project.exec('node', yarn, 'node', ...flags, 'by-name.js');
    assert.equal(stdout, 'true\n', `A class name gives another class than an import ${flags}`);
  }
}

// What a user does once the packages are installed: compile a program, run it, call the command.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exec } from '../support/checks.js';
import { writeJson } from '../support/projects.js';
import { packages, readJson, root } from '../support/workspace.js';
import { compileMainEntries, importEntries } from './entries.js';

const SAMPLES = join(import.meta.dirname, 'samples');
const TSC = join(root, 'node_modules/typescript/bin/tsc');

/** What each package's sample prints. */
const PRINTS = {
  core: '80 shop\n',
  expression: '[ 42 ]\n',
  beans: '8\n',
  aop: '200 aop\n',
  context: '3 items [ 80 ]\n',
  tx: 'inside outside tx\n',
  web: "UP { db: { status: 'UP' } }\n",
  scheduling: 'false function\n',
  cache: 'a 1 a 1 function\n',
};

/** The declarations are checked too, and with no help from `@types/node`. */
const compilerOptions = {
  target: 'ES2022',
  module: 'NodeNext',
  strict: true,
  skipLibCheck: false,
  types: [],
  skipDefaultLibCheck: true,
  declaration: true,
  outDir: 'out',
};

/** Uses the packages with these names. `rename` can change how they are imported. */
export async function usePackages(project, names, rename = (source) => source) {
  const used = packages().filter(({ name }) => names.includes(name));
  const hasSample = (name) => existsSync(join(SAMPLES, `${name}.ts`));
  await exec(project, 'npm', 'ls', '--all');
  for (const each of used) await importEntries(project, each, rename);
  const withoutSample = used.filter(({ name }) => !hasSample(name));
  if (withoutSample.length > 0) await compileMainEntries(project, withoutSample, rename);
  if (names.some(hasSample)) await runSamples(project, names.filter(hasSample), rename);
}

async function runSamples(project, names, rename) {
  const files = names.map((name) => `${name}.ts`);
  for (const file of files) {
    writeFileSync(join(project, file), rename(readFileSync(join(SAMPLES, file), 'utf8')));
  }
  cpSync(join(SAMPLES, 'beans.xml'), join(project, 'beans.xml'));
  writeJson(project, 'tsconfig.json', { compilerOptions, files });

  await exec(project, 'node', TSC);
  for (const name of names) {
    if (name === 'cli') await useCommand(project);
    else {
      const printed = await exec(project, 'node', `out/${name}.js`);
      assert.deepEqual(printed, { stdout: PRINTS[name], stderr: '' });
    }
  }
}

async function useCommand(project) {
  const vernal = async (...args) =>
    (await exec(project, 'node_modules/.bin/vernal', ...args)).stdout;
  assert.equal((await vernal('--version')).trim(), readJson(root, 'package.json').version);
  await vernal('check', 'beans.xml');
  assert.match(await vernal('graph', 'cli.ts', '--format', 'svg'), /<svg[^]*>orders</);
  await vernal('report', 'cli.ts', '--output', 'report.html');
  assert.match(readFileSync(join(project, 'report.html'), 'utf8'), /"orders"/);
}

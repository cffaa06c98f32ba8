// What can be asked of any package, from its manifest alone.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exec } from '../support/checks.js';
import { writeJson } from '../support/projects.js';
import { root } from '../support/workspace.js';

const compilerOptions = {
  target: 'ES2022',
  module: 'NodeNext',
  strict: true,
  skipLibCheck: false,
  skipDefaultLibCheck: true,
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
  noEmit: true,
};

/** Imports each public entry. A subpath may need a peer that is not installed, and nothing else. */
export async function importEntries(project, { manifest, entries }, rename) {
  const peers = Object.keys(manifest.peerDependencies ?? {});
  const imports = entries
    .filter(({ isPublic }) => isPublic)
    .map(({ specifier, subpath }) => `await load('${specifier}', ${subpath !== '.'});`);
  const script = `
    async function load(specifier, mayNeedPeer) {
      try {
        if (Object.keys(await import(specifier)).length === 0) console.error(specifier, 'is empty.');
      } catch (error) {
        const [, missing] = /^Cannot find package '(.+?)'/.exec(error.message) ?? [];
        if (!mayNeedPeer || !${JSON.stringify(peers)}.includes(missing)) throw error;
      }
    }
    ${imports.map(rename).join('\n')}`;
  const printed = await exec(project, 'node', '--input-type=module', '--eval', script);
  assert.deepEqual(printed, { stdout: '', stderr: '' });
}

/** The declarations of a main entry must compile with no peer installed. */
export async function compileMainEntries(project, packages, rename) {
  const lines = packages.map(
    ({ name, manifest }) => `export * as ${name} from '${manifest.name}';`,
  );
  writeFileSync(join(project, 'entries.ts'), lines.map(rename).join('\n'));
  writeJson(project, 'tsconfig.entries.json', { compilerOptions, files: ['entries.ts'] });
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  await exec(project, 'node', tsc, '--project', 'tsconfig.entries.json');
}

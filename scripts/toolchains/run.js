// Runs one decorated application, from the packed tarballs, under each toolchain. `--quick` keeps
// to those that CI runs, and other arguments choose by name: `npm run toolchains -- bun deno`.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runChecks, selectByName } from '../support/checks.js';
import { findNode } from '../support/node.js';
import { createProject, install, pack } from '../support/projects.js';
import { MATRIX } from './matrix.js';
import { Project } from './project.js';

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean' } },
  allowPositionals: true,
});
const rows = selectByName(values.quick ? MATRIX.filter((row) => row.quick) : MATRIX, positionals);

async function installRuntime(scratch, specifier) {
  const folder = createProject(scratch, specifier.replace('@', '-'));
  await install(folder, specifier);
  return join(folder, 'node_modules/.bin', specifier.split('@')[0]);
}

await runChecks('toolchains', async (scratch) => {
  const tarballs = await pack(scratch);
  const installation = createProject(scratch, 'projects');
  const tools = new Set(rows.flatMap((row) => row.tools ?? []));
  await install(installation, ...[...tarballs.values()].map(({ path }) => path), ...tools);

  const runtimes = {};
  function runtimeOf({ node, runtime }) {
    if (node) return findNode(node);
    return runtime && (runtimes[runtime] ??= installRuntime(scratch, runtime));
  }
  return rows.map((row) => [
    row.name,
    async () => row.run(new Project(installation, tarballs, row), await runtimeOf(row)),
  ]);
});

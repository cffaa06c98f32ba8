import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exec } from '../support/checks.js';
import { linkDependency } from '../support/copy-packages.js';
import { root } from '../support/workspace.js';

const VITEST_CONFIG = `
  import { compileWithTypeScript } from '${pathToFileURL(join(root, 'vitest.config.js'))}';
  export default {
    plugins: [compileWithTypeScript()],
    test: { setupFiles: ['./test/fail-on-warning.js'], testTimeout: 120_000 },
  };`;

/** The examples get the repository's copies of their libraries, so that nothing is downloaded. */
function linkLibraries(release, project) {
  const names = release.files(/^examples\/[^/]+\/package\.json$/).flatMap(([, text]) => {
    const { dependencies, devDependencies } = JSON.parse(text);
    return Object.keys({ ...dependencies, ...devDependencies });
  });
  for (const name of new Set([...names, '@types/node', 'vitest'])) {
    if (!name.startsWith('@vernal/')) linkDependency(project, name);
  }
}

/** Builds the released examples in `project`, which has today's packages, and runs their tests. */
export async function runExamples(release, project) {
  for (const [path, text] of release.files(/^(examples\/|test\/|tsconfig)/)) {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), text);
  }
  writeFileSync(join(project, 'vitest.config.js'), VITEST_CONFIG);
  linkLibraries(release, project);

  const tool = (path, ...args) => exec(project, 'node', join(root, 'node_modules', path), ...args);
  for (const [tsconfig] of release.files(/^examples\/[^/]+\/tsconfig\.json$/)) {
    await tool('typescript/bin/tsc', '--project', tsconfig);
  }
  await tool('vitest/vitest.mjs', 'run');
}

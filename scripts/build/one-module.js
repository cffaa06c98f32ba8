import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { packages } from '../support/workspace.js';

const ID = '\0internal';
const NOTICE = '// No part of the public API: what this file exports can change in any release.';

/**
 * A Rollup plugin that keeps start-up short, since Node pays for every module that it loads. All
 * the code of a package's main and `/internal` entries goes into `internal.js`. The main entry only
 * picks the public names from there, and the other packages do not go through it. A package with
 * a single entry is one module as it is.
 */
export function oneModule(manifest) {
  const sources = ['src/index.ts', 'src/internal.ts'].filter((file) => existsSync(file));
  const isShared = Object.keys(manifest.exports).some((subpath) => /^\.\/\w+$/.test(subpath));
  const shortcuts = packages()
    .filter((sibling) => sibling.manifest.exports['./internal'])
    .map(({ manifest: { name } }) => [name, `${name}/internal`]);

  return {
    name: 'one-module',
    buildStart() {
      if (!isShared) return;
      const fileName = 'internal.js';
      this.emitFile({ type: 'chunk', id: ID, fileName, preserveSignature: 'allow-extension' });
    },
    resolveId: (id) => (id === ID ? id : null),
    load: (id) =>
      id === ID
        ? sources.map((file) => `export * from ${JSON.stringify(resolve(file))};`).join('\n')
        : null,
    outputOptions: (options) => ({
      ...options,
      paths: Object.fromEntries(shortcuts),
      manualChunks: isShared ? { internal: [ID] } : undefined,
    }),
    banner: (chunk) => (chunk.facadeModuleId === ID ? NOTICE : ''),
  };
}

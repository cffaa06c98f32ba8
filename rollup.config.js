// One build for every package, run from the package's folder. Its entries are its `exports`
// and `bin`: `dist/xml/index.js` is built from `src/xml/index.ts`.
import { rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import { oneModule } from './scripts/build/one-module.js';
import { pruneDeclarations } from './scripts/build/prune-declarations.js';
import { withoutComments } from './scripts/build/without-comments.js';
import { entriesOf, readJson } from './scripts/support/workspace.js';

const manifest = readJson('package.json');
const entries = entriesOf(manifest);
const withinDist = (file) => file.replace(/^(\.\/)?dist\//, '');
const inputs = [...entries.map((entry) => entry.code), ...Object.values(manifest.bin ?? {})]
  .map((file) => withinDist(file).replace(/\.js$/, ''))
  .filter((name) => name !== 'internal');

rmSync('dist', { recursive: true, force: true });

export default {
  input: Object.fromEntries(inputs.map((name) => [name, `src/${name}.ts`])),
  external: (id) => id !== 'tslib' && !/^[.\0]/.test(id) && !isAbsolute(id),
  output: {
    dir: 'dist',
    format: 'es',
    chunkFileNames: '[name].js',
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  },
  // Files that import each other at run time fail the build.
  onLog: (level, log, handler) =>
    handler(log.code === 'CIRCULAR_DEPENDENCY' ? 'error' : level, log),
  plugins: [
    // The plugin overrides a `module` that is inherited through `extends`, so it is repeated here.
    typescript({ tsconfig: './tsconfig.json', module: 'NodeNext', noEmitOnError: true }),
    withoutComments(),
    oneModule(manifest),
    pruneDeclarations(entries.map((entry) => withinDist(entry.types))),
  ],
};

// One build for every package, run from the package's folder. Its entries are its `exports`
// and `bin`: `dist/xml/index.js` is built from `src/xml/index.ts`.
import { readFileSync, rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import typescript from '@rollup/plugin-typescript';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const outputs = [
  ...Object.values(manifest.exports).flatMap((target) => target.default ?? []),
  ...Object.values(manifest.bin ?? {}),
];
const entries = outputs.map((file) => file.replace(/^(\.\/)?dist\/|\.js$/g, ''));

rmSync('dist', { recursive: true, force: true });

export default {
  input: Object.fromEntries(entries.map((entry) => [entry, `src/${entry}.ts`])),
  external: (id) => id !== 'tslib' && !id.startsWith('.') && !isAbsolute(id),
  output: { dir: 'dist', format: 'es', minifyInternalExports: false },
  // The plugin overrides a `module` that is inherited through `extends`, so it is repeated here.
  plugins: [typescript({ tsconfig: './tsconfig.json', module: 'NodeNext', noEmitOnError: true })],
};

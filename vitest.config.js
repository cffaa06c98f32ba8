import ts from 'typescript';

const packages = `${import.meta.dirname}/packages`;

/** Tests import the packages by name and run against their source. */
const alias = [
  { find: /^@vernal\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
  { find: /^@vernal\/(\w+)\/(.*internal)$/, replacement: `${packages}/$1/src/$2.ts` },
  { find: /^@vernal\/(\w+)\/(\w+)$/, replacement: `${packages}/$1/src/$2/index.ts` },
];

/** Vite cannot lower standard decorators, so TypeScript compiles everything but the packages. */
export const compileWithTypeScript = (options) => ({
  name: 'typescript',
  enforce: 'pre',
  transform(code, fileName) {
    if (!fileName.endsWith('.ts') || /\/packages\/\w+\/src\//.test(fileName)) return;
    const compilerOptions = { target: 'ES2022', module: 'ESNext', sourceMap: true, ...options };
    const { outputText, sourceMapText } = ts.transpileModule(code, { fileName, compilerOptions });
    return { code: outputText, map: sourceMapText };
  },
});

const project = (name, include, { exclude = [], ...compilerOptions } = {}) => ({
  resolve: { alias },
  oxc: { target: 'es2022' },
  plugins: [compileWithTypeScript(compilerOptions)],
  test: {
    name,
    include,
    exclude: ['**/node_modules/**', ...exclude],
    setupFiles: ['./test/fail-on-warning.js'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

const everything = ['{packages,examples}/*/test/**/*.test.{ts,js}', '{test,conformance}/*.test.js'];
const decorators = 'packages/*/test/decorators/*.test.ts';
const legacyOnly = 'packages/*/test/legacy/*.test.ts';
const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };
const assignedFields = { useDefineForClassFields: false };

export default {
  test: {
    projects: [
      project('standard', everything, { exclude: [legacyOnly] }),
      project('standard-assigned', [decorators], assignedFields),
      project('legacy', [decorators, legacyOnly], legacy),
      project('legacy-assigned', [decorators, legacyOnly], { ...legacy, ...assignedFields }),
    ],
  },
};

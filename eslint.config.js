import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const container = ['core', 'expression', 'beans', 'aop', 'context'];

/** These are written as a user could write them, on the container's public entries. */
const extensions = ['tx', 'web', 'scheduling', 'cache'];

const publicEntriesOnly = {
  regex: '^@vernal/.*/internal$',
  message: 'Use a public entry. If a hook is missing, the container gains it for everyone.',
};

/** The packages that each package may import. */
const imports = {
  core: [],
  expression: ['core'],
  beans: ['core'],
  aop: ['core', 'beans'],
  context: ['core', 'expression', 'beans', 'aop'],
  cli: ['context'],
  ...Object.fromEntries(extensions.map((name) => [name, container])),
};

const importDirection = Object.entries(imports).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@vernal/(?!(${allowed.join('|')})(/|$))`,
            message: `@vernal/${name} may import ${allowed.join(', ') || 'no other package'}.`,
          },
          { regex: '^\\.\\./.*\\b(src|dist)/', message: 'Import another package by its name.' },
          ...(extensions.includes(name) ? [publicEntriesOnly] : []),
        ],
      },
    ],
  },
}));

/** The folders of the bean factory. Each may run the code of those before it, and no other. */
const layers = 'model runtime wrapper registry lifetime engine compiled operations'.split(' ');

const layerDirection = layers.map((layer, at) => ({
  files: [`packages/beans/src/${layer}/**`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${[...layers.slice(at + 1), 'inspection', 'annotations', 'xml'].join('|')})/`,
            allowTypeImports: true,
            message: `${layer}/ may import only types from a later folder.`,
          },
        ],
      },
    ],
  },
}));

export default typescript.config(
  { ignores: ['**/dist/', '**/node_modules/', '.nx/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['packages/*/src/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['packages/*/src/**'],
    ignores: ['packages/cli/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "MetaProperty[meta.name='import']",
          message: 'Jest compiles the packages to CommonJS, which has no import.meta.',
        },
      ],
    },
  },
  {
    // Recorded together with the scenarios, and kept as it was.
    files: ['conformance/container/fixtures.mjs'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { args: 'none' }] },
  },
  importDirection,
  layerDirection,
);

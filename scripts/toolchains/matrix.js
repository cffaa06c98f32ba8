// Each toolchain, with no more settings than docs/toolchains.md tells a user to make.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { expectRunInChromium } from './browser.js';
import { expectCommandToWork } from './command.js';
import { LAZY_WORKER, WORKER } from './expected.js';
import { expectRunInWorkerd } from './workerd.js';
import { expectRunUnderYarn } from './yarn.js';

/** Installed beside the application. A runtime has a project of its own. */
const TYPESCRIPT = ['typescript@6.0.3'];
const TSX = ['tsx@4.23.16'];
const ESBUILD = ['esbuild@0.28.2'];
const SWC = ['@swc/core@1.16.30'];
const VITE = ['vite@8.4.4'];
const VITEST = [...VITE, 'vitest@4.1.12'];
const JEST = [...TYPESCRIPT, 'jest@30.5.2', 'ts-jest@29.4.15'];

const LEGACY = { experimentalDecorators: true, emitDecoratorMetadata: true };
const NO_EVAL = '--disallow-code-generation-from-strings';

/** The XML and YAML parsers are CommonJS, which esbuild leaves calling `require` in an ES module. */
const DEFINE_REQUIRE =
  "--banner:js=import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

const compileAndRun =
  (compiler) =>
  async (project, node = 'node') => {
    await project.exec('node', project.installed(`${compiler}/bin/tsc`));
    await project.expectRun(node, NO_EVAL, 'out/main.js');
  };
const tsc = compileAndRun('typescript');

const swc = (transform) => async (project) => {
  const jsc = { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform };
  project.writeJson('.swcrc', { jsc });
  project.write(
    'build.js',
    `import { writeFileSync } from 'node:fs';
     import { transformFileSync } from '@swc/core';
     for (const name of ['main', 'server', 'shop']) {
       writeFileSync(name + '.js', transformFileSync(name + '.ts').code);
     }`,
  );
  await project.exec('node', 'build.js');
  await project.expectRun('node', 'main.js');
};

async function bundle(project, entry, ...flags) {
  const common = ['--bundle', '--minify', '--target=es2022', '--log-level=warning'];
  const { stderr } = await project.tool('esbuild', entry, ...common, ...flags);
  assert.equal(stderr, '');
}

async function vitest(project) {
  project.write(
    'vitest.config.js',
    `import { vitestPlugin } from '@vernal/cli';
     export default { plugins: [vitestPlugin()] };`,
  );
  project.writeTest();
  await project.tool('vitest', 'run', '--globals');
}

async function jest(project, config, ...nodeFlags) {
  const moduleNameMapper = { '^(\\.{1,2}/.*)\\.js$': '$1' };
  project.writeJson('jest.config.json', { moduleNameMapper, ...config });
  project.writeTest();
  await project.exec('node', ...nodeFlags, project.installed('jest/bin/jest.js'), '--no-cache');
}

/** One row for each kind of decorators. `legacy` has what differs for that kind. */
const bothKinds = (row, legacy = {}) => [
  { ...row, name: `${row.name}, standard decorators` },
  {
    ...row,
    name: `${row.name}, legacy decorators`,
    compilerOptions: { ...row.compilerOptions, ...LEGACY },
    ...legacy,
  },
];

/** For each line of Node that `engines` allows, the lowest version that CI can install. */
const LOWEST_NODES = ['20.19.3', '22.12.0', '24.3.0', '25.2.1', '26.1.0'];
const LATE_NODES = ['22.22.3', '24.16.0', '26.10.0'];
/** `registerHooks` is faulty before 22.22.3 and 24.11.1, so the command changes its hooks there. */
const HOOK_NODES = ['22.17.0', '22.22.2', '24.10.0', '24.11.1'];

function onNode(node) {
  const quick = ['20.19.3', '22.12.0'].includes(node);
  // The rows for tsc check the types, which are the same on every Node.
  const row = { node, quick, tools: TYPESCRIPT, compilerOptions: { noCheck: true }, run: tsc };
  return [
    { ...row, name: `Node ${node}, import` },
    { ...row, name: `Node ${node}, require()`, type: 'commonjs' },
  ];
}

const commandOn = (node) => ({
  name: `the command, on Node ${node}`,
  node,
  quick: node === '24.3.0',
  tools: [...TYPESCRIPT, 'reflect-metadata@0.2.2'],
  run: expectCommandToWork,
});

/**
 * A row has a `name`, the `tools` to install, the project's `type` and `compilerOptions`, and
 * `run(project, runtimePath)`. The path is that of a version of `node`, or of a `runtime`, which is
 * an npm package from the runtime's own makers. CI runs the rows that are `quick`.
 */
export const MATRIX = [
  ...bothKinds({ name: 'tsc 6', quick: true, tools: TYPESCRIPT, run: tsc }),
  {
    name: 'tsc 6, require() from CommonJS',
    quick: true,
    tools: TYPESCRIPT,
    type: 'commonjs',
    run: tsc,
  },
  ...bothKinds({
    name: 'tsc 5.9, CommonJS with node10 resolution',
    tools: ['typescript-5@npm:typescript@5.9.3'],
    type: 'commonjs',
    compilerOptions: { module: 'CommonJS' },
    run: compileAndRun('typescript-5'),
  }),
  ...bothKinds({
    name: 'tsc 7',
    tools: ['typescript-7@npm:typescript@7.1.2'],
    run: compileAndRun('typescript-7'),
  }),
  ...bothKinds({
    name: 'tsx',
    quick: true,
    tools: TSX,
    run: (project) => project.expectRun(project.installed('.bin/tsx'), 'main.ts'),
  }),
  {
    name: 'tsx, CommonJS',
    quick: true,
    tools: TSX,
    type: 'commonjs',
    run: (project) => project.expectRun(project.installed('.bin/tsx'), 'main.ts'),
  },
  ...bothKinds(
    { name: 'SWC', quick: true, tools: SWC, run: swc({ decoratorVersion: '2023-11' }) },
    { run: swc({ legacyDecorator: true, decoratorMetadata: true }) },
  ),
  ...bothKinds({
    name: 'esbuild, minified',
    quick: true,
    tools: ESBUILD,
    async run(project) {
      await bundle(project, 'main.ts', '--platform=node', '--outfile=bundle.cjs');
      await project.expectRun('node', NO_EVAL, 'bundle.cjs');
      await bundle(
        project,
        'main.ts',
        '--platform=node',
        '--format=esm',
        DEFINE_REQUIRE,
        '--outfile=bundle.mjs',
      );
      await project.expectRun('node', NO_EVAL, 'bundle.mjs');
    },
  }),
  {
    name: "esbuild, with Node's compile cache",
    quick: true,
    tools: ESBUILD,
    node: '22.12.0',
    async run(project, node) {
      await bundle(project, 'main.ts', '--keep-names', '--platform=node', '--outfile=main.cjs');
      const start = ['NODE_COMPILE_CACHE=.cache', node, 'main.cjs'];
      await project.expectRun('env', ...start);
      await project.expectRun('env', ...start);
      const { stderr } = await project.exec('env', 'NODE_DEBUG_NATIVE=COMPILE_CACHE', ...start);
      assert.match(stderr, /cache for \S*main\.cjs was accepted/);
    },
  },
  {
    name: 'Chromium, with no unsafe-eval',
    quick: true,
    tools: ESBUILD,
    async run(project) {
      await bundle(project, 'browser.ts', '--format=esm', '--outfile=bundle.js');
      await expectRunInChromium(join(project.folder, 'bundle.js'));
    },
  },
  {
    name: 'workerd, with nodejs_compat',
    quick: true,
    tools: ESBUILD,
    runtime: 'workerd@1.20261211.1',
    async run(project, workerd) {
      await bundle(project, 'worker.ts', '--format=esm', '--outfile=bundle.js');
      await expectRunInWorkerd(project, workerd, WORKER, '2024-09-23');
      await bundle(project, 'lazy-worker.ts', '--format=esm', '--outfile=bundle.js');
      // From this date on, a request that another one wakes goes on as itself.
      await expectRunInWorkerd(project, workerd, LAZY_WORKER, '2024-10-14');
    },
  },
  {
    name: "Yarn, with Plug'n'Play",
    tools: [...TYPESCRIPT, '@yarnpkg/cli-dist@4.18.1'],
    async run(project) {
      await tsc(project);
      await expectRunUnderYarn(project);
    },
  },
  ...bothKinds({ name: 'Vitest', tools: VITEST, run: vitest }),
  ...bothKinds({
    name: 'Jest, ES modules',
    tools: JEST,
    compilerOptions: { isolatedModules: true },
    run: (project) =>
      jest(project, { preset: 'ts-jest/presets/default-esm' }, '--experimental-vm-modules'),
  }),
  ...bothKinds({
    name: 'Jest, CommonJS',
    tools: JEST,
    type: 'commonjs',
    compilerOptions: { isolatedModules: true },
    run: (project) =>
      jest(project, {
        transform: {
          '\\.[jt]s$': ['ts-jest', { tsconfig: { allowJs: true, module: 'CommonJS' } }],
        },
        transformIgnorePatterns: ['/node_modules/(?!@vernal/|vernal/)'],
      }),
  }),
  ...[...LOWEST_NODES, ...LATE_NODES].flatMap(onNode),
  ...[...LOWEST_NODES, ...LATE_NODES, ...HOOK_NODES].map(commandOn),
  ...bothKinds({
    name: 'Bun',
    runtime: 'bun@1.5.0',
    run: (project, bun) => project.expectRun(bun, '--no-install', 'main.ts'),
  }),
  ...bothKinds({
    name: 'Deno',
    runtime: 'deno@2.9.6',
    run: (project, deno) =>
      project.expectRun(
        deno,
        'run',
        '--quiet',
        '--sloppy-imports',
        '--allow-read',
        '--allow-env',
        'main.ts',
      ),
  }),
];

// Projects that set emitDecoratorMetadata, which the command compiles with their own TypeScript.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createProject } from './support/project.js';

const METADATA = { experimentalDecorators: true, emitDecoratorMetadata: true };
const tsconfig = (options) => ({
  compilerOptions: { target: 'ES2022', module: 'NodeNext', types: [], lib: ['ES5'], ...options },
});

const SERVICES = `
  import 'reflect-metadata';
  import { Service } from '@vernal/context';
  @Service() export class Pool {}
  @Service() export class Orders { constructor(readonly pool: Pool) {} }`;

const entry = (from, exporting = 'export default') => `
  import { ApplicationContext } from '@vernal/context';
  import { Orders, Pool } from '${from}';
  ${exporting} () => {
    const context = new ApplicationContext();
    context.register(Orders, Pool);
    return context;
  };`;

async function expectWiring({ vernal }, path) {
  const { code, stdout, stderr } = await vernal(`graph --json ${path}`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(JSON.parse(stdout).edges).toMatchObject([{ from: 'orders', to: 'pool' }]);
}

it.each([
  ['commonjs', 'app.ts', 'CommonJS'],
  ['module', 'app.cts', 'NodeNext'],
])('loads `export =` in a %s package, from %s', async (type, name, module) => {
  const project = createProject({
    'package.json': { type },
    'tsconfig.json': tsconfig({ ...METADATA, module }),
    'services.cts': SERVICES,
    [name]: entry('./services.cjs', 'export ='),
  });
  await expectWiring(project, name);
});

it('lets an ES module import names from `export =`', async () => {
  const project = createProject({
    'tsconfig.json': tsconfig(METADATA),
    'services.cts': `${SERVICES.replaceAll('export ', '')}\nexport = { Orders, Pool };`,
    'app.ts': entry('./services.cjs'),
  });
  await expectWiring(project, 'app.ts');
});

it.each([
  ['both set it', 'module', METADATA, 'module', METADATA],
  ['both are CommonJS', 'commonjs', METADATA, 'commonjs', METADATA],
  ['only the package is CommonJS', 'module', METADATA, 'commonjs', METADATA],
  ['only the package sets it', 'module', {}, 'module', METADATA],
  ['the package has no tsconfig', 'module', METADATA, 'module', undefined],
])("keeps a linked package's metadata when %s", async (_, type, options, libType, libOptions) => {
  const project = createProject({
    'app/package.json': { type },
    'app/tsconfig.json': tsconfig(options),
    'app/main.ts': entry('lib'),
    'lib/package.json': { name: 'lib', type: libType, exports: './index.ts' },
    ...(libOptions && { 'lib/tsconfig.json': tsconfig(libOptions) }),
    'lib/index.ts': "export * from './services.js';",
    'lib/services.ts': SERVICES,
  });
  mkdirSync(join(project.folder, 'app/node_modules'));
  symlinkSync(
    join(project.folder, 'lib'),
    join(project.folder, 'app/node_modules/lib'),
    'junction',
  );
  await expectWiring(project, 'app/main.ts');
});

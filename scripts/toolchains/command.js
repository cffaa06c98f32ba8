// The `vernal` command loads TypeScript through Node's module hooks, which differ between versions.
import assert from 'node:assert/strict';

const entry = (options) => `
  import 'reflect-metadata';
  import { ApplicationContext, Service } from '@vernal/context';
  @Service() class Pool {}
  @Service(${options}) class Orders { constructor(readonly pool: Pool) {} }
  const context = new ApplicationContext();
  context.register(Orders, Pool);
  export default context;`;

/** Has the command read an ES module and a CommonJS one, with standard decorators and with metadata. */
export async function expectCommandToWork(project, node = 'node') {
  const command = project.installed('@vernal/cli/dist/cli.js');
  for (const hasMetadata of [false, true]) {
    const compilerOptions = {
      target: 'ES2022',
      module: 'NodeNext',
      types: [],
      experimentalDecorators: hasMetadata,
      emitDecoratorMetadata: hasMetadata,
    };
    project.writeJson('tsconfig.json', { compilerOptions, include: ['entry.*'] });
    for (const file of ['entry.mts', 'entry.cts']) {
      project.write(file, entry(hasMetadata ? '' : '{ inject: [Pool] }'));
      const { stdout, stderr } = await project.exec(node, command, 'graph', file);
      project.expectNoWarning(stderr);
      assert.match(stdout, /orders --> .*pool/);
    }
  }
}

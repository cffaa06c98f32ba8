import { expect, it } from 'vitest';
import { createProject } from './support/project.js';

const HINT = 'These files import each other';

const services = (prefix, compilerOptions, inject = '{ inject: [Orders] }') => ({
  'tsconfig.json': {
    compilerOptions: { target: 'ES2022', module: 'NodeNext', types: [], ...compilerOptions },
  },
  'app.ts': `
    import { ApplicationContext } from '@vernal/context';
    import { Billing } from './billing.js';
    import { Orders } from './orders.js';
    const context = new ApplicationContext();
    context.register(Orders, Billing);
    export default context;`,
  'billing.ts': `
    import { Service } from '@vernal/context';
    import { Orders } from '${prefix}/orders.js';
    @Service(${inject}) export class Billing { constructor(readonly orders: Orders) {} }`,
  'orders.ts': `
    import 'reflect-metadata';
    import { Service } from '@vernal/context';
    import {
      Billing,
    } from '${prefix}/billing.js';
    @Service(${inject.replace('Orders', 'Billing')})
    export class Orders { constructor(readonly billing: Billing) {} }`,
});

it.each([
  ['relative paths', services('.')],
  ["a tsconfig's paths", services('~', { paths: { '~/*': ['./*'] } })],
])('names the files of a cycle through %s, and a way out', async (_, files) => {
  const { code, stdout } = await createProject(files).vernal('check app.ts');
  expect(code).toBe(1);
  expect(stdout).toContain("Cannot access 'Billing' before initialization");
  expect(stdout).toContain('orders.ts -> billing.ts -> orders.ts');
  expect(stdout).toContain('inject: () => [Orders]');
});

it('says that emitted metadata reads a type at once', async () => {
  const options = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const { stdout } = await createProject(services('.', options, '')).vernal('check app.ts');
  expect(stdout).toContain('orders.ts -> billing.ts -> orders.ts');
  expect(stdout).toContain("use 'import type'");
});

it('follows a cycle in CommonJS through an index file', async () => {
  const { vernal } = createProject({
    'package.json': {},
    'app.js': "require('./base');",
    'base.js': "require('./shop');\nmodule.exports = { Base: class {} };",
    'shop/index.js': "module.exports = require('./orders');",
    'shop/orders.js': "const { Base } = require('../base');\nclass Orders extends Base {}",
  });
  const { stderr } = await vernal('graph app.js');
  expect(stderr).toContain('shop/orders.js -> base.js -> shop/index.js -> shop/orders.js');
});

it.each([
  ['there is no cycle', "import './other.js';\nlate;\nlet late;", '', 'before initialization'],
  [
    'only a type leads back',
    "import './other.js';\nlate;\nlet late;",
    "import type { A } from './app.js';",
    'before initialization',
  ],
  [
    'the cycle is not the cause',
    "import './other.js';\nthrow Error('No key.');",
    "import './app.js';",
    'No key.',
  ],
])('gives no hint when %s', async (_, app, other, message) => {
  const { stdout } = await createProject({ 'app.ts': app, 'other.ts': other }).vernal(
    'check app.ts',
  );
  expect(stdout).toContain(message);
  expect(stdout).not.toContain(HINT);
});

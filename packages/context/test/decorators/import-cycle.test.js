// Runs in Node itself, on the built packages: the test runner's modules have no dead zone.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it, onTestFinished } from 'vitest';

// `Readonly<...>` keeps emitDecoratorMetadata from touching a class that is not loaded yet.
const sources = {
  orders: `
    import { Autowired, Service } from '@vernal/context';
    import { Billing } from './billing.js';
    @Service() export class Orders {
      @Autowired(() => Billing) billing!: Readonly<Billing>;
    }`,
  billing: `
    import { lazy, Service } from '@vernal/context';
    import { Orders } from './orders.js';
    @Service({ inject: () => [lazy(Orders)] }) export class Billing {
      constructor(readonly orders: Readonly<Orders>) {}
    }`,
};

const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };
const assigned = { useDefineForClassFields: false };
const runs = [{}, assigned, legacy, { ...legacy, ...assigned }].flatMap((mode) =>
  Object.keys(sources).map((first) => ({ mode, first })),
);

const main = `
  import 'reflect-metadata';
  import { ApplicationContext } from '@vernal/context';
  for (const [index, { first }] of ${JSON.stringify(runs)}.entries()) {
    await import('./' + index + '/' + first + '.js');
    const context = new ApplicationContext();
    await context.scan(new URL(index + '/*.js', import.meta.url));
    await context.refresh();
    const billing = context.getBean('billing');
    console.log(billing.orders.billing === billing);
  }`;

it('two files that import each other are wired, in every mode, whichever loads first', () => {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-cycle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const modules = join(import.meta.dirname, '../../../../node_modules');
  symlinkSync(modules, join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'main.js'), main);
  for (const [index, { mode }] of runs.entries()) {
    mkdirSync(join(folder, `${index}`));
    for (const [name, source] of Object.entries(sources)) {
      const code = ts.transpile(source, { target: 'ES2022', module: 'ESNext', ...mode });
      writeFileSync(join(folder, `${index}`, `${name}.js`), code);
    }
  }
  const output = execFileSync(process.execPath, ['main.js'], { cwd: folder, encoding: 'utf8' });
  expect(output.trim().split('\n')).toEqual(runs.map(() => 'true'));
});

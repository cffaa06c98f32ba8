import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createProject, ROOT } from './support/project.js';

const shopTest = (registration) => `
  import { ApplicationContext, Autowired, Service } from '@vernal/context';
  import { expect, test } from 'vitest';
  ${registration}
  test('wires', async () => {
    const context = new ApplicationContext();
    context.register(Clock, Orders);
    await context.refresh();
    expect(context.getBean('orders').clock).toBe(context.getBean('clock'));
  });`;

const STANDARD = shopTest(`
  class Clock { static #zone = 'UTC'; static instance = new Clock(); accessor time = Clock.#zone; }
  @Service() class Orders { @Autowired(Clock) accessor clock; }`);

const LEGACY = shopTest(`
  import 'reflect-metadata';
  class Clock {}
  @Service() class Orders { constructor(readonly clock: Clock) {} }`);

function runVitest(plugins, files) {
  const { folder } = createProject({
    'vitest.config.js': `
      import { vitestPlugin } from '@vernal/cli';
      export default { plugins: ${plugins}, cacheDir: 'cache' };`,
    ...files,
  });
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
  const args = [vitest, 'run', '--maxWorkers=1', '--configLoader=native'];
  const env = { NO_COLOR: '1', PATH: process.env.PATH };
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, env });
  return `${stdout}${stderr}`;
}

it('is needed for standard decorators', () => {
  expect(runVitest('[]', { 'shop.test.ts': STANDARD })).toContain('SyntaxError');
});

it('runs standard decorators in each kind of file, and leaves legacy ones their metadata', () => {
  const output = runVitest('[vitestPlugin()]', {
    'a.test.ts': STANDARD,
    'b.test.mts': STANDARD,
    'c.test.tsx': STANDARD,
    'd.test.js': STANDARD,
    'legacy/tsconfig.json': {
      compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
    },
    'legacy/e.test.ts': LEGACY,
  });
  expect(output).toMatch(/Test Files +5 passed \(5\)/);
});

it("follows the tsconfig's rule for fields, and keeps line numbers", () => {
  const output = runVitest('[vitestPlugin()]', {
    'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } },
    'shop.test.ts': [
      "import { Service } from '@vernal/context';",
      "import { expect, test } from 'vitest';",
      '@Service() class Orders {}',
      'class Clock { zone?: string; }',
      "test('assigns', () => expect(Object.keys(new Clock())).toEqual([]));",
      "test('fails', () => expect(Orders).toBe(0));",
    ].join('\n'),
  });
  expect(output).toContain('1 failed | 1 passed');
  expect(output).toContain('shop.test.ts:6:');
});

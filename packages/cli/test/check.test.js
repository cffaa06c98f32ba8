import { expect, it } from 'vitest';
import { asShown, AWKWARD_NAMES } from './support/applications.js';
import { createProject, projectOf, ROOT, vernal } from './support/project.js';

const FAULTY = `
  define('userRepository');
  define('signup', { inject: [ref('userRepositry')] });
  define('mailer', { lazy: true, inject: [value('\${mail.host}')] });
`;

it('passes the orders example, with no warning', async () => {
  expect(await vernal(ROOT, 'check --strict examples/orders/src/application.ts')).toMatchObject({
    code: 0,
    stdout: 'No problems found.\n',
    stderr: '',
  });
});

it('builds no bean', async () => {
  const { vernal } = projectOf("define('a', { factory: () => process.exit(7) })");
  expect(await vernal('check app.js')).toEqual({
    code: 0,
    stdout: 'No problems found.\n',
    stderr: '',
  });
});

it('prints every fault, and exits 1', async () => {
  const { code, stdout } = await projectOf(FAULTY).vernal('check app.js');
  expect(code).toBe(1);
  expect(stdout.match(/^error /gm)).toHaveLength(2);
  expect(stdout).toContain("Did you mean 'userRepository'?");
  expect(stdout).toContain('mail.host');
  expect(stdout).toMatch(/\n\n2 errors\.\n$/);
});

it('exits 0 if there are only warnings', async () => {
  const { vernal } = projectOf('context.registerBean(class Pool { constructor(url) {} })');
  expect(await vernal('check app.js')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^warning .*\n\n1 warning\.\n$/s),
  });
});

it('with --strict, exits 1 on a warning, and 0 on none', async () => {
  const { vernal } = projectOf('context.registerBean(class Pool { constructor(url) {} })');
  expect(await vernal('check app.js --strict')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/\n1 warning\.\n$/),
  });
  const { code, stdout } = await vernal('check app.js --strict --json');
  expect([code, JSON.parse(stdout)]).toMatchObject([1, [{ severity: 'warning' }]]);
  expect(await projectOf('').vernal('check app.js --strict')).toMatchObject({ code: 0 });
});

it('keeps its JSON clean, however the application prints', async () => {
  const { vernal } = projectOf(`
    console.log('by console');
    (await import('node:fs')).writeSync(1, 'by descriptor\\n');
    process.send?.({ problems: [] });
    ${FAULTY}
  `);
  const { code, stdout, stderr } = await vernal('check app.js --json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { severity: 'error', path: ['signup', 'userRepositry'] },
    { severity: 'error', beanName: 'mailer' },
  ]);
  expect(stderr).toBe('by console\nby descriptor\n');
});

it('reports an entry that throws as a problem, with the place', async () => {
  const { vernal } = createProject({ 'app.js': "\nthrow new TypeError('no key');" });
  const { code, stdout } = await vernal('check app.js --format json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toEqual([
    {
      severity: 'error',
      code: 'APPLICATION_FAILED',
      path: [],
      message: 'TypeError: no key\n  at app.js:2:7',
    },
  ]);
});

it('keeps names as text in the terminal, and exact in JSON', async () => {
  const { vernal } = projectOf(`
    for (const name of ${JSON.stringify(AWKWARD_NAMES)}) define(name, { inject: [ref('gone')] });
  `);
  const { stdout: text } = await vernal('check app.js');
  const { stdout: json } = await vernal('check app.js --json');
  for (const name of AWKWARD_NAMES) expect(text).toContain(`${asShown(name)} -> gone`);
  expect(JSON.parse(json).map(({ path }) => path[0])).toEqual(AWKWARD_NAMES);
  expect((text + json).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { large } from './support/applications.js';
import { COMMAND, createProject, projectOf } from './support/project.js';

const OPEN_HANDLE = 'setInterval(() => {}, 1000);';

it.each(['check', 'report'])(
  '%s ends though the application leaves a handle open',
  async (name) => {
    expect(await projectOf(OPEN_HANDLE).vernal(`${name} app.js`)).toMatchObject({ code: 0 });
  },
);

it.each([
  ['exits', 'process.exit(0)', 'PROCESS_ENDED'],
  ['awaits what can never come', 'await new Promise(() => {})', 'NEVER_SETTLED'],
])('fails an entry that %s', async (_, statements, code) => {
  const result = await projectOf(statements).vernal('check app.js --json');
  expect(result.code).toBe(1);
  expect(JSON.parse(result.stdout)).toMatchObject([{ code }]);
});

it.each([
  ['waits', `${OPEN_HANDLE} await new Promise(() => {})`],
  ['never yields', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)'],
])('gives up on an entry that %s', async (_, statements) => {
  const result = await projectOf(statements).vernal('check app.js --json --timeout 1');
  expect(result.code).toBe(1);
  expect(JSON.parse(result.stdout)).toMatchObject([{ code: 'TIMED_OUT' }]);
});

it.skipIf(process.platform === 'win32')('closes the application when interrupted', async () => {
  const { folder } = projectOf(`
    define('pool', { factory: () => ({ [Symbol.dispose]: () => console.log('closed') }) });
    define('slow', {
      factory: () => new Promise((resolve) => {
        ${OPEN_HANDLE}
        process.on('SIGTERM', () => resolve({}));
        console.log('starting');
      }),
    });
  `);
  const command = spawn(process.execPath, [COMMAND, 'report', 'app.js'], { cwd: folder });
  await once(command.stderr, 'readable');
  command.kill('SIGTERM');
  const [stderr, [code]] = await Promise.all([text(command.stderr), once(command, 'exit')]);
  expect(stderr).toMatch(/^starting\nclosed\n.*Interrupted\.\n$/);
  expect(code).toBe(143);
});

it('ends quietly when its reader leaves early', async () => {
  const { folder } = createProject({ 'app.js': large(300) });
  const command = spawn(process.execPath, [COMMAND, 'graph', 'app.js', '--json'], { cwd: folder });
  command.stdout.destroy();
  expect(await Promise.all([text(command.stderr), once(command, 'exit')])).toEqual(['', [0, null]]);
});

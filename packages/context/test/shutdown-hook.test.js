import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApplicationContext } from '@vernal/context';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';

const APPLICATION = `
  import { ApplicationContext, token } from '@vernal/context';

  const mode = process.argv[2];
  const alive = setInterval(() => {}, 1000);
  async function start(name, parent) {
    const context = new ApplicationContext({ parent });
    const dispose = async () => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      if (mode === 'failing') throw new Error('no dispose');
      console.log('disposed', name);
      if (mode === 'stuck') await new Promise(() => {});
    };
    context.registerBean(token(name), { factory: () => ({ [Symbol.asyncDispose]: dispose }) });
    context.registerShutdownHook();
    await context.refresh();
    return context;
  }
  if (mode === 'listening') process.once('SIGTERM', () => clearInterval(alive));
  await start('child', await start('parent'));
  console.log('ready');
`;

const folder = mkdtempSync(join(tmpdir(), 'vernal-shutdown-'));
const outfile = join(folder, 'application.mjs');

beforeAll(() =>
  build({
    stdin: { contents: APPLICATION, resolveDir: import.meta.dirname },
    tsconfig: join(import.meta.dirname, '../../../tsconfig.json'),
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile,
  }),
);
afterAll(() => rmSync(folder, { recursive: true }));

async function signalled(mode, signal, { repeat = false } = {}) {
  const child = spawn(process.execPath, [outfile, mode]);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(child, 'close');
  await Promise.race([once(child.stdout, 'data'), closed]);
  child.kill(signal);
  const timer = repeat ? setInterval(() => child.kill(signal), 5) : undefined;
  const [code] = await closed;
  clearInterval(timer);
  return { code, lines: output.trim().split('\n') };
}

const CLEAN = ['ready', 'disposed child', 'disposed parent'];

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s closes every context, the newest first, and exits with %i', async (signal, code) => {
  expect(await signalled('plain', signal)).toEqual({ code, lines: CLEAN });
});

test('a close that fails is reported, and exits with 1', async () => {
  const { code, lines } = await signalled('failing', 'SIGTERM');
  expect(code).toBe(1);
  expect(lines.filter((line) => line.includes('no dispose'))).toHaveLength(2);
});

test('the exit is left to an application that listens for the signal itself', async () => {
  expect(await signalled('listening', 'SIGTERM')).toEqual({ code: 0, lines: CLEAN });
});

test('an echo of the signal is ignored, but a later one ends a close that is stuck', async () => {
  expect(await signalled('stuck', 'SIGINT', { repeat: true })).toEqual({
    code: 130,
    lines: CLEAN.slice(0, 2),
  });
});

test('the signal listeners are added once, and go with the last context', async () => {
  const count = () => process.listenerCount('SIGINT') + process.listenerCount('SIGTERM');
  const before = count();
  const contexts = [new ApplicationContext(), new ApplicationContext()];
  for (const context of [...contexts, ...contexts]) context.registerShutdownHook();
  expect(count()).toBe(before + 2);
  await contexts[0].close();
  expect(count()).toBe(before + 2);
  await contexts[1].close();
  expect(count()).toBe(before);
});

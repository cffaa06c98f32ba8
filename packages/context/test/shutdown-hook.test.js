import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApplicationContext } from '@vernal/context';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';

const APPLICATION = `
  import { ApplicationContext, ContextClosedEvent, token } from '@vernal/context';
  import { writeSync } from 'node:fs';
  import { createRequire } from 'node:module';

  const load = createRequire(${JSON.stringify(import.meta.url)});
  const modes = process.argv[2].split(',');
  const is = (mode) => modes.includes(mode);
  const never = () => new Promise(() => {});
  const say = (line) => writeSync(1, line + '\\n');
  const alive = setInterval(() => {}, 1000);
  async function start(name, parent) {
    const timeoutPerShutdownPhase = is('brief') && parent ? 100 : 60_000;
    const context = new ApplicationContext({ parent, timeoutPerShutdownPhase });
    const dispose = async () => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      if (is('failing')) throw new Error('no dispose');
      console.log('disposed', name);
      if (is('stuck') && parent) await never();
    };
    context.registerBean(token(name), { factory: () => ({ [Symbol.asyncDispose]: dispose }) });
    if (parent) addStuckWork(context);
    context.registerShutdownHook();
    await context.refresh();
    return context;
  }
  function addStuckWork(context) {
    const server = (more) => context.registerSingleton('server', { getPhase: () => 0, stop() {}, ...more });
    if (is('stuck stop')) server({ start() {}, isRunning: () => true, stop: never });
    if (is('stuck start')) server({ start: () => (say('ready'), never()), isRunning: () => false });
    if (is('stuck listener')) context.addApplicationListener(ContextClosedEvent, never);
  }
  const cleanUp = (name) => () => void say('cleaned up by ' + name);
  if (is('signal-exit 3')) load('signal-exit-3')(cleanUp(3));
  if (is('signal-exit 4')) load('signal-exit-4').onExit(cleanUp(4));
  if (is('alone only')) {
    process.on('SIGTERM', function listener() {
      if (process.listenerCount('SIGTERM') > 1) return;
      cleanUp('a listener')();
      process.off('SIGTERM', listener).kill(process.pid, 'SIGTERM');
    });
  }
  if (is('listening')) process.once('SIGTERM', () => clearInterval(alive));
  const child = await start('child', await start('parent'));
  if (is('exiting')) process.on('SIGTERM', () => child.close().then(() => process.exit()));
  if (is('handling')) {
    process.on('SIGTERM', async () => {
      say('handling');
      await child.close();
      setTimeout(() => (say('handled'), clearInterval(alive)), 300);
    });
  }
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
  const [status, ending] = await closed;
  const code = status ?? 128 + constants.signals[ending];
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

test.each([
  ['signal-exit 3', [3]],
  ['signal-exit 4', [4]],
  ['signal-exit 3,signal-exit 4', [4, 3]],
  ['signal-exit 4,signal-exit 3', [4, 3]],
  ['alone only', ['a listener']],
])(
  'beside %s, the context closes, the library cleans up, and the process ends',
  async (mode, names) => {
    const lines = [...CLEAN, ...names.map((name) => `cleaned up by ${name}`)];
    expect(await signalled(mode, 'SIGTERM')).toEqual({ code: 143, lines });
  },
);

test('beside signal-exit, a close that fails still exits with 1', async () => {
  const { code, lines } = await signalled('failing,signal-exit 4', 'SIGTERM');
  expect([code, lines.at(-1)]).toEqual([1, 'cleaned up by 4']);
});

test.each(['handling', 'handling,signal-exit 3', 'handling,signal-exit 4', 'handling,alone only'])(
  "an application's own handler is called once, and ends the process itself: %s",
  async (mode) => {
    const { code, lines } = await signalled(mode, 'SIGTERM');
    expect(code).toBe(0);
    expect(lines.filter((line) => line.startsWith('handl'))).toEqual(['handling', 'handled']);
    expect(lines).toContain('disposed parent');
  },
);

test('a handler that listens once is not taken for a library that stands aside', async () => {
  const { code } = await signalled('listening,signal-exit 4', 'SIGTERM');
  expect(code).toBe(0);
});

test.each([
  ['stuck', "for the disposal of 'child', and gives up"],
  ['stuck,handling', "for the disposal of 'child', and gives up"],
  ['stuck,listening', "for the disposal of 'child', and gives up"],
  ['stuck stop', "'server' did not stop within 100 ms"],
  ['stuck stop,listening', "'server' did not stop within 100 ms"],
  ['stuck start', "for start() of 'server', and gives up"],
  ['stuck listener', 'for onApplicationEvent() of an object added in code, and gives up'],
])(
  'a shutdown that runs out of time says why, closes the rest, and exits with 1: %s',
  async (mode, reason) => {
    const { code, lines } = await signalled(`${mode},brief`, 'SIGTERM');
    expect(code).toBe(1);
    expect(lines).toContainEqual(expect.stringContaining(reason));
    expect(lines).toContain('disposed parent');
  },
);

test('a handler that exits as soon as the close has ended still exits with 1 after a late stop', async () => {
  expect((await signalled('stuck stop,brief,exiting', 'SIGTERM')).code).toBe(1);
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

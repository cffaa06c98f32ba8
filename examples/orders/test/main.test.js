import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';

const main = join(import.meta.dirname, '../dist/main.js');
// No inherited variables, since DATABASE_URL would lead to somebody's real database.
const env = {};
const run = (...args) => promisify(execFile)(process.execPath, [main, ...args], { env });

it('places three orders, prints the two that were kept, and ends by itself', async () => {
  const { stdout, stderr } = await run();
  expect(stdout.match(/(?<=: )\d{3}(?= \{)/g)).toEqual(['201', '201', '402']);
  expect(stdout.match(/\w+ paid \d+/g)).toEqual(['ann paid 1800', 'bob paid 3200']);
  expect(stdout).toMatch(/Closed\.\n$/);
  expect(stderr).toBe('');
});

it('says what is wrong with a setting, and fails', async () => {
  await expect(run('--payments.method=cart')).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean 'payments.card'?"),
  });
});

it('with --serve, answers until it is interrupted', async () => {
  const child = spawn(process.execPath, [main, '--serve'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill());
  const exit = once(child, 'exit');
  const [greeting] = await Promise.race([once(child.stdout, 'data'), exit]);
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(greeting);
  expect(await (await fetch(`${url}/products`)).json()).toHaveLength(3);
  child.kill('SIGINT');
  expect(await exit).toEqual([130, null]);
});

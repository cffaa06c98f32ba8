import { readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';

it('prints what its README shows', async () => {
  const readme = readFileSync(new URL('../README.md', import.meta.url), 'utf8');
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await import('../main.js');
  expect(log.mock.calls.flat().join('\n').trim().split('\n')).toEqual(
    /```text\s+([^`]+?)\s+```/.exec(readme)[1].split(/\r?\n/),
  );
});

import { readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';

it('runs beans.xml, and prints the quotes that its README shows', async () => {
  const readme = readFileSync(new URL('../README.md', import.meta.url), 'utf8');
  const shown = readme.split('```text')[1].split('```')[0].trim().split(/\r?\n/);
  const printed = [];
  vi.spyOn(console, 'log').mockImplementation((line) => printed.push(line));
  await import('../main.js');
  expect(printed).toEqual(shown);
});

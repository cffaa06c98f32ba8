// A warning that no test asked for is a fault. A test that expects one passes its own `logger`.
import { afterEach, beforeEach, expect, vi } from 'vitest';

let warn;

beforeEach(() => {
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
});

afterEach(() => {
  const stray = [...warn.mock.calls];
  warn.mockRestore();
  expect(stray, 'stray warnings').toEqual([]);
});

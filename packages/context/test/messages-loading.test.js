import { expect, test, vi } from 'vitest';

test('messages are had without loading the YAML parser, which only configuration needs', async () => {
  const loadYaml = vi.fn(() => ({}));
  vi.doMock('yaml', loadYaml);

  await import('@vernal/context/messages');
  expect(loadYaml).not.toHaveBeenCalled();

  await import('@vernal/core/config');
  expect(loadYaml).toHaveBeenCalledOnce();
});

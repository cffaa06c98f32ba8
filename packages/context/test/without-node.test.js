import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.restoreAllMocks());

test("a context works without Node's modules, and a close from inside still does not hang", async () => {
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  const { ApplicationContext, token } = await import('@vernal/context');
  const log = [];
  const context = new ApplicationContext();
  const dispose = async () => {
    await null;
    await context.close();
    log.push('disposed');
  };
  context.registerBean(token('pool'), {
    factory: async () => ({ [Symbol.asyncDispose]: dispose }),
  });
  context.addApplicationListener(Date, () => log.push('heard'));
  await context.refresh();
  await context.publishEvent(new Date());
  expect(() => context.getResource('a.txt')).toThrow('which this runtime lacks');
  await context.close();
  expect(log).toEqual(['heard', 'disposed']);
});

test('factories that await each other are told of their cycle there too', async () => {
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  const { ApplicationContext } = await import('@vernal/context');
  const context = new ApplicationContext();
  const needing = (name) => ({
    factory: async () => {
      await null;
      return { other: await context.getBeanAsync(name) };
    },
  });
  context.registerBeanDefinition('a', needing('b'));
  context.registerBeanDefinition('b', needing('a'));
  await expect(context.refresh()).rejects.toMatchObject({
    code: 'CIRCULAR_DEPENDENCY',
    path: ['a', 'b', 'a'],
  });
});

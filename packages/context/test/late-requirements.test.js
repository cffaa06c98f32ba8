// In a file of its own, since it needs a process in which no annotation has requirements yet.
import { ApplicationContext, createAnnotation, describeClass, token } from '@vernal/context';
import { expect, it } from 'vitest';

it('checks a class that is first imported after the refresh', async () => {
  const context = new ApplicationContext();
  context.registerBean(token('Plugin'), {
    name: 'plugin',
    lazy: true,
    factory: async () => {
      const Timed = createAnnotation('Timed', { handledBy: () => token('Timer') });
      return new (describeClass(class Plugin {}, { annotations: [Timed()] }))();
    },
  });
  await context.refresh();
  await expect(context.getBeanAsync('plugin')).rejects.toThrow(/has no Timer bean/);
});

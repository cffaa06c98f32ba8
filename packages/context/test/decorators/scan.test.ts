import { ApplicationContext } from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { recordingLogger } from '../support/context.js';
import { Timing } from './aspects/timing.js';
import { Orders, OrderStore } from './scanned/orders.js';
import { contextWith } from './started.js';

const here = import.meta.dirname;

describe('scan', () => {
  it('registers each exported class that has a stereotype of its own, once', async () => {
    const context = contextWith([OrderStore]);
    const before = context.beanFactory.getBeanDefinitionNames();
    await context.scan(`${here}/scanned/**/*`);
    await context.scan(`${here}/scanned/web/routes.ts`);
    const added = context.beanFactory.getBeanDefinitionNames().slice(before.length);
    expect(added.sort()).toEqual(['greeting', 'mailer', 'orders', 'routes', 'shop']);
    await context.refresh();
    expect(context.getBean(Orders).store).toBe(context.getBean(OrderStore));
  });

  it.each(['scaned/*.ts', 'scanned/absent.ts', 'scanned/**/*.d.ts'])(
    'refuses a pattern that matches no module: %s',
    async (pattern) => {
      await expect(contextWith([]).scan(`${here}/${pattern}`)).rejects.toMatchObject({
        code: 'SCAN_FOUND_NOTHING',
        message: expect.stringContaining(pattern),
      });
    },
  );

  it('refuses a class whose decorator lacks its parentheses', async () => {
    const scan = contextWith([]).scan(`${here}/unscannable/bare/*.ts`);
    await expect(scan).rejects.toThrow(/parentheses.*@Service\(\)/s);
  });

  it.each([
    ['nothing defines', undefined, ['UNREGISTERED_ASPECT']],
    ['is defined', {}, []],
    ['a profile leaves out', { profile: 'prod' }, []],
  ])('warns of an aspect only if it has no bean: one that %s', async (_, definition, codes) => {
    const logger = recordingLogger();
    const context = new ApplicationContext({ logger });
    await context.scan(`${here}/aspects/*.ts`);
    if (definition) context.registerBean(Timing, definition);
    const problems = await context.validate();
    expect(problems.map(({ code }) => code)).toEqual(codes);
    await context.refresh();
    expect(logger.warnings).toEqual(problems.map(({ message }) => message));
  });

  it('names a module that cannot be imported', async () => {
    await expect(contextWith([]).scan(`${here}/unscannable/*.js`)).rejects.toMatchObject({
      code: 'SCAN_FAILED',
      message: expect.stringMatching(/start\.js: No licence key\./),
    });
  });
});

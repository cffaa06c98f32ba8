import { Advisor, isAopProxy } from '@vernal/aop';
import { ApplicationContext, EventListener } from '@vernal/context';
import { expect, test } from 'vitest';

test('a #private method hears events, though its bean is a proxy', async () => {
  class Counter {
    #count = 0;
    // eslint-disable-next-line no-unused-private-class-members -- the decorator calls it
    @EventListener(Date) #onTick() {
      this.#count++;
    }
    count() {
      return this.#count;
    }
  }
  const context = new ApplicationContext();
  const advice = { invoke: (call) => call.proceed() };
  context.registerBean(Advisor, {
    factory: () => new Advisor({ pointcut: 'execution(* count(..))', advice }),
  });
  context.registerBean(Counter);
  await context.refresh();
  await context.publishEvent(new Date());
  expect(isAopProxy(context.getBean(Counter))).toBe(true);
  expect(context.getBean(Counter).count()).toBe(1);
});

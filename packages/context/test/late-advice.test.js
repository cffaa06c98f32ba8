import { Advisor, getAdvised } from '@vernal/aop';
import { ApplicationContext, token } from '@vernal/context';
import { expect, it } from 'vitest';

class Orders {
  place() {}
}

const advising = {
  factory: () =>
    new Advisor({ pointcut: 'execution(* place(..))', advice: { invoke: () => 'advised' } }),
};

it("applies a parent's late advisor to a child's prototype that has been compiled", async () => {
  const parent = new ApplicationContext();
  const child = new ApplicationContext({ parent });
  child.registerBean(Orders, { scope: 'prototype' });
  await parent.refresh();
  await child.refresh();
  for (let count = 0; count < 3; count++) expect(getAdvised(child.getBean(Orders))).toBeUndefined();
  parent.registerBean(Advisor, advising);
  expect(child.getBean(Orders).place()).toBe('advised');
});

it('describes the advice of a context in which a bean is a string', async () => {
  const context = new ApplicationContext();
  context.registerBean(Advisor, advising);
  context.registerBean(Orders);
  context.registerBean(token('Url'), { factory: () => 'postgres://db' });
  await context.refresh();
  expect(await context.validate()).toEqual([]);
  expect(context.describe().beans.map(({ name }) => name)).toContain('url');
});

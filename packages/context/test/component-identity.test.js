import { ApplicationContext, Component } from '@vernal/context';
import { expect, it } from 'vitest';

it('keeps the options of a component that another decorator has put behind a Proxy', async () => {
  class Basket {}
  const metadata = (Basket[Symbol.metadata] = {});
  Component({ name: 'cart' })(Basket, { kind: 'class', metadata, addInitializer() {} });
  const Traced = new Proxy(Basket, {});
  for (const attempt of [1, 2]) {
    const context = new ApplicationContext();
    context.register(Traced);
    await context.refresh();
    expect([attempt, context.containsBean('cart')]).toEqual([attempt, true]);
  }
});

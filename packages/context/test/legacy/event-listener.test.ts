import 'reflect-metadata';
import { ApplicationContext, EventListener } from '@vernal/context';
import { expect, test } from 'vitest';

test("the emitted type of a method's parameter is the class of its events", async () => {
  class Paid {}
  class Mailer {
    heard: object[] = [];
    @EventListener({ order: 1 }) on(event: Paid) {
      this.heard.push(event);
    }
  }
  const context = new ApplicationContext();
  context.registerBean(Mailer);
  await context.refresh();
  await context.publishEvent(new Paid());
  expect(context.getBean(Mailer).heard).toEqual([expect.any(Paid)]);
});

import { Advisor } from '@vernal/aop';
import { ApplicationContext, ContextRefreshedEvent, EventListener, token } from '@vernal/context';
import { beforeEach, expect, test } from 'vitest';

class Paid {
  constructor(readonly total = 0) {}
}
class Shipped {}

let log: unknown[];
beforeEach(() => void (log = []));

async function start(...classes) {
  const context = new ApplicationContext();
  for (const type of classes) context.registerBean(type);
  await context.refresh();
  return context;
}

test('marked methods hear their classes, in order among all listeners, if the condition holds', async () => {
  class Mailer {
    @EventListener(Paid) last() {
      log.push('last');
    }
    @EventListener(Paid, { order: 1, condition: '#event.total > 100' }) large() {
      log.push('large');
    }
    @EventListener(() => Paid, { order: 1, condition: (event) => event.total === 0 }) free() {
      log.push('free');
    }
    @EventListener(Shipped) @EventListener(ContextRefreshedEvent) static other() {
      log.push('other');
    }
  }
  const context = await start(Mailer);
  context.addApplicationListener(Paid, () => log.push('added'), { order: 2 });
  for (const event of [new Paid(101), new Paid(0), new Shipped()])
    await context.publishEvent(event);
  expect(log).toEqual(['other', 'large', 'added', 'last', 'free', 'added', 'last', 'other']);
});

test('a subclass inherits marked methods, may mark one anew, and leaves its parent alone', async () => {
  class Base {
    @EventListener(Paid) kept() {
      log.push('base kept');
    }
    @EventListener(Paid) moved() {
      log.push('base moved');
    }
  }
  class Derived extends Base {
    override kept() {
      log.push('derived kept');
    }
    @EventListener(Shipped) override moved() {
      log.push('derived moved');
    }
  }
  const context = await start(Base, Derived);
  await context.publishEvent(new Paid());
  await context.publishEvent(new Shipped());
  expect(log).toEqual(['base kept', 'base moved', 'derived kept', 'derived moved']);
});

test('an event from an init method is kept for a listener that needs the publisher', async () => {
  class Orders {
    constructor(readonly context: ApplicationContext) {}
    afterPropertiesSet() {
      return this.context.publishEvent(new Paid(5));
    }
  }
  class Mailer {
    constructor(readonly orders: Orders) {}
    @EventListener([Paid, ContextRefreshedEvent]) on(event: object) {
      log.push(event.constructor.name);
    }
  }
  const context = new ApplicationContext();
  context.registerBean(Mailer, { inject: [Orders] });
  context.registerBean(Orders, { inject: [ApplicationContext] });
  await context.refresh();
  expect(log).toEqual(['Paid', 'ContextRefreshedEvent']);
});

test('a lazy or prototype bean is made only for an event that it wants', async () => {
  class Audit {
    setBeanName(name: string) {
      log.push(`made ${name}`);
    }
    async afterPropertiesSet() {}
    @EventListener(Paid) on() {
      log.push('heard');
    }
  }
  const context = new ApplicationContext();
  context.registerBean(Audit, { name: 'lazy', lazy: true });
  context.registerBean(Audit, { name: 'template', abstract: true });
  await context.refresh();
  await context.publishEvent(new Shipped());
  expect(log).toEqual([]);
  await context.publishEvent(new Paid());
  context.registerBean(Audit, { name: 'prototype', scope: 'prototype' });
  await context.publishEvent(new Paid());
  await context.publishEvent(new Paid());
  const again = ['heard', 'made prototype', 'heard'];
  expect(log).toEqual(['made lazy', 'heard', ...again, ...again]);
});

test("a factory's result is heard from when it is made", async () => {
  class Audit {
    constructor(readonly name: string) {}
    @EventListener(Paid) on({ total }: Paid) {
      log.push(`${this.name} ${total}`);
    }
  }
  const context = new ApplicationContext();
  context.registerBean(token('eager'), { factory: () => new Audit('eager') });
  context.registerBean(token('lazy'), { factory: () => new Audit('lazy'), lazy: true });
  context.registerSingleton('given', new Audit('given'));
  await context.refresh();
  await context.publishEvent(new Paid(1));
  context.getBean('lazy');
  await context.publishEvent(new Paid(2));
  expect(log).toEqual(['eager 1', 'given 1', 'eager 2', 'lazy 2', 'given 2']);
});

test('an override that lacks the marked method is left in peace', async () => {
  class Mailer {
    @EventListener(Paid) on() {
      log.push('real');
    }
  }
  const context = new ApplicationContext();
  context.registerBean(Mailer);
  context.override(Mailer, {} as Mailer);
  await context.refresh();
  await context.publishEvent(new Paid());
  expect(log).toEqual([]);
});

test('a disposer publishes only to the beans that are still there', async () => {
  class Alive {
    @EventListener(Paid) on() {
      log.push(this.constructor.name);
    }
  }
  class Gone extends Alive {}
  class Publisher {
    [Symbol.asyncDispose] = () => context.publishEvent(new Paid());
  }
  const context = await start(Alive, Publisher, Gone);
  await context.close();
  expect(log).toEqual(['Alive']);
});

test('advice applies to a marked method', async () => {
  class Mailer {
    @EventListener(Paid) onPaid() {
      log.push('heard');
    }
  }
  const context = new ApplicationContext();
  const invoke = (call) => (log.push('advice'), call.proceed());
  context.registerBean(Advisor, {
    factory: () => new Advisor({ pointcut: 'execution(* onPaid(..))', advice: { invoke } }),
  });
  context.registerBean(Mailer);
  await context.refresh();
  await context.publishEvent(new Paid());
  expect(log).toEqual(['advice', 'heard']);
});

test('an object that a method returns is published, and waited for', async () => {
  class Warehouse {
    @EventListener(Paid) async ship() {
      return [new Shipped(), new Shipped()];
    }
    @EventListener(Paid) echo(event: Paid) {
      return event;
    }
    @EventListener(Shipped) async note() {
      await new Promise((resolve) => setImmediate(resolve));
      return log.push('shipped');
    }
  }
  await (await start(Warehouse)).publishEvent(new Paid());
  expect(log).toEqual(['shipped', 'shipped']);
});

test("a method's failure in a refresh names it", async () => {
  const cause = new Error('boom');
  class Warmer {
    @EventListener(ContextRefreshedEvent) async warm() {
      throw cause;
    }
  }
  await expect(start(Warmer)).rejects.toMatchObject({
    message: "warm() of 'warmer' failed: boom",
    cause,
  });
});

test('a faulty marking fails the refresh, and names its place', async () => {
  class NoClass {
    @EventListener() on() {}
  }
  class Undefined {
    @EventListener(undefined) on() {}
  }
  class Malformed {
    @EventListener(Paid, { condition: '1 +' }) on() {}
  }
  class Field {
    @EventListener(Paid) on = () => {};
  }
  await expect(start(NoClass)).rejects.toThrow(
    '@EventListener() on NoClass.on does not say which events',
  );
  await expect(start(Undefined)).rejects.toThrow('import each other');
  await expect(start(Malformed)).rejects.toThrow(
    'The condition of @EventListener() on Malformed.on',
  );
  await expect(start(Field)).rejects.toThrow('cannot mark a field');
});

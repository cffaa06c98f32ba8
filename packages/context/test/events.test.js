import { Advisor } from '@vernal/aop';
import {
  ApplicationContext,
  ApplicationContextEvent,
  inner,
  PRIORITY_ORDERED,
  ref,
  token,
} from '@vernal/context';
import { expect, test } from 'vitest';
import { define, gate, recordingLogger, rejectionOf, settle, thrower } from './support/context.js';

class Paid {
  constructor(total = 0) {
    this.total = total;
  }
}
class PaidByCard extends Paid {}

/** The methods of a listener that notes each `Paid`. */
const hearing = (log, name) => ({
  onApplicationEvent: (event) => void (event instanceof Paid && log.push(`${name} ${event.total}`)),
});

test('an event reaches, at once, the listeners of its class and superclasses', async () => {
  const log = [];
  const context = new ApplicationContext();
  context.addApplicationListener(Paid, () => log.push('paid'));
  context.addApplicationListener(
    () => PaidByCard,
    () => log.push('card'),
  );
  context.addApplicationListener([Date, Paid, PaidByCard], () => log.push('several'));
  await context.refresh();
  context.addApplicationListener(() => log.push('any'));
  void context.publishEvent(new PaidByCard());
  void context.publishEvent(new Paid());
  void context.publishEvent(Object.create(null));
  expect(log).toEqual(['paid', 'card', 'several', 'any', 'paid', 'several', 'any', 'any']);
  expect(() => context.publishEvent('paid')).toThrow('An event must be an object');
  expect(() => context.publishEvent(Paid)).toThrow("add 'new'");
});

test('listeners go by priority, then order, then as they came', async () => {
  const log = [];
  const context = new ApplicationContext();
  define(context, 'plain', hearing(log, 'plain'));
  define(context, 'three', { ...hearing(log, 'three'), getOrder: () => 3 });
  define(context, 'one', hearing(log, 'one'), { order: 1 });
  define(context, 'priority', hearing(log, 'priority'), { order: 9, provides: [PRIORITY_ORDERED] });
  context.addApplicationListener(Paid, () => log.push('two 0'), { order: 2 });
  context.addApplicationListener(hearing(log, 'added'));
  await context.refresh();
  await context.publishEvent(new Paid());
  expect(log.join()).toBe('priority 0,one 0,two 0,three 0,added 0,plain 0');
});

test.each([
  (event) => event.total > 100,
  '#event.total > 100',
  'event.total > 100',
  '#a0.total > 100',
])('the condition %s picks events', async (condition) => {
  const totals = [];
  const context = new ApplicationContext();
  context.addApplicationListener(Paid, ({ total }) => totals.push(total), { condition });
  await context.refresh();
  for (const total of [100, 101]) await context.publishEvent(new Paid(total));
  expect(totals).toEqual([101]);
});

test('a faulty listener or condition is refused', async () => {
  const context = new ApplicationContext();
  const add =
    (...args) =>
    () =>
      context.addApplicationListener(...args);
  expect(add({})).toThrow('onApplicationEvent()');
  expect(add(Paid)).toThrow('a class');
  expect(add(undefined, () => {})).toThrow('import each other');
  expect(add(token('Paid'), () => {})).toThrow('by its class');
  expect(add(Paid, () => {}, { when: 1 })).toThrow("no option 'when'");
  expect(add(Paid, () => {}, { order: '1' })).toThrow('must be a number');
  expect(add(Paid, () => {}, { condition: '1 +' })).toThrow(
    expect.objectContaining({ name: 'BeanExpressionError' }),
  );
  add(Paid, () => {}, { condition: async () => false })();
  await context.refresh();
  expect(() => context.publishEvent(new Paid())).toThrow('not a boolean');
});

test('a function may listen for several classes, and is removed from all', async () => {
  const log = [];
  const context = new ApplicationContext();
  const listener = (event) => log.push(event.constructor.name);
  context.addApplicationListener(Paid, listener);
  context.addApplicationListener(Date, listener);
  await context.refresh();
  const publishBoth = () =>
    Promise.all([new Paid(), new Date()].map((it) => context.publishEvent(it)));
  await publishBoth();
  context.removeApplicationListener(listener);
  await publishBoth();
  expect(log).toEqual(['Paid', 'Date']);
});

test('events from before the listeners exist are kept, and delivered in order', async () => {
  const log = [];
  const context = new ApplicationContext();
  await context.publishEvent(new Paid(1));
  define(context, 'listener', hearing(log, 'heard'));
  define(context, 'editor', { postProcessBeanFactory: () => context.publishEvent(new Paid(2)) });
  await context.refresh();
  expect(log).toEqual(['heard 1', 'heard 2']);
});

test('a listener that needs async work gets its events in order when it is ready', async () => {
  const log = [];
  const context = new ApplicationContext();
  define(context, 'publisher', {
    async afterPropertiesSet() {
      await Promise.all([1, 2].map((total) => context.publishEvent(new Paid(total))));
      log.push('published');
    },
  });
  define(context, 'listener', { ...hearing(log, 'heard'), afterPropertiesSet: settle });
  await context.refresh();
  expect(log).toEqual(['heard 1', 'heard 2', 'published']);
});

test('listeners are found among the results of factories and the inner beans of singletons', async () => {
  const log = [];
  const context = new ApplicationContext();
  const owning = (name) => ({ properties: { part: inner({ factory: () => hearing(log, name) }) } });
  context.registerBean(token('made'), { factory: () => hearing(log, 'made') });
  context.registerBean(token('lazy'), { factory: () => hearing(log, 'lazy'), lazy: true });
  define(context, 'singleton', {}, owning('inner'));
  define(context, 'prototype', {}, { ...owning('retained'), scope: 'prototype' });
  await context.refresh();
  context.getBean('prototype');
  await context.publishEvent(new Paid(1));
  context.getBean('lazy');
  await context.beanFactory.destroySingleton('singleton');
  await context.publishEvent(new Paid(2));
  expect(log).toEqual(['made 1', 'inner 1', 'made 2', 'lazy 2']);
});

test('a listener that a processor turns into something else fails the refresh', async () => {
  const context = new ApplicationContext();
  context.addBeanPostProcessor({ postProcessAfterInitialization: () => new Date() });
  define(context, 'listener', hearing([], 'lost'));
  await expect(context.refresh()).rejects.toMatchObject({
    name: 'BeanNotOfRequiredTypeError',
    beanName: 'listener',
  });
});

test('a listener is called once, through its proxy, in a cycle too', async () => {
  const log = [];
  const context = new ApplicationContext();
  const invoke = (call) => (call.args[0] instanceof Paid && log.push('advice'), call.proceed());
  context.registerBean(Advisor, {
    factory: () =>
      new Advisor({ pointcut: 'execution(* onApplicationEvent(..))', advice: { invoke } }),
  });
  define(context, 'listener', hearing(log, 'heard'), { properties: { other: ref('other') } });
  define(context, 'other', {}, { properties: { listener: ref('listener') } });
  await context.refresh();
  await context.publishEvent(new Paid());
  expect(log).toEqual(['advice', 'heard 0']);
});

test('the promise waits for every async listener, and rejects with what they threw', async () => {
  const [context, slow] = [new ApplicationContext(), gate()];
  const [first, second] = [new Error('first'), new Error('second')];
  context.addApplicationListener(Paid, () => Promise.reject(first));
  context.addApplicationListener(PaidByCard, slow.wait);
  await context.refresh();
  await expect(context.publishEvent(new Paid())).rejects.toBe(first);
  const publishing = rejectionOf(context.publishEvent(new PaidByCard()));
  await settle();
  slow.fail(second);
  expect((await publishing).errors).toEqual([first, second]);
});

test('a listener that throws ends the delivery, and an async failure before it is logged', async () => {
  const [log, logger, boom] = [[], recordingLogger(), new Error('boom')];
  const context = new ApplicationContext({ logger });
  context.addApplicationListener(Paid, () => Promise.reject(new Error('late')));
  context.addApplicationListener(Paid, thrower(boom));
  context.addApplicationListener(hearing(log, 'never'));
  await context.refresh();
  expect(() => context.publishEvent(new Paid())).toThrow(boom);
  await settle();
  expect([log, logger.errors]).toEqual([[], [expect.stringContaining('failed: late')]]);
});

test('events go up to the parent, whose async listeners are waited for, and never down', async () => {
  const log = [];
  const parent = new ApplicationContext();
  parent.addApplicationListener(
    Paid,
    async ({ total }) => void (await settle(), log.push(`parent ${total}`)),
  );
  await parent.refresh();
  const child = new ApplicationContext({ parent });
  child.addApplicationListener(hearing(log, 'child'));
  await child.refresh();
  await child.publishEvent(new Paid(1));
  await parent.publishEvent(new Paid(2));
  expect(log).toEqual(['child 1', 'parent 1', 'parent 2']);
});

test('a context tells of its own refresh, start, stop and close', async () => {
  const events = [];
  const context = new ApplicationContext();
  context.addApplicationListener(ApplicationContextEvent, (event) => events.push(event));
  for (const step of ['refresh', 'start', 'stop', 'close']) await context[step]();
  expect(events.map((event) => event.constructor.name)).toEqual([
    'ContextRefreshedEvent',
    'ContextStartedEvent',
    'ContextStoppedEvent',
    'ContextClosedEvent',
  ]);
  expect(events.every((event) => event.context === context)).toBe(true);
  expect(() => context.publishEvent(new Paid())).toThrow('is closed');
});

test('a disposer can publish to the listeners that are still there', async () => {
  const log = [];
  const context = new ApplicationContext();
  define(context, 'alive', hearing(log, 'alive'));
  define(context, 'publisher', { [Symbol.asyncDispose]: () => context.publishEvent(new Paid()) });
  define(context, 'gone', hearing(log, 'gone'));
  await context.refresh();
  await context.close();
  expect(log).toEqual(['alive 0']);
});

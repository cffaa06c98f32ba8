import { describeClass, EventListener, token } from '@vernal/context';
import { expect, test } from 'vitest';
import { define, thrower } from '../support/context.js';
import { newContext, Plain, summaryOf, Unbuildable } from './support.js';

class Paid {}
class Shipped {}

test('describe() lists the listeners of each event, the same before and after a refresh', async () => {
  const context = newContext();
  const { Paid: OtherPaid } = { Paid: class {} };
  describeClass(define(context, 'mail', { send() {}, queue() {} }), {
    methods: {
      send: { annotations: [EventListener([Paid, Shipped])] },
      queue: { annotations: [EventListener(Paid, { executor: (task) => task() })] },
    },
  });
  define(context, 'audit', { onApplicationEvent() {} });
  context.addApplicationListener(OtherPaid, function chart() {});
  const events = [
    {
      type: 'Paid',
      listeners: [
        { beanName: 'mail', method: 'send' },
        { beanName: 'mail', method: 'queue' },
      ],
    },
    { type: 'Shipped', listeners: [{ beanName: 'mail', method: 'send' }] },
    { type: 'Object', listeners: [{ beanName: 'audit', method: 'onApplicationEvent' }] },
    { type: 'Paid#1', listeners: [{ method: 'chart' }] },
  ];
  expect(context.describe().events).toStrictEqual(events);
  await context.refresh();
  expect(context.describe().events).toStrictEqual(events);
});

test('an inspector adds notes and problems, once, and builds nothing', async () => {
  const context = newContext({ properties: { zone: 'Mars' } });
  context.registerBean(Unbuildable, { name: 'reports' });
  context.registerBean(Plain);
  const note = { kind: 'job', method: 'send', text: 'every 30s' };
  const inspector = {
    describeBean: (type) => (type === Unbuildable ? [note] : []),
    validate: async ({ description, environment, classOf }) =>
      description.beans
        .filter(({ name }) => classOf(name) === Unbuildable)
        .map(({ name }) => ({
          severity: 'error',
          code: environment.getProperty('zone'),
          path: [name],
          message: '',
        })),
  };
  context.addInspector({ validate: thrower(new Error('boom')) });
  context.addInspector(inspector);
  context.addInspector(inspector);
  expect(await summaryOf(context)).toEqual(['error REFRESH_FAILED', 'error Mars reports']);
  expect(
    context
      .describe()
      .beans.slice(0, 2)
      .map(({ notes }) => notes),
  ).toEqual([[note], undefined]);
});

test('an inspector is shown what a factory made, once that exists', async () => {
  const context = newContext();
  context.registerBean(token('Made'), { factory: () => new Plain() });
  context.addInspector({ describeBean: (type) => [{ kind: 'class', text: type.name }] });
  expect(context.describe().beans[0].notes).toBeUndefined();
  await context.refresh();
  expect(context.describe().beans[0].notes).toEqual([{ kind: 'class', text: 'Plain' }]);
});

test('a bean that is a scoped proxy is inspected without being resolved', async () => {
  const context = newContext();
  context.registerBean(Unbuildable, { scope: 'request', scopedProxy: true });
  context.registerBean(token('Same'), { inject: [Unbuildable], factory: (proxy) => proxy });
  context.addInspector({ describeBean: () => [], validate: () => [] });
  await context.refresh();
  expect(await summaryOf(context)).toEqual([]);
});

test('an object with neither method is refused', () => {
  expect(() => newContext().addInspector({ describe() {} })).toThrow(
    /describeBean\(\) or validate/,
  );
});

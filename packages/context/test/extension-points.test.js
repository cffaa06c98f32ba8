import {
  ApplicationContext,
  CONTEXT_LOGGER,
  ContextClosedEvent,
  ContextRefreshedEvent,
  describeClass,
  EventListener,
} from '@vernal/context';
import { describe, expect, test } from 'vitest';
import {
  define,
  disposal,
  recordingLogger,
  rejectionOf,
  service,
  settle,
  thrower,
} from './support/context.js';

class Paid {}
class Shipped {}
const boom = new Error('boom');

const marked = (context, name, on, options) =>
  describeClass(define(context, name, { on }), {
    methods: { on: { annotations: [EventListener(Paid, options)] } },
  });

function withServer(Context, log, options) {
  const context = new Context(options);
  define(context, 'web', { ...service(log, 'web', { phase: 0 }), ...disposal(log, 'web') });
  context.addApplicationListener(ContextRefreshedEvent, () => log.push('refreshed'));
  context.addApplicationListener(ContextClosedEvent, () => log.push('closed'));
  return context;
}

describe('a subclass', () => {
  test('works before and after the last step, and after the singletons are destroyed', async () => {
    const log = [];
    class Context extends ApplicationContext {
      async finishRefresh() {
        log.push('before');
        await super.finishRefresh();
        log.push('after');
      }
      onClose() {
        log.push('onClose');
      }
    }
    const context = withServer(Context, log);
    await context.refresh();
    await Promise.all([context.close(), context.close()]);
    expect(log.join()).toBe('before,start web,refreshed,after,closed,stop web,dispose web,onClose');
  });

  test('that does not call super.finishRefresh() is started all the same', async () => {
    const log = [];
    class Context extends ApplicationContext {
      finishRefresh() {
        log.push('own');
      }
    }
    await withServer(Context, log).refresh();
    expect(log).toEqual(['own', 'start web', 'refreshed']);
  });

  test('keeps a field, or a method with parameters, that merely has such a name', async () => {
    const log = [];
    class Context extends ApplicationContext {
      finishRefresh = () => log.push('field');
      onClose(callback) {
        log.push(callback);
      }
    }
    const context = withServer(Context, log);
    await context.refresh();
    await context.close();
    expect(log.join()).toBe('start web,refreshed,closed,stop web,dispose web');
  });

  test('that fails finishRefresh has the refresh undone, with no onClose', async () => {
    const log = [];
    class Context extends ApplicationContext {
      async finishRefresh() {
        await super.finishRefresh();
        throw boom;
      }
      onClose() {
        log.push('onClose');
      }
    }
    await new Context().close();
    expect((await rejectionOf(withServer(Context, log).refresh())).cause).toBe(boom);
    expect(log.join()).toBe('start web,refreshed,stop web,dispose web');
  });

  test('that fails onClose has close() reject', async () => {
    class Context extends ApplicationContext {
      onClose() {
        throw boom;
      }
    }
    const context = new Context();
    await context.refresh();
    const { errors } = await rejectionOf(context.close());
    expect(errors).toMatchObject([{ code: 'CLOSE_FAILED', cause: boom }]);
    expect(context.isActive()).toBe(false);
  });
});

describe('the bean applicationEventMulticaster', () => {
  const withMulticaster = (multicastEvent, options) => {
    const context = new ApplicationContext(options);
    define(context, 'applicationEventMulticaster', { multicastEvent });
    return context;
  };
  const inTurn = async (event, listeners) => {
    for (const listener of listeners) await listener.onApplicationEvent(event);
  };

  test('gets listeners of every kind in order, and can await each with what it publishes', async () => {
    const [log, context] = [[], withMulticaster(inTurn)];
    const slowly = (name, result) => async () => {
      log.push(`${name} begins`);
      await settle();
      log.push(`${name} ends`);
      return result;
    };
    context.addApplicationListener(Paid, slowly('added'));
    context.addApplicationListener(Shipped, slowly('next'));
    marked(context, 'marked', slowly('marked', new Shipped()), { order: 1 });
    await context.refresh();
    await context.publishEvent(new Paid());
    expect(log.join()).toBe(
      'marked begins,marked ends,next begins,next ends,added begins,added ends',
    );
  });

  test("gets the early events, and a child's", async () => {
    const heard = [];
    const parent = withMulticaster((event) => heard.push(event.constructor));
    parent.publishEvent(new Paid());
    await parent.refresh();
    await new ApplicationContext({ parent }).publishEvent(new Shipped());
    expect(heard).toEqual([Paid, ContextRefreshedEvent, Shipped]);
  });

  test('may deal with failures itself', async () => {
    const caught = [];
    const context = withMulticaster((...args) => inTurn(...args).catch((it) => caught.push(it)));
    define(context, 'bad', { onApplicationEvent: thrower(boom) });
    await context.refresh();
    expect(caught).toEqual([boom]);
  });

  test.each([thrower(boom), () => Promise.reject(boom)])(
    'that passes a failure on has the listener blamed',
    async (onApplicationEvent) => {
      const context = withMulticaster(inTurn);
      define(context, 'bad', { onApplicationEvent });
      expect(await rejectionOf(context.refresh())).toMatchObject({ beanName: 'bad', cause: boom });
    },
  );

  test('is blamed for a failure of its own', async () => {
    await expect(withMulticaster(thrower(boom)).refresh()).rejects.toThrow(
      "multicastEvent() of 'applicationEventMulticaster' failed: boom",
    );
  });
});

describe('the bean lifecycleProcessor', () => {
  test('is called in place of the context, and may let that proceed', async () => {
    const log = [];
    const around = (name) => async (proceed) => void (log.push(name), await proceed());
    const context = withServer(ApplicationContext, log);
    const methods = ['onRefresh', 'onClose', 'start', 'stop'].map((name) => [name, around(name)]);
    define(context, 'lifecycleProcessor', {
      ...Object.fromEntries(methods),
      isRunning: () => true,
    });
    await context.refresh();
    await context.stop();
    expect(context.isRunning()).toBe(true);
    await context.start();
    await context.close();
    expect(log.join()).toBe(
      'onRefresh,start web,refreshed,stop,stop web,start,start web,closed,onClose,stop web,dispose web',
    );
  });

  test('that does not proceed starts nothing, and leaves start() to the context', async () => {
    const log = [];
    const context = withServer(ApplicationContext, log);
    define(context, 'lifecycleProcessor', { onRefresh() {}, onClose: thrower(boom) });
    await context.refresh();
    await context.start();
    const { errors } = await rejectionOf(context.close());
    expect(errors).toMatchObject([{ beanName: 'lifecycleProcessor', cause: boom }]);
    expect(log.join()).toBe('refreshed,start web,closed,dispose web');
  });
});

test.each([
  ['lifecycleProcessor', {}],
  ['applicationEventMulticaster', {}],
  ['applicationEventMulticaster', { scope: 'request' }],
])(
  'a bean that only has the name %s stays an ordinary one, with a warning',
  async (name, options) => {
    const [log, logger] = [[], recordingLogger()];
    const context = withServer(ApplicationContext, log, { logger });
    define(context, name, {}, options);
    const problems = await context.validate();
    await context.refresh();
    expect(log).toEqual(['start web', 'refreshed']);
    expect(logger.warnings).toEqual([expect.stringContaining(`'${name}' does not replace`)]);
    expect(problems).toMatchObject([{ code: 'RESERVED_NAME', message: logger.warnings[0] }]);
  },
);

describe.each([
  ['a marked method', (context, on, options) => marked(context, 'mail', on, options)],
  [
    'an added function',
    (context, on, options) => context.addApplicationListener(Paid, on, options),
  ],
])('the executor of %s', (_, listen) => {
  test('decides when it runs, for the events that it wants', async () => {
    const [tasks, heard, logger] = [[], [], recordingLogger()];
    const context = new ApplicationContext({ logger });
    const executor = (task, event, given) =>
      void (tasks.push(task), given.warn(event.constructor.name));
    listen(context, (event) => void heard.push(event), { executor });
    await context.refresh();
    const event = new Paid();
    await context.publishEvent(event);
    expect([tasks.length, heard, logger.warnings]).toEqual([1, [], ['Paid']]);
    await tasks[0]();
    expect(heard).toEqual([event]);
  });

  test('can pass its failure on to the publisher', async () => {
    const context = new ApplicationContext();
    listen(context, thrower(boom), { executor: (task) => task() });
    await context.refresh();
    const error = await rejectionOf(context.publishEvent(new Paid()));
    expect(error).toMatchObject({ code: 'LISTENER_FAILED', cause: boom });
  });

  test('must be a function', async () => {
    const context = new ApplicationContext();
    const start = async () => (listen(context, () => {}, { executor: 'later' }), context.refresh());
    await expect(start()).rejects.toThrow(/The executor of .* must be a function/);
  });
});

test("CONTEXT_LOGGER injects the context's logger", async () => {
  const logger = recordingLogger();
  const context = new ApplicationContext({ logger });
  define(context, 'job', {}, { properties: { logger: CONTEXT_LOGGER } });
  await context.refresh();
  context.getBean('job').logger.warn('late');
  expect(logger.warnings).toEqual(['late']);
});

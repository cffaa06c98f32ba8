import { Advisor } from '@vernal/aop';
import {
  all,
  ApplicationContext,
  BeanCurrentlyInCreationError,
  BeansError,
  ConversionService,
  describeClass,
  Environment,
  inner,
  PRIORITY_ORDERED,
  provider,
  ref,
  token,
  value,
} from '@vernal/context';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  Box,
  catchAll,
  Dog,
  dogMaker,
  rejectionOf,
  signature,
  thrower,
  tracing,
} from './support.js';

function contextOf(definitions = {}, properties = {}) {
  const context = new ApplicationContext({ environment: new Environment({ properties }) });
  for (const name in definitions) context.registerBeanDefinition(name, definitions[name]);
  return context;
}

async function started(context) {
  await context.refresh();
  onTestFinished(() => context.close());
  return context;
}

const withMethods = (methods, settings = {}) => {
  class Subject {}
  Object.assign(Subject.prototype, methods);
  return { class: Subject, ...settings };
};

describe('wiring without decorators', () => {
  it('joins tokens, an async factory, configuration and a list, and closes what it opened', async () => {
    const [CLOCK, PRICE_RULE] = [token('Clock'), token('PriceRule')];
    class SystemClock {}
    class Orders extends Box {}
    class Pool extends Box {
      end = vi.fn();
    }
    const context = contextOf({}, { 'db.url': 'file:orders' });
    context.registerBean(CLOCK, { class: SystemClock });
    context.registerBean(Pool, {
      inject: [value('${db.url}')],
      factory: async (url) => new Pool(url),
      destroyMethod: 'end',
    });
    context.registerBean(PRICE_RULE, { factory: () => 'half price' });
    context.registerBean(Orders, { inject: [Pool, CLOCK, all(PRICE_RULE)] });
    await context.refresh();
    const [pool, clock, rules] = context.getBean(Orders).args;
    expect([pool.args, clock, rules]).toStrictEqual([
      ['file:orders'],
      new SystemClock(),
      ['half price'],
    ]);
    await context.close();
    expect(pool.end).toHaveBeenCalledOnce();
  });

  it("lets an expression convert with the application's conversion service", async () => {
    class Meter {
      read(amount) {
        return amount;
      }
    }
    describeClass(Meter, { methods: { read: signature({ amount: Number }) } });
    const context = contextOf({
      meter: { class: Meter },
      box: { class: Box, inject: [value("#{meter.read('a dozen')}", Object)] },
    });
    const service = new ConversionService().addConverter(Number, (it) =>
      it === 'a dozen' ? 12 : +it,
    );
    context.registerSingleton('conversionService', service);
    expect((await started(context)).getBean('box').args).toEqual([12]);
  });
});

describe('callbacks in a context', () => {
  it("supply the context's services in order, between the aware callbacks and other hooks", async () => {
    const log = [];
    const setters =
      'BeanName BeanFactory Environment EmbeddedValueResolver ResourceLoader ApplicationEventPublisher MessageSource ApplicationContext'
        .split(' ')
        .map((name) => `set${name}`);
    const methods = setters.toSorted().map((name) => [name, () => void log.push(name)]);
    const context = contextOf({ it: withMethods(Object.fromEntries(methods)) });
    context.addBeanPostProcessor({ postProcessBeforeInitialization: () => void log.push('hook') });
    await started(context);
    expect(log).toEqual([...setters, 'hook']);
  });

  it('are never seen in a catch-all proxy, however it becomes a bean', async () => {
    const calls = [];
    const context = contextOf({
      made: { factory: () => catchAll(calls) },
      product: { class: dogMaker({ getObject: () => catchAll(calls), isEagerInit: () => true }) },
      replaced: { class: Dog },
      box: { class: Box, inject: ['made', 'given', 'replaced'].map((name) => ref(name)) },
    });
    context.registerSingleton('given', catchAll(calls));
    context.override('replaced', catchAll(calls));
    await context.refresh();
    await context.publishEvent({});
    await context.start();
    await context.close();
    expect(calls).toEqual([]);
  });

  it('make a Lifecycle only of start, stop and isRunning, which a phase starts by itself', async () => {
    const log = [];
    function service(name, extra, leftOut = '') {
      const methods = {
        start: () => log.push(name),
        stop() {},
        isRunning: () => log.includes(name),
        ...extra,
      };
      delete methods[leftOut];
      return withMethods(methods);
    }
    const getPhase = () => 0;
    const context = contextOf({
      stopwatch: service('stopwatch', { getPhase }, 'isRunning'),
      manual: service('manual'),
      phased: service('phased', { getPhase }),
      automatic: service('automatic', { isAutoStartup: () => true }),
    });
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    await started(context);
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining("'stopwatch' has no method isRunning()")],
    ]);
    warn.mockClear();
    expect(log.toSorted()).toEqual(['automatic', 'phased']);
    await context.start();
    expect(log.toSorted()).toEqual(['automatic', 'manual', 'phased']);
  });

  it('ask getOrder of processors, where PRIORITY_ORDERED comes first, and not of a shop', async () => {
    const getOrder = vi.fn();
    const processor = (mark, order, settings) =>
      withMethods(
        { getOrder: () => order, postProcessAfterInitialization: (it) => void it.args?.push(mark) },
        settings,
      );
    const context = contextOf({
      late: processor('late', 2),
      early: processor('early', 1),
      first: processor('first', 9, { provides: [PRIORITY_ORDERED] }),
      shop: withMethods({ getOrder }),
      box: { class: Box },
    });
    expect((await started(context)).getBean('box').args).toEqual(['first', 'early', 'late']);
    expect(getOrder).not.toHaveBeenCalled();
  });
});

describe('an override', () => {
  it.each([0, '', false, NaN])('may be %o, and is found by name and by key', async (fake) => {
    const context = contextOf({
      dog: { class: Dog },
      box: { class: Box, inject: [Dog, ref('dog'), all(Dog)] },
    });
    context.override(Dog, fake);
    expect((await started(context)).getBean('box').args).toEqual([fake, fake, [fake]]);
  });

  it('is never disposed, nor opened if it is a thenable', async () => {
    const fake = { then: vi.fn(), end: vi.fn(), [Symbol.dispose]: vi.fn() };
    const context = contextOf({
      dog: { class: Dog, destroyMethod: 'end' },
      box: { class: Box, inject: [Dog] },
    });
    context.override('dog', fake);
    await context.refresh();
    expect(context.getBean('box').args[0]).toBe(fake);
    await context.close();
    for (const method of [fake.then, fake.end, fake[Symbol.dispose]])
      expect(method).not.toHaveBeenCalled();
  });
});

describe('a configuration key', () => {
  it.each(['__proto__', 'constructor', 'toString', 'constructor.name', '__proto__.leak'])(
    '%s is data, set or unset',
    async (key) => {
      const definitions = { box: { class: Box, inject: [value(`\${${key}:unset}`)] } };
      expect((await started(contextOf(definitions))).getBean('box').args).toEqual(['unset']);
      expect((await started(contextOf(definitions, { [key]: 'set' }))).getBean('box').args).toEqual(
        ['set'],
      );
      expect('leak' in {}).toBe(false);
    },
  );
});

describe('nothing is swallowed', () => {
  it('by close(), which runs every disposer and then rejects', async () => {
    const { Traced, disposed } = tracing();
    const boom = new Error('boom');
    const context = contextOf({
      a: { class: Traced },
      bad: withMethods({ [Symbol.dispose]: thrower(boom) }),
      b: { class: Traced },
    });
    await context.refresh();
    const { errors } = await rejectionOf(context.close(), AggregateError);
    expect(errors.map((error) => error.cause ?? error)).toEqual([boom]);
    expect(disposed).toEqual(['b', 'a']);
  });

  it('by a refresh that meets a cycle, even while it collects beans', async () => {
    const context = contextOf({
      pack: { class: Box, inject: [all(Dog)] },
      dog: { class: Dog, inject: [ref('pack')], lazy: true },
    });
    const error = await rejectionOf(context.refresh(), BeanCurrentlyInCreationError);
    expect(error.path).toEqual(['pack', 'dog', 'pack']);
  });

  it('of a malformed pointcut or profile expression', async () => {
    const advice = { invoke: (call) => call.proceed() };
    const advised = contextOf({ dog: { class: Dog } });
    advised.registerBean(Advisor, {
      factory: () => new Advisor({ pointcut: 'execution(* bark(', advice }),
    });
    await expect(advised.refresh()).rejects.toThrow('execution(* bark(');
    const profiled = async () => contextOf({ dog: { class: Dog, profile: 'a & b | c' } }).refresh();
    await expect(profiled()).rejects.toThrow('a & b | c');
  });
});

describe('a singleton that holds a request bean', () => {
  const visit = { class: Dog, scope: 'request' };

  it.each([
    ['as an argument', { inject: [Dog] }],
    ['as a property', { properties: { value: ref('visit') } }],
    ['in a list', { inject: [all(Dog)] }],
    ['through an inner bean', { inject: [inner({ class: Box, inject: [Dog] })] }],
    ['through a prototype', { inject: [ref('link')] }],
  ])('%s is an error that points to the ways out, even inside a request', async (_, wiring) => {
    const link = { class: Box, scope: 'prototype', inject: [Dog] };
    const eager = contextOf({ visit, link, holder: { class: Box, ...wiring } });
    const late = await started(
      contextOf({ visit, link, holder: { class: Box, lazy: true, ...wiring } }),
    );
    for (const attempt of [
      () => eager.refresh(),
      () => late.runInScope('request', () => late.getBean('holder')),
    ]) {
      const error = await attempt().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(BeansError);
      for (const word of ['holder', 'visit', 'scopedProxy', 'provider'])
        expect(error.message).toContain(word);
    }
  });

  it('through a scoped proxy or a provider sees the bean of each request', async () => {
    let count = 0;
    const context = contextOf({
      visit: { factory: () => ({ id: ++count }), scope: 'request' },
      proxied: { class: Box, inject: [ref('visit')], scope: 'request', scopedProxy: true },
      holder: { class: Box, inject: [provider(ref('visit')), ref('proxied')] },
    });
    const [visits, proxied] = (await started(context)).getBean('holder').args;
    const serve = () =>
      context.runInScope('request', () => [visits.getObject().id, proxied.args[0].id]);
    expect([await serve(), await serve()]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });
});

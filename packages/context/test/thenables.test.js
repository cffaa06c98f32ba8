import { runInNewContext } from 'node:vm';
import { ApplicationContext, describeClass, EventListener } from '@vernal/context';
import { describe, expect, onTestFinished, test } from 'vitest';
import { define, rejectionOf, settle } from './support/context.js';

class Paid {}
class Shipped {}

/** As the queries of postgres.js: it never settles as a promise, and works in its own `then`. */
class Query extends Promise {
  constructor(work) {
    super(() => {});
    this.work = work;
  }
  then(...handlers) {
    return this.work().then(...handlers);
  }
}

function underReplacedGlobal(work) {
  const { Promise: original } = globalThis;
  globalThis.Promise = class extends original {};
  onTestFinished(() => void (globalThis.Promise = original));
  return work();
}

describe.each([
  ['a lazy thenable', (work) => ({ then: (ok, fail) => void work().then(ok, fail) })],
  ['a promise subclass', (work) => new Query(work)],
  ["another realm's promise", (work) => runInNewContext('(async () => work())()', { work })],
  ['a promise under a replaced global', underReplacedGlobal],
])('%s', (_, resultOf) => {
  test('is run once and awaited, wherever the context calls the application', async () => {
    const log = [];
    const step = (name) => () => resultOf(async () => void (await settle(), log.push(name)));
    class Context extends ApplicationContext {}
    const hooks = ['postProcessBeanFactory', 'onRefresh', 'finishRefresh', 'onClose'];
    for (const hook of hooks) Context.prototype[hook] = step(hook);
    const context = new Context();
    define(context, 'editor', {
      postProcessBeanDefinitionRegistry: step('registry hook'),
      postProcessBeanFactory: step('factory hook'),
    });
    define(context, 'server', {
      getPhase: () => 0,
      isRunning: () => log.includes('start'),
      start: step('start'),
      stop: step('stop'),
    });
    define(context, 'all', {
      onApplicationEvent: (event) => (event instanceof Paid ? step('listener')() : undefined),
    });
    describeClass(define(context, 'marked', { on: step('listener') }), {
      methods: { on: { annotations: [EventListener(Paid)] } },
    });
    context.addApplicationListener(Paid, step('listener'));

    await context.refresh();
    expect(log.join()).toBe(
      'postProcessBeanFactory,registry hook,factory hook,onRefresh,finishRefresh,start',
    );
    await context.publishEvent(new Paid());
    expect(log.slice(6)).toEqual(['listener', 'listener', 'listener']);
    await context.close();
    expect(log.slice(9)).toEqual(['stop', 'onClose']);
  });

  test('has its failure reported', async () => {
    const boom = new Error('boom');
    const fail = () => resultOf(() => Promise.reject(boom));
    const context = new ApplicationContext();
    define(context, 'server', { getPhase: () => 0, isRunning: () => true, start() {}, stop: fail });
    context.addApplicationListener(Paid, fail);
    await context.refresh();
    expect(await rejectionOf(context.publishEvent(new Paid()))).toBe(boom);
    expect((await rejectionOf(context.close())).errors).toMatchObject([{ cause: boom }]);
  });

  test('of a marked method gives the next event, and is none itself', async () => {
    const heard = [];
    const context = new ApplicationContext();
    describeClass(define(context, 'marked', { on: () => resultOf(async () => new Shipped()) }), {
      methods: { on: { annotations: [EventListener(Paid)] } },
    });
    await context.refresh();
    context.addApplicationListener((event) => void heard.push(event.constructor));
    await context.publishEvent(new Paid());
    expect(heard).toEqual([Paid, Shipped]);
  });
});

test('a fluent method that gives back its own thenable bean is not waited for', async () => {
  const calls = [];
  const fluent = (name) =>
    function () {
      calls.push(name);
      return this;
    };
  const context = new ApplicationContext();
  define(context, 'app', {
    then: fluent('then'),
    getPhase: () => 0,
    isRunning: () => calls.includes('start'),
    start: fluent('start'),
    stop: fluent('stop'),
  });
  await context.refresh();
  await context.close();
  expect(calls).toEqual(['start', 'stop']);
});

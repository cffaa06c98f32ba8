// Other libraries' promises and lazy queries.
import { execFileSync } from 'node:child_process';
import { ApplicationContext, Autowired, token } from '@vernal/context';
import { describe, expect, it } from 'vitest';

/** Like an ORM's query: it runs when its `then` is called, and is no promise. */
const query = (work) => ({ then: (ok, fail) => Promise.resolve().then(work).then(ok, fail) });

/** Like a query of postgres.js: a promise that does its work in a `then` of its own. */
class Reply extends Promise {
  constructor(work) {
    super((resolve) => resolve(null));
    this.work = work;
  }
  then(...handlers) {
    return Promise.resolve()
      .then(this.work)
      .then(...handlers);
  }
}

describe.each([
  ['a thenable', query],
  ['a subclass of Promise', (work) => new Reply(work)],
])('%s', (_, lazily) => {
  it('is run once and awaited wherever its result is no bean', async () => {
    const ran = [];
    const step = (name) => lazily(() => ran.push(name));
    class Clock {}
    class Store {
      useClock = () => step('injection');
      afterPropertiesSet = () => step('afterPropertiesSet');
      migrate = () => step('initMethod');
      afterSingletonsInstantiated = () => step('afterSingletonsInstantiated');
      [Symbol.asyncDispose] = () => step('symbol');
      flush = () => step('destroyMethod');
    }
    Autowired([Clock])(Store.prototype, 'useClock', { value() {} });
    const context = new ApplicationContext();
    const hook = (name) => (bean) => (bean instanceof Store ? step(name) : undefined);
    context.addBeanPostProcessor({ postProcessBeforeDestruction: hook('hook') });
    context.registerBean(Clock);
    context.registerBean(Store, { initMethod: 'migrate', destroyMethod: 'flush' });
    await context.refresh();
    ran.push('refreshed');
    await context.close();
    expect(ran.join(' ')).toBe(
      'injection afterPropertiesSet initMethod afterSingletonsInstantiated refreshed hook symbol destroyMethod',
    );
  });

  it('is awaited when a compiled plan meets it, and its failure fails the bean', async () => {
    let made = 0;
    class Job {
      afterPropertiesSet() {
        return ++made < 5 ? undefined : lazily(() => Promise.reject(new Error('no table')));
      }
    }
    const context = new ApplicationContext();
    context.registerBean(Job, { scope: 'prototype' });
    await context.refresh();
    while (made < 4) context.getBean(Job);
    await expect(context.getBeanAsync(Job)).rejects.toMatchObject({ code: 'INIT_FAILED' });
  });

  it('runs inside the scope that it is returned to', async () => {
    class Tenant {
      id = 'north';
    }
    const context = new ApplicationContext();
    context.registerBean(Tenant, { scope: 'request', scopedProxy: true });
    await context.refresh();
    const tenant = context.getBean(Tenant);
    expect(await context.runInScope('request', () => lazily(() => tenant.id))).toBe('north');
  });
});

it("takes a factory's bean from the promise's own then", async () => {
  const ROWS = token('Rows');
  const context = new ApplicationContext();
  context.registerBean(ROWS, { factory: () => new Reply(() => ['a']) });
  await context.refresh();
  expect(context.getBean(ROWS)).toEqual(['a']);
});

it('leaves a thenable bean alone, also when its own methods return it', async () => {
  let runs = 0;
  const builder = { ...query(() => runs++), open: () => builder, close: () => builder };
  const context = new ApplicationContext();
  const definition = { factory: () => builder, initMethod: 'open', destroyMethod: 'close' };
  context.registerBeanDefinition('builder', definition);
  await context.refresh();
  expect(context.getBean('builder') === builder).toBe(true);
  await context.close();
  expect(runs).toBe(0);
});

it('awaits both kinds of promise where the global Promise has been replaced', () => {
  const program = `
    globalThis.Promise = class extends Promise {};
    const { ApplicationContext } = await import('@vernal/context');
    const context = new ApplicationContext();
    context.registerBeanDefinition('builtIn', { factory: async () => 1 });
    context.registerBeanDefinition('replaced', { factory: () => Promise.resolve(2) });
    await context.refresh();
    console.log(context.getBean('builtIn') + context.getBean('replaced'));`;
  const options = { input: program, cwd: import.meta.dirname, encoding: 'utf8' };
  expect(execFileSync(process.execPath, ['--input-type=module'], options)).toBe('3\n');
});

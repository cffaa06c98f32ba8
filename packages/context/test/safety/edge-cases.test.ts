import { ref, ScopeNotActiveError } from '@vernal/beans';
import { ApplicationContext } from '@vernal/context';
import { describe, expect, it, vi } from 'vitest';
import { gate, silent, turn } from './runs.js';

/** Waits for longer than any bean here takes. */
async function quiet() {
  for (let count = 0; count < 10; count++) await turn();
}

/** `fulfilled`, `pending`, or the code of the error. */
const stateOf = (promise) =>
  Promise.race([
    promise.then(
      () => 'fulfilled',
      (error) => error.code,
    ),
    quiet().then(() => 'pending'),
  ]);

function contextOf(definitions, options = {}) {
  const context = new ApplicationContext({ logger: silent, ...options });
  for (const [name, definition] of Object.entries(definitions)) {
    context.registerBeanDefinition(name, definition);
  }
  return context;
}

async function started(definitions, options) {
  const context = contextOf(definitions, options);
  await context.refresh();
  return context;
}

describe('a refresh', () => {
  it('that was aborted gives out no finished member of an unfinished cycle', async () => {
    const abort = new AbortController();
    const context = contextOf({
      slow: {
        factory: () => ({ afterPropertiesSet: () => gate().promise }),
        properties: { quick: ref('quick') },
      },
      quick: { class: class {}, properties: { slow: ref('slow') } },
    });
    const refreshed = context.refresh({ signal: abort.signal });
    await quiet();
    abort.abort();
    const states = await Promise.all([context.getBeanAsync('quick'), refreshed].map(stateOf));
    expect(states).toEqual(['REFRESH_ABORTED', 'REFRESH_ABORTED']);
  });

  it('does not try a failed singleton again for a bean that comes to it later', async () => {
    const connect = vi.fn().mockRejectedValue(new Error('down'));
    const context = contextOf(
      {
        pool: { factory: connect },
        cache: { factory: () => turn().then(() => ({})) },
        orders: { inject: [ref('cache'), ref('pool')], factory: () => ({}) },
      },
      { concurrency: Infinity },
    );
    await expect(context.refresh()).rejects.toThrow('down');
    expect(connect).toHaveBeenCalledTimes(1);
  });

  it('does not try it again while its first holder is being rolled back', async () => {
    const connect = vi.fn().mockRejectedValue(new Error('down'));
    const context = contextOf(
      {
        server: {
          factory: () => ({ [Symbol.asyncDispose]: quiet }),
          properties: { pool: ref('pool') },
        },
        orders: { inject: [ref('cache'), ref('pool')], factory: () => ({}) },
        pool: { factory: connect },
        cache: { factory: () => turn().then(() => ({})) },
      },
      { concurrency: 2 },
    );
    await expect(context.refresh()).rejects.toThrow('down');
    expect(connect).toHaveBeenCalledTimes(1);
  });

  it('is aborted by a factory that has not yet awaited, and never settles', async () => {
    const controller = new AbortController();
    const factory = () => {
      controller.abort();
      return gate().promise;
    };
    const refresh = contextOf({ pool: { factory } }).refresh({ signal: controller.signal });
    expect(await stateOf(refresh)).toBe('REFRESH_ABORTED');
  });

  it('that was aborted disposes a bean whose first init method ends late', async () => {
    const [entered, opening, close] = [gate(), gate(), vi.fn()];
    class Pool {
      afterPropertiesSet() {
        entered.open();
        return opening.promise;
      }
      warm() {}
      [Symbol.dispose] = close;
    }
    const controller = new AbortController();
    const context = contextOf({ pool: { class: Pool, initMethod: 'warm' } });
    const refresh = context.refresh({ signal: controller.signal });
    await entered.promise;
    controller.abort();
    expect(await stateOf(refresh)).toBe('REFRESH_ABORTED');
    opening.open();
    await quiet();
    expect(close).toHaveBeenCalledTimes(1);
  });
});

describe('a request bean that holds a scoped proxy', () => {
  async function withTransactions() {
    const committed = [];
    let count = 0;
    const context = await started({
      transaction: { scope: 'request', scopedProxy: true, factory: () => ({ id: ++count }) },
      work: {
        scope: 'request',
        inject: [ref('transaction')],
        factory: (transaction) => ({
          id: () => transaction.id,
          [Symbol.dispose]: () => void committed.push(transaction.id),
        }),
      },
    });
    const scope = context.createScope('request');
    const work = scope.getBean('work');
    return { context, scope, work, id: work.id(), committed };
  }

  it('reaches its own scope while that is closing', async () => {
    const { scope, id, committed } = await withTransactions();
    await scope.close();
    expect(committed).toEqual([id]);
  });

  it('does so too when it is closed from within another request', async () => {
    const { context, scope, id, committed } = await withTransactions();
    await context.runInScope('request', () => scope.close());
    expect(committed).toEqual([id]);
  });

  it("never reaches a later request's bean", async () => {
    const { context, scope, work } = await withTransactions();
    await scope.run(scope.close);
    await expect(context.runInScope('request', work.id)).rejects.toThrow(ScopeNotActiveError);
  });
});

describe('a disposer that waits, and then calls the container,', () => {
  it.each([
    ['closes the context', (context) => context.close()],
    ['asks for a dependent', (context) => context.getBeanAsync('orders')],
  ])('does not hold up a rollback when it %s', async (_, call) => {
    const pool = {
      afterPropertiesSet: () => Promise.reject(new Error('down')),
      [Symbol.asyncDispose]: () => turn().then(() => call(context)),
    };
    const context = await started({
      pool: { lazy: true, factory: () => pool },
      orders: { lazy: true, inject: [ref('pool')], factory: () => ({}) },
    });
    expect(await stateOf(context.getBeanAsync('pool'))).not.toBe('pending');
  });

  it('may join a close that is waiting for it', async () => {
    const end = () => turn().then(() => context.close());
    const context = await started({
      socket: { scope: 'request', factory: () => ({ end }), destroyMethod: 'end' },
    });
    const scope = context.createScope('request');
    scope.getBean('socket');
    expect(await stateOf(Promise.all([scope.close(), context.close()]))).toBe('fulfilled');
  });

  it('may close the context when a prototype is destroyed', async () => {
    const end = () => turn().then(() => context.close());
    const context = await started({
      job: { scope: 'prototype', factory: () => ({ end }), destroyMethod: 'end' },
    });
    const destruction = context.beanFactory.destroyBean('job', context.getBean('job'));
    expect(await stateOf(destruction)).toBe('fulfilled');
  });

  it('may close its own scope', async () => {
    const end = () => turn().then(() => scope.close());
    const context = await started({
      socket: { scope: 'request', factory: () => ({ end }), destroyMethod: 'end' },
    });
    const scope = context.createScope('request');
    scope.getBean('socket');
    expect(await stateOf(scope.close())).toBe('fulfilled');
  });
});

describe('closing a context', () => {
  it('lets a scope that is closing finish with the singletons', async () => {
    const closed = [];
    const context = await started({
      pool: { factory: () => ({ [Symbol.dispose]: () => void closed.push('pool') }) },
      transaction: {
        scope: 'request',
        inject: [ref('pool')],
        factory: () => ({ end: () => turn().then(() => closed.push('transaction')) }),
        destroyMethod: 'end',
      },
    });
    const scope = context.createScope('request');
    scope.getBean('transaction');
    await Promise.all([scope.close(), context.close()]);
    expect(closed).toEqual(['transaction', 'pool']);
  });

  it("leaves nothing of a child with the parent's bean that it had a name for", async () => {
    const parent = await started({ pool: { factory: () => ({ [Symbol.dispose]() {} }) } });
    const child = contextOf({ same: { inject: [ref('pool')], factory: (it) => it } }, { parent });
    const postProcessBeforeDestruction = vi.fn();
    child.addBeanPostProcessor({ postProcessBeforeDestruction });
    await child.refresh();
    await child.close();
    postProcessBeforeDestruction.mockClear();
    await parent.close();
    expect(postProcessBeforeDestruction).not.toHaveBeenCalled();
  });
});

describe('a factory that gives its first promise after it has been compiled', () => {
  async function warmed(user) {
    let isCached = true;
    const load = () => turn().then(() => context.getBeanAsync('user'));
    const context = await started({
      user: { scope: 'request', factory: () => ({}), ...user },
      cart: { scope: 'request', factory: () => (isCached ? {} : load()) },
    });
    for (let count = 0; count < 4; count++)
      await context.createScope('request').getBeanAsync('cart');
    isCached = false;
    return context;
  }

  it('stays in its scope after an await', async () => {
    const scope = (await warmed()).createScope('request');
    expect(await scope.getBeanAsync('cart')).toBe(scope.getBean('user'));
  });

  it('is told of a cycle after an await', async () => {
    const context = await warmed({ inject: [ref('cart')] });
    const cart = context.runInScope('request', (scope) => scope.getBeanAsync('cart'));
    expect(await stateOf(cart)).toBe('CIRCULAR_DEPENDENCY');
  });

  it('is still waited for by another caller in its scope', async () => {
    const scope = (await warmed()).createScope('request');
    const [first, second] = await Promise.all([
      scope.getBeanAsync('cart'),
      scope.getBeanAsync('cart'),
    ]);
    expect(second).toBe(first);
  });
});

// Graphs in which a bean is easily disposed too early, or never.
import { ApplicationContext, inner, provider, ref } from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { closed, resource, started, Tenants } from './resources.js';
import { gate, turn } from './runs.js';

describe('an inner bean', () => {
  it('outlasts an owner that is itself an inner bean', async () => {
    const middle = inner({
      class: resource('middle'),
      inject: [inner({ class: resource('innermost') })],
    });
    const { context } = await started({ owner: { class: class {}, inject: [middle] } });
    await context.close();
    expect(closed).toEqual(['middle', 'innermost']);
  });

  it('outlasts its owner, though a bean that leads back to it is made during the close', async () => {
    const innermost = inner({ class: resource('innermost'), inject: [ref('job')] });
    const { context } = await started({
      owner: {
        factory: () => ({ [Symbol.dispose]: () => Object.keys(context.getBean('job')) }),
        inject: [inner({ class: resource('middle'), inject: [innermost] })],
      },
      job: { scope: 'prototype', scopedProxy: true, class: class {}, inject: [ref('owner')] },
    });
    await context.close();
    expect(closed).toEqual(['middle', 'innermost']);
  });

  it('outlasts an owner that is in a cycle', async () => {
    const { context } = await started({
      a: {
        class: resource('a'),
        inject: [inner({ class: resource('inner') })],
        properties: { b: ref('b') },
      },
      b: { class: class {}, properties: { a: ref('a') } },
    });
    await context.close();
    expect(closed).toEqual(['a', 'inner']);
  });

  it('outlasts an owner that another inner bean points back at', async () => {
    const back = inner({ class: resource('back'), properties: { owner: ref('owner') } });
    const { context } = await started({
      owner: {
        class: class {},
        inject: [inner({ class: resource('first') })],
        properties: { back },
      },
    });
    await context.close();
    expect(closed).toEqual(['back', 'first']);
  });

  it.each(['singleton', 'prototype', 'request', 'tenant'])(
    'is disposed at once, and once, when its %s owner fails',
    async (scope) => {
      const { context, tenants } = await started({
        owner: {
          scope,
          lazy: true,
          inject: [inner({ factory: async () => new (resource('inner'))() })],
          factory: () => Promise.reject(new Error('broken')),
        },
      });
      const request = context.createScope('request');
      for (const count of [1, 2]) {
        await expect(request.getBeanAsync('owner')).rejects.toThrow('broken');
        expect(closed).toHaveLength(count);
      }
      await Promise.all([request.close(), tenants.end(), context.close()]);
      expect(closed).toHaveLength(2);
    },
  );

  it('is disposed with an async owner that is taken out of its custom scope', async () => {
    const { context } = await started({
      owner: {
        scope: 'tenant',
        class: resource('owner'),
        inject: [inner({ class: resource('inner', turn) })],
      },
    });
    await context.getBeanAsync('owner');
    await context.beanFactory.destroyScopedBean('owner');
    expect(closed).toEqual(['owner', 'inner']);
  });

  it('is disposed with a prototype that no caller received', async () => {
    const { context } = await started({
      owner: {
        scope: 'prototype',
        class: resource('owner'),
        inject: [inner({ class: resource('inner', async () => {}) })],
      },
    });
    expect(() => context.getBean('owner')).toThrow('asynchronously');
    await turn();
    expect(closed).toEqual(['owner', 'inner']);
  });

  it('is disposed if its owner is redefined while it is being made', async () => {
    const ready = gate();
    const { context, define } = await started({
      owner: {
        lazy: true,
        class: class {},
        inject: [inner({ class: resource('inner', () => ready.promise) })],
      },
    });
    const owner = context.getBeanAsync('owner');
    define('owner');
    ready.open();
    await expect(owner).rejects.toMatchObject({ code: 'CREATION_NOT_ALLOWED' });
    expect(closed).toEqual(['inner']);
  });
});

describe('a holder is disposed before', () => {
  it('what the bean behind its scoped proxy needs', async () => {
    const { context } = await started({
      service: { class: resource('service'), inject: [ref('job')] },
      job: { scope: 'prototype', scopedProxy: true, class: resource('job'), inject: [ref('pool')] },
      pool: { class: resource('pool') },
    });
    expect(context.getBean('service').held[0].held).toEqual([context.getBean('pool')]);
    await context.close();
    expect(closed).toEqual(['service', 'pool']);
  });

  it('every member of a cycle that it holds', async () => {
    const { context } = await started({
      a: { class: resource('a'), properties: { b: ref('b') } },
      b: { class: resource('b'), properties: { a: ref('a') } },
      user: { class: resource('user'), inject: [ref('a')] },
    });
    await context.beanFactory.destroySingleton('a');
    expect(closed).toEqual(['user', 'b', 'a']);
  });

  it('a singleton that is destroyed by name during the close', async () => {
    class Service {
      async [Symbol.asyncDispose]() {
        await turn().then(turn);
        closed.push('service');
      }
    }
    const { context } = await started({
      pool: { class: resource('pool') },
      service: { class: Service, inject: [ref('pool')] },
    });
    await Promise.all([
      context.close(),
      turn().then(() => context.beanFactory.destroySingleton('pool')),
    ]);
    expect(closed).toEqual(['service', 'pool']);
  });

  it("its parent's request bean", async () => {
    const { context: parent } = await started({
      used: { scope: 'request', class: resource('used') },
    });
    const child = new ApplicationContext({ parent });
    child.registerBeanDefinition('holder', {
      scope: 'request',
      class: resource('holder'),
      inject: [provider('used')],
    });
    await child.refresh();
    await child.runInScope('request', (scope) => scope.getBean('holder').held[0].getObject());
    expect(closed).toEqual(['holder', 'used']);
  });

  it('the request bean that its provider gave it later', async () => {
    const { context } = await started({
      holder: { scope: 'request', class: resource('holder'), inject: [provider('used')] },
      used: { scope: 'request', class: resource('used') },
    });
    await context.runInScope('request', (scope) => scope.getBean('holder').held[0].getObject());
    expect(closed).toEqual(['holder', 'used']);
  });

  it('the request bean that it used, though in another request it was the other way', async () => {
    const { context } = await started({
      a: { scope: 'request', class: resource('a'), inject: [provider('b')] },
      b: { scope: 'request', class: resource('b'), inject: [provider('a')] },
    });
    for (const holder of ['a', 'b', 'a'])
      await context.runInScope('request', (scope) => scope.getBean(holder).held[0].getObject());
    expect(closed).toEqual(['a', 'b', 'b', 'a', 'a', 'b']);
  });

  it('every member of a cycle that its scoped proxy leads into', async () => {
    const { context } = await started({
      router: { class: class {}, inject: [ref('job')] },
      job: { scope: 'prototype', scopedProxy: true, class: class {}, inject: [ref('pool')] },
      pool: { lazy: true, class: resource('pool'), inject: [ref('router')] },
      service: { class: resource('service'), inject: [ref('job')] },
    });
    Object.keys(context.getBean('service').held[0]);
    await context.close();
    expect(closed).toEqual(['service', 'pool']);
  });

  it('its dependency, though what that provides comes to need the bean', async () => {
    let calls = 0;
    const { context } = await started({
      pool: { class: resource('pool'), inject: [provider('job')] },
      job: { scope: 'prototype', factory: () => (calls++ ? context.getBean('service') && {} : {}) },
      service: { class: resource('service'), inject: [ref('pool')] },
    });
    while (calls < 2) context.getBean('pool').held[0].getObject();
    await context.close();
    expect(closed).toEqual(['service', 'pool']);
  });

  it('what its provider gave it, in a cycle that a scoped proxy breaks', async () => {
    const { context } = await started({
      service: { class: resource('service'), inject: [provider('pool')] },
      pool: { class: resource('pool'), inject: [ref('user')] },
      user: { scope: 'request', scopedProxy: true, class: class {}, inject: [ref('service')] },
    });
    context.getBean('service').held[0].getObject();
    await context.runInScope('request', (scope) => scope.getBean('user'));
    await context.close();
    expect(closed).toEqual(['service', 'pool']);
  });

  it('what another member of its cycle needs', async () => {
    const { context } = await started({
      service: { class: resource('service'), inject: [ref('user')] },
      pool: { class: resource('pool') },
      dao: { scope: 'prototype', class: class {}, inject: [ref('user'), ref('pool')] },
      user: {
        scope: 'request',
        scopedProxy: true,
        class: class {},
        inject: [ref('service'), ref('dao')],
      },
    });
    await context.runInScope('request', (scope) => scope.getBean('user'));
    await context.close();
    expect(closed).toEqual(['service', 'pool']);
  });

  it('its dependency, though that has a scoped proxy which leads back to it', async () => {
    const { context } = await started({
      service: { class: resource('service'), inject: [ref('pool')] },
      pool: { class: resource('pool'), inject: [ref('user')] },
      user: { scope: 'request', scopedProxy: true, class: class {}, inject: [ref('service')] },
    });
    await context.runInScope('request', (scope) => scope.getBean('user'));
    await context.close();
    expect(closed).toEqual(['service', 'pool']);
  });

  it('what it was given in a custom scope after it had to wait', async () => {
    const { context, tenants } = await started({
      slow: { factory: async () => ({}), lazy: true },
      used: { scope: 'tenant', class: resource('used') },
      holder: { scope: 'tenant', class: resource('holder'), inject: [ref('slow'), ref('used')] },
    });
    const holder = await context.getBeanAsync('holder');
    expect(context.getBean('holder')).toBe(holder);
    await tenants.end();
    expect(closed).toEqual(['holder', 'used']);
  });
});

it('keeps an async bean alive in a scope that runs its callback when it is removed', async () => {
  const { context, tenants } = await started({
    used: { scope: 'tenant', factory: async () => ({}) },
    slow: { scope: 'tenant', class: resource('slow'), inject: [ref('used')] },
  });
  tenants.remove = (name) => (
    tenants.current.callbacks.get(name)(),
    Tenants.prototype.remove.call(tenants, name)
  );
  await context.getBeanAsync('slow');
  await turn();
  expect(closed).toEqual([]);
  await tenants.end();
  expect(closed).toEqual(['slow']);
});

it('leaves a late bean with the tenant that asked for it', async () => {
  const { context, tenants } = await started({
    used: { scope: 'tenant', factory: async () => ({}) },
    slow: { scope: 'tenant', class: resource('slow'), inject: [ref('used')] },
  });
  const first = tenants.current;
  const slow = context.getBeanAsync('slow');
  tenants.current = new Tenants().current;
  await slow;
  expect(tenants.current).toEqual(new Tenants().current);
  await tenants.end(first);
  expect(closed).toEqual(['slow']);
});

it('destroys two singletons at once, of which the first is still being made', async () => {
  const { context } = await started({
    slow: { lazy: true, class: resource('slow', turn) },
    other: { class: resource('other') },
  });
  void context.getBeanAsync('slow');
  await Promise.all(['slow', 'other'].map((name) => context.beanFactory.destroySingleton(name)));
  expect(closed).toEqual(['other', 'slow']);
});

describe('a singleton that is redefined while it is being made', () => {
  it('is disposed even if it finishes after its successor', async () => {
    const ready = gate();
    const waits = [ready.promise];
    const { context, define } = await started({
      a: { lazy: true, class: resource('a', () => waits.pop()) },
    });
    const first = context.getBeanAsync('a');
    define('a');
    await context.getBeanAsync('a');
    ready.open();
    await expect(first).rejects.toMatchObject({ code: 'CREATION_NOT_ALLOWED' });
    await context.close();
    expect(closed).toEqual(['a', 'a']);
  });

  it('keeps its successor from the rollback of its failure', async () => {
    const closing = gate();
    const outcomes = [Object, () => Promise.reject(new Error('broken'))];
    const { context, define } = await started({
      a: {
        lazy: true,
        inject: [inner({ factory: () => ({ [Symbol.asyncDispose]: () => closing.promise }) })],
        factory: () => outcomes.pop()(),
      },
    });
    const first = context.getBeanAsync('a');
    await turn();
    define('a');
    const second = context.getBeanAsync('a');
    closing.open();
    const codes = await Promise.all([first, second].map((it) => it.catch(({ code }) => code)));
    expect(codes).toEqual(['FACTORY_FAILED', 'FACTORY_FAILED']);
    expect(await context.getBeanAsync('a')).toBe(context.getBean('a'));
  });

  it('does not wait for the bean that is waiting for it', async () => {
    const { context, define } = await started({
      a: { lazy: true, class: class {}, properties: { b: ref('b') } },
      b: { lazy: true, class: resource('b', () => turn().then(() => context.getBeanAsync('a'))) },
    });
    const first = context.getBeanAsync('a');
    define('b');
    await expect(first).rejects.toMatchObject({ code: 'CREATION_NOT_ALLOWED' });
    await context.close();
    expect(closed).toEqual(['b', 'b']);
  });
});

// How the container knows, after an `await`, that a caller is one of its own beans.

import { ApplicationContext, ref } from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { silent, turn } from './runs.js';

function contextOf(definitions) {
  const context = new ApplicationContext({ logger: silent });
  for (const [name, definition] of Object.entries(definitions)) {
    context.registerBeanDefinition(name, definition);
  }
  return context;
}

describe('work that a bean begins early and awaits later', () => {
  const holder = { class: class {}, properties: { early: ref('early') } };

  it('is inside its creation when a setter begins it and an init method awaits it', async () => {
    class Early {
      set url(_) {
        this.loading = turn().then(() => context.getBeanAsync('holder'));
      }
      async afterPropertiesSet() {
        this.holder = await this.loading;
      }
    }
    const context = contextOf({ early: { class: Early, properties: { url: 'db' } }, holder });
    await context.refresh();
    expect(context.getBean('early').holder.early).toBe(context.getBean('early'));
  });

  it('is inside it when the constructor begins it and a processor awaits it', async () => {
    class Early {
      loading = turn().then(() => context.getBeanAsync('holder'));
    }
    const context = contextOf({ early: { class: Early }, holder });
    context.addBeanPostProcessor({
      async postProcessBeforeInitialization(bean) {
        await bean.loading;
      },
    });
    await context.refresh();
    expect(context.getBean('holder').early).toBe(context.getBean('early'));
  });

  it('may close the context while a start() is waiting for it', async () => {
    class Server {
      connecting = turn().then(() => context.close());
      getPhase = () => 0;
      isRunning = () => false;
      stop() {}
      async start() {
        await this.connecting;
      }
    }
    const context = contextOf({ server: { class: Server } });
    await expect(context.refresh()).rejects.toMatchObject({ code: 'CONTEXT_CLOSED' });
    expect(context.isActive()).toBe(false);
  });
});

it('lets a disposer in a child context call on the parent that is closing it', async () => {
  const child = contextOf({
    worker: { factory: () => ({ [Symbol.asyncDispose]: () => turn().then(leave) }) },
  });
  const parent = contextOf({
    other: { class: class {} },
    module: { factory: () => child.refresh().then(() => child) },
  });
  const leave = () => Promise.all([parent.close(), parent.beanFactory.destroySingleton('other')]);
  await parent.refresh();
  await parent.close();
  expect(child.isActive()).toBe(false);
});

it("leaves Error's settings as they were when it reads a stack", async () => {
  const settings = () => [Error.prepareStackTrace, Error.stackTraceLimit];
  const before = settings();
  let calls = 0;
  const late = () => turn().then(() => context.getBeanAsync('pool'));
  const context = contextOf({
    pool: { class: class {} },
    job: { scope: 'prototype', factory: () => (++calls < 4 ? {} : late()) },
  });
  await context.refresh();
  while (calls < 4) await context.getBeanAsync('job');
  expect(context.beanFactory.getDependenciesForBean('job')).toEqual(['pool']);
  expect(settings()).toEqual(before);
});

it("leaves work in the request that began it, though another's bean awaits it", async () => {
  let loading;
  const context = contextOf({
    user: { scope: 'request', supplied: true },
    rates: { scope: 'request', factory: () => loading ?? {} },
  });
  await context.refresh();
  const serve = (user, work) =>
    context.runInScope('request', (scope) => work(scope.supply('user', user)));
  for (let count = 0; count < 3; count++) await serve('early', () => context.getBean('rates'));
  const [, loadedFor] = await Promise.all([
    serve('first', () => ((loading = turn().then(() => context.getBean('user'))), turn())),
    serve('second', () => context.getBeanAsync('rates')),
  ]);
  expect(loadedFor).toBe('first');
});

it('asks a processor about a class only once that has been constructed', async () => {
  const known = new Set();
  const seen = [];
  const context = contextOf({
    orders: {
      class: class {
        constructor() {
          known.add(new.target);
        }
      },
    },
  });
  context.addBeanPostProcessor({
    appliesTo: (type) => known.has(type),
    postProcessAfterInitialization: (_, name) => void seen.push(name),
  });
  await context.refresh();
  expect(seen).toEqual(['orders']);
});

it("leaves an abort's error as it was when a bean finishes late", async () => {
  const abort = new AbortController();
  const context = contextOf({
    late: {
      factory: () =>
        turn()
          .then(() => abort.abort())
          .then(turn)
          .then(Object),
    },
  });
  const error = await context.refresh({ signal: abort.signal }).catch((it) => it);
  const before = [error.message, [...error.path]];
  await turn().then(turn);
  expect([error.message, error.path]).toEqual(before);
});

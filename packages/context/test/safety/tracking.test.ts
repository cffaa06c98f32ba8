// How the container knows, after an `await`, that a caller is one of its own beans.
import { AsyncLocalStorage } from 'node:async_hooks';
import { ApplicationContext, ref } from '@vernal/context';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { silent, turn } from './runs.js';

afterEach(() => vi.restoreAllMocks());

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

describe('an AsyncLocalStorage', () => {
  it('is never entered for plain classes, since that leaves a mark on every promise', async () => {
    const run = vi.spyOn(AsyncLocalStorage.prototype, 'run');
    const context = contextOf({
      a: { class: class {}, inject: [ref('b')] },
      b: { class: class {} },
    });
    await context.refresh();
    await context.close();
    expect(run).not.toHaveBeenCalled();

    await contextOf({ a: { factory: () => ({}) } }).refresh();
    expect(run).toHaveBeenCalledOnce();
  });
});

it("leaves Error's settings as they were when it reads a stack", async () => {
  const settings = () => [Error.prepareStackTrace, Error.stackTraceLimit];
  const before = settings();
  const context = contextOf({});
  context.addApplicationListener(() => turn());
  const refreshed = context.refresh().catch(() => {});
  await turn();
  await Promise.all([context.close(), refreshed]);
  expect(settings()).toEqual(before);
});

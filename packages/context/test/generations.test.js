import { ApplicationContext, Environment, token, value } from '@vernal/context';
import { describe, expect, test } from 'vitest';
import {
  define,
  disposal,
  service,
  rejectionOf,
  settle,
  withProperties,
} from './support/context.js';

describe('a context that can refresh again', () => {
  class Reloading extends ApplicationContext {
    log = [];
    loads = 0;
    get refreshable() {
      return true;
    }
    async loadBeanDefinitions({ beanFactory }) {
      const name = `loaded${++this.loads}`;
      await settle();
      if (this.isBroken) throw new Error('unreadable');
      define(beanFactory, name, {
        ...disposal(this.log, name),
        ...service(this.log, name, { phase: 0 }),
      });
    }
  }

  test('has a fresh factory each time, with what was registered in code', async () => {
    const context = new Reloading();
    const Own = define(context, 'own', {
      afterPropertiesSet: () => void define(context, 'byBean'),
    });
    context.addApplicationListener((event) => context.log.push(event.constructor.name));
    expect(() => context.beanFactory).toThrow('has not been refreshed');
    await context.refresh();
    const first = context.getBean(Own);
    await context.refresh();
    expect(context.getBean(Own)).not.toBe(first);
    expect(context.beanFactory.getBeanDefinitionNames()).toEqual(['own', 'loaded2', 'byBean']);
    await context.close();
    expect(() => context.beanFactory).toThrow('is closed');
    expect(context.log).toEqual([
      'start loaded1',
      'ContextRefreshedEvent',
      'stop loaded1',
      'dispose loaded1',
      'start loaded2',
      'ContextRefreshedEvent',
      'ContextClosedEvent',
      'stop loaded2',
      'dispose loaded2',
    ]);
    await context.refresh();
    expect(context.containsBean('loaded3')).toBe(true);
  });

  test('can try again after a failure', async () => {
    const context = Object.assign(new Reloading(), { isBroken: true });
    await expect(context.refresh()).rejects.toMatchObject({
      code: 'REFRESH_FAILED',
      cause: { message: 'unreadable' },
    });
    context.isBroken = false;
    await context.refresh();
    expect(context.isRunning()).toBe(true);
  });

  test('stays closed if it is closed while the old beans are being destroyed', async () => {
    const context = new Reloading();
    await context.refresh();
    const again = rejectionOf(context.refresh());
    await context.close();
    expect([(await again).code, context.isActive(), context.loads]).toEqual([
      'CONTEXT_CLOSED',
      false,
      1,
    ]);
  });

  test('can be a parent before its first refresh', async () => {
    const parent = new Reloading();
    const child = new ApplicationContext({ parent });
    await parent.refresh();
    await child.refresh();
    expect(child.getBean('loaded1')).toBe(parent.getBean('loaded1'));
  });
});

describe('a child context', () => {
  test("sees its parent's beans and properties, behind its own", async () => {
    const parent = withProperties({ a: 'parent', b: 'parent' });
    const Shared = define(parent, 'shared');
    await parent.refresh();
    const child = withProperties({ a: 'child' }, { parent });
    child.registerBean(token('user'), {
      inject: [Shared, value('${a} ${b}'), Environment],
      factory: (...args) => args,
    });
    await child.refresh();
    expect(child.getBean('user').slice(0, 2)).toEqual([parent.getBean(Shared), 'child parent']);
    expect(child.getBean('user')[2]).toBe(child.environment);
    await child.close();
    expect(parent.beanFactory.getDependentBeans('shared')).toEqual([]);
    expect(parent.isActive()).toBe(true);
  });

  test('needs an active parent, and cannot revive a closed one', async () => {
    const parent = new ApplicationContext();
    define(parent, 'shared');
    await expect(new ApplicationContext({ parent }).refresh()).rejects.toMatchObject({
      code: 'PARENT_NOT_ACTIVE',
    });
    await parent.refresh();
    const child = new ApplicationContext({ parent });
    await child.refresh();
    await parent.close();
    expect(() => child.getBean('shared')).toThrow(
      expect.objectContaining({ name: 'BeanCreationNotAllowedError' }),
    );
    await child.close();
  });
});

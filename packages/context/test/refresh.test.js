import { ApplicationContext, BeansError } from '@vernal/context';
import { describe, expect, test } from 'vitest';
import { define, disposal, rejectionOf, service, thrower } from './support/context.js';

describe('a refresh', () => {
  test("takes its steps in Spring's order", async () => {
    const log = [];
    const note = (line) => () => void log.push(line);
    class Custom extends ApplicationContext {
      loadBeanDefinitions = note('load');
      postProcessBeanFactory = note('subclass factory hook');
      onRefresh() {
        log.push('subclass refresh hook');
        void this.publishEvent(new Date());
      }
    }
    const context = new Custom();
    define(context, 'service', service(log, 'service', { phase: 0 }));
    define(context, 'bean', {
      afterPropertiesSet: note('singleton'),
      afterSingletonsInstantiated: note('all made'),
    });
    define(context, 'listener', {
      onApplicationEvent: (event) => log.push(event.constructor.name),
    });
    define(context, 'messageSource', { getMessage() {}, afterPropertiesSet: note('messages') });
    define(context, 'processor', {
      postProcessAfterInitialization() {},
      afterPropertiesSet: note('processor'),
    });
    define(context, 'editor', { postProcessBeanFactory: note('factory post-processor') });
    await context.refresh();
    expect(log).toEqual([
      'load',
      'subclass factory hook',
      'factory post-processor',
      'processor',
      'messages',
      'subclass refresh hook',
      'Date',
      'singleton',
      'all made',
      'start service',
      'ContextRefreshedEvent',
    ]);
  });

  test('builds eager singletons in order, while init code adds definitions', async () => {
    const made = [];
    const context = new ApplicationContext();
    const noting = { setBeanName: (name) => made.push(name) };
    define(context, 'a', {
      ...noting,
      afterPropertiesSet: () => void define(context, 'added', noting),
    });
    define(context, 'lazy', noting, { lazy: true });
    define(context, 'abstract', noting, { abstract: true });
    define(context, 'prototype', noting, { scope: 'prototype' });
    define(context, 'b', noting);
    await context.refresh();
    expect(made).toEqual(['a', 'b']);
    context.getBean('added');
    expect(made).toEqual(['a', 'b', 'added']);
  });

  test('builds the product of a FactoryBean only if that is eager', async () => {
    const products = [];
    const context = new ApplicationContext();
    const factory = (name) => ({
      getObject: () => products.push(name),
      getObjectType: () => Number,
    });
    define(context, 'plain', factory('plain'));
    define(context, 'eager', { ...factory('eager'), isEagerInit: () => true });
    await context.refresh();
    expect(products).toEqual(['eager']);
    expect(context.beanFactory.containsSingleton('plain')).toBe(true);
  });

  test('happens once, and beans can be got only between it and the close', async () => {
    const context = new ApplicationContext();
    const Bean = define(context, 'bean');
    const { beanFactory } = context;
    expect(() => context.getBean(Bean)).toThrow(
      /has not been refreshed\.\n {2}First 'await context.refresh\(\)'/,
    );
    const refreshing = context.refresh();
    expect(() => context.getBean(Bean)).toThrow('is still being refreshed');
    await expect(context.refresh()).rejects.toMatchObject({ code: 'CONTEXT_ALREADY_REFRESHED' });
    await refreshing;
    expect([context.isActive(), context.getBean(Bean)]).toEqual([true, expect.any(Bean)]);
    await expect(context.refresh()).rejects.toThrow('refreshes once');
    await context.close();
    expect(context.isActive()).toBe(false);
    expect(context.beanFactory).toBe(beanFactory);
    for (const use of [
      'getBean',
      'getBeansOfType',
      'getBeanNamesForType',
      'createScope',
      'registerBean',
      'getMessage',
    ]) {
      expect(() => context[use](Bean)).toThrow(`${use}() was called on a context that is closed`);
    }
    for (const use of ['getBeanAsync', 'runInScope', 'start', 'stop']) {
      await expect(context[use](Bean)).rejects.toMatchObject({ code: 'CONTEXT_NOT_ACTIVE' });
    }
  });

  const boom = new Error('boom');
  const rejecter = () => Promise.reject(boom);
  test.each(
    [thrower(boom), rejecter].flatMap((fail) => [
      ['LISTENER_FAILED', { onApplicationEvent: fail }],
      ['START_FAILED', service([], 'faulty', { phase: 0, start: fail })],
      ['FACTORY_POST_PROCESSOR_FAILED', { postProcessBeanFactory: fail }],
      ['FACTORY_POST_PROCESSOR_FAILED', { postProcessBeanDefinitionRegistry: fail }],
    ]),
  )('fails with one flat %s error, and destroys what it made', async (code, methods) => {
    const log = [];
    const context = new ApplicationContext();
    define(context, 'faulty', { ...methods, ...disposal(log, 'faulty') });
    const error = await rejectionOf(context.refresh());
    expect(error).toBeInstanceOf(BeansError);
    expect(error).toMatchObject({ code, beanName: 'faulty', cause: boom, suppressed: [] });
    expect(error.message).toMatch(/\(\) of 'faulty' failed: boom$/);
    expect(log).toEqual(['dispose faulty']);
    expect(() => context.getBean('faulty')).toThrow('failed to refresh');
    await context.close();
    expect(log).toHaveLength(1);
  });

  test("does not wrap the container's error again when it passes through a listener", async () => {
    const context = new ApplicationContext();
    context.addApplicationListener(() => context.getBean('missing'));
    const error = await rejectionOf(context.refresh());
    expect([error.name, error.cause]).toEqual(['NoSuchBeanDefinitionError', undefined]);
  });

  test('stops what it started when a listener fails, and keeps the later errors', async () => {
    const log = [];
    const context = new ApplicationContext();
    define(
      context,
      'server',
      service(log, 'server', { phase: 0, stop: thrower(new Error('no stop')) }),
    );
    define(context, 'pool', { [Symbol.dispose]: thrower(new Error('no dispose')) });
    context.addApplicationListener(thrower(boom));
    const error = await rejectionOf(context.refresh());
    expect(error.cause).toBe(boom);
    expect(error.suppressed.map(({ message }) => message)).toEqual([
      expect.stringContaining('no stop'),
      expect.stringContaining('no dispose'),
    ]);
    expect(log).toEqual(['start server', 'stop server']);
  });

  test('refuses unknown options and those of the wrong kind', async () => {
    expect(() => new ApplicationContext({ enviroment: 1 })).toThrow("Did you mean 'environment'?");
    expect(() => new ApplicationContext({ environment: { a: 1 } })).toThrow(
      'must be an Environment',
    );
    expect(() => new ApplicationContext({ timeoutPerShutdownPhase: 'soon' })).toThrow(
      'milliseconds',
    );
    expect(() => new ApplicationContext({ logger: console.log })).toThrow('warn and error');
    expect(() => new ApplicationContext(class Config {})).toThrow('register()');
    await expect(new ApplicationContext().refresh(AbortSignal.abort())).rejects.toThrow(
      '{ signal }',
    );
  });
});

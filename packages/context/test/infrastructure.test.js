import {
  APPLICATION_EVENT_PUBLISHER,
  ApplicationContext,
  BEAN_FACTORY_POST_PROCESSOR,
  BEAN_POST_PROCESSOR,
  BeanFactory,
  ConversionService,
  Environment,
  PRIORITY_ORDERED,
  ResourceLoader,
  ref,
  token,
  value,
} from '@vernal/context';
import { describe, expect, test } from 'vitest';
import {
  define,
  disposal,
  recordingLogger,
  settle,
  thrower,
  withProperties,
} from './support/context.js';

describe('what a context offers its beans', () => {
  test('comes through the aware callbacks, in order, before any other hook', async () => {
    const calls = [];
    const context = withProperties({ port: 80 });
    const methods = [
      'setApplicationContext',
      'setMessageSource',
      'setApplicationEventPublisher',
      'setResourceLoader',
      'setEmbeddedValueResolver',
      'setEnvironment',
      'setBeanFactory',
    ];
    context.addBeanPostProcessor({
      postProcessBeforeInitialization: () => void calls.push(['hook']),
    });
    define(
      context,
      'aware',
      Object.fromEntries(methods.map((it) => [it, (part) => calls.push([it, part])])),
    );
    await context.refresh();
    expect(calls.map(([method]) => method)).toEqual([...methods.toReversed(), 'hook']);
    const given = Object.fromEntries(calls);
    expect(given.setEnvironment).toBe(context.environment);
    expect(given.setEmbeddedValueResolver('${port}:#{1 + 1}')).toBe('80:2');
    expect(given.setResourceLoader).toBeInstanceOf(ResourceLoader);
    for (const method of methods.slice(0, 3)) expect(given[method]).toBe(context);
  });

  test('can be injected, and adds no definition', async () => {
    class Custom extends ApplicationContext {}
    const context = new Custom();
    const inject = [
      Custom,
      ApplicationContext,
      APPLICATION_EVENT_PUBLISHER,
      BeanFactory,
      Environment,
      ConversionService,
    ];
    context.registerBean(token('parts'), { inject, factory: (...parts) => parts });
    await context.refresh();
    const { beanFactory, environment } = context;
    const expected = [
      context,
      context,
      context,
      beanFactory,
      environment,
      environment.conversionService,
    ];
    context.getBean('parts').forEach((part, index) => expect(part).toBe(expected[index]));
    expect(context.getBean('environment')).toBe(environment);
    expect(beanFactory.getBeanDefinitionNames()).toEqual(['parts']);
  });

  test("leaves the name 'environment' to a bean that has it", async () => {
    const context = new ApplicationContext();
    const Own = define(context, 'environment', {}, { profile: 'default' });
    context.registerBean(token('user'), { inject: [Environment], factory: (it) => it });
    await context.refresh();
    expect(context.getBean('environment')).toBeInstanceOf(Own);
    expect(context.getBean('user')).toBe(context.environment);
  });

  test("converts with the bean 'conversionService', or else with the environment's", async () => {
    class Money {}
    const price = async (context) => {
      context.registerBean(token('price'), { inject: [value('5', Money)], factory: (it) => it });
      await context.refresh();
      return context.getBean('price').from;
    };
    const converter = (from) => () => Object.assign(new Money(), { from });
    const [own, standard] = [new ApplicationContext(), new ApplicationContext()];
    own.registerBean(ConversionService, {
      factory: () => new ConversionService().addConverter(Money, converter('bean')),
    });
    standard.environment.conversionService.addConverter(Money, converter('environment'));
    expect([await price(own), await price(standard)]).toEqual(['bean', 'environment']);
  });

  test('resolves placeholders strictly, for processors of both kinds too', async () => {
    const context = withProperties({ tag: 'blue' });
    const properties = { tag: value('${tag}') };
    define(context, 'editor', { postProcessBeanFactory() {} }, { properties });
    define(context, 'processor', { postProcessAfterInitialization() {} }, { properties });
    define(context, 'faulty', {}, { lazy: true, properties: { tag: value('${missing}') } });
    await context.refresh();
    expect([context.getBean('editor').tag, context.getBean('processor').tag]).toEqual([
      'blue',
      'blue',
    ]);
    expect(() => context.getBean('faulty')).toThrow('missing');
  });

  test('leaves placeholders to a resolver that a factory post-processor adds', async () => {
    const context = withProperties({ tag: 'blue' });
    context.addBeanFactoryPostProcessor({
      postProcessBeanFactory: (factory) =>
        factory.addEmbeddedValueResolver((text) => text.replace('${tag}', 'red')),
    });
    define(context, 'bean', {}, { properties: { tag: value('${tag} ${other}') } });
    await context.refresh();
    expect(context.getBean('bean').tag).toBe('red ${other}');
  });

  test('has a request scope, explicit and ambient', async () => {
    const log = [];
    const context = new ApplicationContext();
    const Visit = define(context, 'visit', disposal(log, 'visit'), { scope: 'request' });
    await context.refresh();
    const scope = context.createScope('request');
    const explicit = scope.getBean(Visit);
    const ambient = await context.runInScope(
      'request',
      async () => (await settle(), context.getBean(Visit)),
    );
    expect(ambient).not.toBe(explicit);
    expect(log).toHaveLength(1);
    await scope.close();
    expect(log).toHaveLength(2);
  });
});

describe('processors among the beans', () => {
  test('run after those added in code: by priority, by order, then as registered', async () => {
    const log = [];
    const context = new ApplicationContext();
    const hooks = (name) => ({
      postProcessBeanFactory: async () => void (await settle(), log.push(name)),
      postProcessAfterInitialization: (_, beanName) => void (beanName === 'bean' && log.push(name)),
    });
    define(context, 'plain', hooks('plain'));
    define(context, 'second', { ...hooks('second'), getOrder: () => 2 });
    define(context, 'first', { ...hooks('first'), getOrder: () => 3 }, { order: 1 });
    define(context, 'priority', hooks('priority'), { provides: [PRIORITY_ORDERED], order: 9 });
    context.addBeanPostProcessor(hooks('added'));
    context.addBeanFactoryPostProcessor(hooks('added'));
    define(context, 'bean');
    await context.refresh();
    const order = ['added', 'priority', 'first', 'second', 'plain'];
    expect(log).toEqual([...order, ...order]);
  });

  test('may come from an async factory that has their key', async () => {
    const context = new ApplicationContext();
    context.registerBean(BEAN_FACTORY_POST_PROCESSOR, {
      factory: async () => ({
        postProcessBeanDefinitionRegistry: (registry) => void define(registry, 'added'),
      }),
    });
    context.registerBean(BEAN_POST_PROCESSOR, {
      factory: async () => ({ postProcessAfterInitialization: (_, name) => `processed ${name}` }),
    });
    await context.refresh();
    expect(context.getBean('added')).toBe('processed added');
  });

  test('may give a definition a factory', async () => {
    const context = new ApplicationContext();
    define(context, 'a');
    define(context, 'editor', {
      postProcessBeanFactory: (factory) =>
        factory.updateBeanDefinition('a', (it) => ({ ...it, factory: () => 'made' })),
    });
    await context.refresh();
    expect(context.getBean('a')).toBe('made');
  });

  test('draw a warning, with the fix, when they could not be found in time', async () => {
    const logger = recordingLogger();
    const context = new ApplicationContext({ logger });
    const added = { postProcessAfterInitialization() {} };
    context.addBeanPostProcessor(added);
    context.registerSingleton('added', added);
    context.registerBean(token('hidden'), {
      factory: () => ({ postProcessAfterInitialization() {} }),
    });
    context.registerBean(token('editor'), { factory: () => ({ postProcessBeanFactory() {} }) });
    await context.refresh();
    expect(logger.warnings).toEqual([
      expect.stringMatching(/^'hidden' is a BeanPostProcessor.*provides: \[BEAN_POST_PROCESSOR\]/),
      expect.stringMatching(/^'editor' is a .*provides: \[BEAN_FACTORY_POST_PROCESSOR\]/),
    ]);
  });
});

describe('an override', () => {
  const neverBuilt = { afterPropertiesSet: thrower(new Error('The real one was built.')) };

  test.each([0, '', false, NaN, { fake: true }])(
    'of %j replaces a bean by name or key',
    async (fake) => {
      const context = new ApplicationContext();
      context.override('byName', fake);
      define(context, 'byName', neverBuilt);
      const ByKey = define(context, 'byKey', neverBuilt, { profile: 'default' });
      context.override(ByKey, fake);
      context.registerBean(token('user'), {
        inject: [ref('byName'), ByKey],
        factory: (...both) => both,
      });
      await context.refresh();
      expect(context.getBean('user')).toEqual([fake, fake]);
    },
  );

  test('wins over a factory post-processor, is added if need be, and is never disposed', async () => {
    const log = [];
    const context = new ApplicationContext();
    const [fake, CLOCK] = [disposal(log, 'fake'), token('Clock')];
    define(context, 'registrar', {
      postProcessBeanDefinitionRegistry: (registry) => void define(registry, 'late', neverBuilt),
    });
    context.override('late', fake);
    context.override(CLOCK, fake);
    await context.refresh();
    expect(context.getBean('late')).toBe(fake);
    expect(context.getBean(CLOCK)).toBe(fake);
    expect(() => context.override(CLOCK, fake)).toThrow('Call it before refresh().');
    await context.close();
    expect(log).toEqual([]);
  });
});

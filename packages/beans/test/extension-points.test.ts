import { all, BeanFactory, ref } from '@vernal/beans';
import { ConversionService, token } from '@vernal/core';
import { describe, expect, it } from 'vitest';

class Clock {}
class Orders {
  constructor(readonly clock: Clock) {}
}

describe('an instantiation strategy', () => {
  it('builds every bean that has a class, also once its plan is compiled', () => {
    const factory = new BeanFactory();
    factory.registerBean(Clock);
    factory.registerBean(Orders, { inject: [Clock], scope: 'prototype' });
    factory.registerBeanDefinition('made', { factory: () => ({}) });
    const built = [];
    factory.setInstantiationStrategy({
      instantiate: (Type, args, name) => (built.push(name), new Type(...args)),
    });
    factory.getBean('made');
    for (let count = 0; count < 4; count++)
      expect(factory.getBean(Orders).clock).toBeInstanceOf(Clock);
    factory.setInstantiationStrategy(undefined);
    factory.getBean(Orders);
    expect(built).toEqual(['clock', 'orders', 'orders', 'orders', 'orders']);
  });

  it('cannot be async', () => {
    const factory = new BeanFactory();
    factory.setInstantiationStrategy({ instantiate: async (Type) => new Type() });
    factory.registerBean(Clock);
    expect(() => factory.getBean(Clock)).toThrow('An instantiation strategy cannot be async.');
  });

  it('is refused if it lacks its method or gives nothing', () => {
    const factory = new BeanFactory();
    expect(() => factory.setInstantiationStrategy({})).toThrow('needs a method instantiate()');
    factory.setInstantiationStrategy({ instantiate() {} });
    factory.registerBean(Clock);
    expect(() => factory.getBean(Clock)).toThrow(
      expect.objectContaining({ code: 'UNDEFINED_BEAN' }),
    );
  });
});

describe.each([1, 2, 50])('an autowire candidate resolver, among %i beans', (count) => {
  const STORE = token('Store');

  function factoryOf(isAutowireCandidate) {
    const factory = new BeanFactory();
    for (let at = 0; at < count; at++)
      factory.registerBean(STORE, {
        name: `s${at}`,
        factory: () => at,
        attributes: { region: `r${at}` },
      });
    factory.setAutowireCandidateResolver({ isAutowireCandidate });
    return factory;
  }

  it('cannot be async, since a promise would admit every bean', () => {
    expect(() => factoryOf(async () => false).resolveDependency(STORE)).toThrow('cannot be async');
  });

  it('is named when it has refused every bean', () => {
    expect(() => factoryOf(() => false).resolveDependency(STORE)).toThrow('did not admit it');
  });

  it('gives qualifiers a meaning of its own', () => {
    const factory = factoryOf(
      ({ definition, qualifier }) => definition.attributes.region === qualifier,
    );
    const qualifier = `r${count - 1}`;
    expect(factory.resolveDependency(ref(STORE, { qualifier }))).toBe(count - 1);
    expect(factory.resolveDependency(all(STORE, { qualifier }))).toEqual([count - 1]);
  });

  it('can hide a bean from one requester', () => {
    const factory = factoryOf(
      ({ beanName, requester, isCandidateByDefault }) =>
        isCandidateByDefault && beanName === 's0' && requester !== 'guest',
    );
    for (const name of ['admin', 'guest'])
      factory.registerBeanDefinition(name, { class: Orders, inject: [STORE] });
    expect(factory.getBean('admin').clock).toBe(0);
    expect(() => factory.getBean('guest')).toThrow(
      expect.objectContaining({ code: 'NO_SUCH_BEAN' }),
    );
  });
});

it.each(['singleton', 'prototype'])(
  'a merged-definition hook edits the %s being made, once',
  (scope) => {
    class Pool {
      size = 0;
    }
    const factory = new BeanFactory();
    factory.registerBean(Pool, { scope, properties: { size: 1 } });
    const seen = [];
    factory.addBeanPostProcessor({
      postProcessMergedBeanDefinition: ({ properties }, _, name) =>
        factory.updateBeanDefinition(name, (it) => ({
          ...it,
          properties: { size: properties.size + 1 },
        })),
    });
    factory.addBeanPostProcessor({
      postProcessMergedBeanDefinition: ({ properties }) => void seen.push(properties.size),
    });
    expect([1, 2, 3, 4].map(() => factory.getBean(Pool).size)).toEqual([2, 2, 2, 2]);
    expect(seen).toEqual([2]);
  },
);

it('gives back what was set on the factory', () => {
  const factory = new BeanFactory();
  const [processor, scope, service] = [{}, { get() {} }, new ConversionService()];
  factory.addBeanPostProcessor(processor);
  factory.registerScope('thread', scope);
  factory.setConversionService(service);
  expect(factory.getBeanPostProcessors()[0]).toBe(processor);
  expect(factory.getBeanPostProcessorCount()).toBe(1);
  expect(factory.getRegisteredScope('thread')).toBe(scope);
  expect(factory.getConversionService()).toBe(service);
  expect(factory.getTypeConverter().convert('7', Number)).toBe(7);
  const methods = {
    convert() {},
    evaluate() {},
    start() {},
    instantiate() {},
    isAutowireCandidate() {},
  };
  for (const name of [
    'TypeConverter',
    'BeanExpressionResolver',
    'ApplicationStartup',
    'InstantiationStrategy',
    'AutowireCandidateResolver',
  ]) {
    const given = { ...methods };
    factory[`set${name}`](given);
    expect(factory[`get${name}`]()).toBe(given);
  }
});

describe('a prototype that is watched', () => {
  function factoryOf(options) {
    const factory = new BeanFactory(options);
    factory.registerBean(Clock, { scope: 'prototype' });
    factory.registerBean(Orders, { inject: [Clock], scope: 'prototype' });
    return factory;
  }

  it('is logged the first time only', () => {
    const lines = [];
    const factory = factoryOf({ logger: { ...console, debug: (line) => lines.push(line) } });
    for (let count = 0; count < 5; count++) factory.getBean(Orders);
    expect(lines).toEqual([
      "Creating the prototype bean 'orders'",
      "Creating the prototype bean 'clock'",
      "Finished creating 'clock'",
      "Finished creating 'orders'",
    ]);
  });

  it('is a start-up step every time', () => {
    const events = [];
    const factory = factoryOf();
    const tag = (key, value) => key === 'beanName' && events.push(value);
    factory.setApplicationStartup({ start: () => ({ tag, end: () => events.push('end') }) });
    for (let count = 0; count < 5; count++) factory.getBean(Orders);
    expect(events.join(' ')).toBe(Array(5).fill('orders clock end end').join(' '));
  });
});

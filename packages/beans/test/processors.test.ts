import {
  BeanDefinitionValidationError,
  BeanFactory,
  BeanInstantiationError,
  CannotLoadBeanClassError,
  INJECTION_POINT,
  NoSuchBeanDefinitionError,
  all,
  optional,
  ref,
} from '@vernal/beans';
import { describeClass, token } from '@vernal/core';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import {
  Animal,
  Box,
  Cat,
  Dog,
  factoryOf,
  recordingProcessor,
  signature,
  thrownBy,
  tracing,
} from './support.js';

describe('creation', () => {
  it('takes its steps in order', () => {
    const log = [];
    class Subject {
      constructor() {
        log.push('construct');
      }
      set self(_) {
        log.push('populate');
      }
      afterPropertiesSet() {
        log.push('init');
      }
    }
    const factory = factoryOf({ it: { class: Subject, properties: { self: ref('it') } } });
    factory.addBeanPostProcessor({
      ...recordingProcessor(log),
      requiresDestruction: () => (log.push('register disposal'), true),
    });
    factory.getBean('it');
    expect(log.join(', ')).toBe(
      'beforeInstantiation it, construct, merged it, afterInstantiation it, properties it, ' +
        'early it, populate, before it, init, after it, register disposal',
    );
  });

  it('resolves the class, then checks overrides, before any hook', () => {
    const log = [];
    const lookupMethods = { gone: 'dog' };
    const factory = factoryOf({
      a: { class: 'Gone', lookupMethods },
      b: { class: Box, lookupMethods },
    });
    factory.addBeanPostProcessor(recordingProcessor(log));
    thrownBy(() => factory.getBean('a'), CannotLoadBeanClassError);
    thrownBy(() => factory.getBean('b'), BeanDefinitionValidationError);
    expect(log).toEqual([]);
  });

  it('prefers a factory, a factory method, resolution, preferred constructors, then no arguments', () => {
    class Pen extends Box {
      static make = () => new Pen('method');
    }
    const [forDog, forCat] = [signature({ dog: Dog }), signature({ cat: Cat })];
    describeClass(Pen, { constructors: [signature(), forDog, forCat] });
    const preferred = { class: Pen, preferredConstructors: [forCat] };
    const factory = factoryOf({
      dog: { class: Dog },
      cat: { class: Cat },
      factory: { ...preferred, factoryMethod: 'make', factory: () => new Pen('factory') },
      method: { ...preferred, factoryMethod: 'make' },
      resolved: { ...preferred, constructorArgs: [{ value: ref('dog') }] },
      proposed: preferred,
      preferred,
      plain: { class: Pen },
    });
    factory.addBeanPostProcessor({
      determineCandidateConstructors: (_, name) => (name === 'proposed' ? [forDog] : undefined),
    });
    const names = ['factory', 'method', 'resolved', 'proposed', 'preferred', 'plain'];
    expect(names.map((name) => factory.getBean(name).args)).toStrictEqual([
      ['factory'],
      ['method'],
      [new Dog()],
      [new Dog()],
      [new Cat()],
      [],
    ]);
  });

  it('cannot build a token, or a class that declares no constructor without arguments', () => {
    const Needy = describeClass(class Needy {}, { constructors: [signature({ dog: Dog })] });
    const factory = factoryOf({
      clock: { class: token('Clock') },
      needy: { class: Needy },
      dog: { class: Dog },
    });
    expect(thrownBy(() => factory.getBean('clock'), BeanInstantiationError).message).toContain(
      'Clock',
    );
    expect(thrownBy(() => factory.getBean('needy'), BeanInstantiationError).message).toContain(
      'Needy',
    );
  });

  it('restores the injection point after a nested creation', () => {
    const factory = factoryOf({
      point: { scope: 'prototype', inject: [INJECTION_POINT], factory: (point) => point },
      probe: {
        class: Box,
        scope: 'prototype',
        inject: [INJECTION_POINT, ref('point'), INJECTION_POINT],
      },
      owner: { class: Box, properties: { value: ref('probe') } },
    });
    const outer = { beanName: 'owner', member: 'value' };
    expect(factory.getBean('owner').value.args).toEqual([
      outer,
      { beanName: 'probe', member: 1 },
      outer,
    ]);
  });

  it('counts the beans that a factory fetches as its dependencies, also after a nested factory', () => {
    const factory = factoryOf({
      outer: { factory: () => [factory.getBean('nested'), factory.getBean(Cat)] },
      nested: { factory: () => factory.getBean('dog') },
      dog: { class: Dog },
      cat: { class: Cat },
      box: { class: Box },
    });
    for (let round = 0; round < 2; round++) factory.getBean(Cat);
    factory.getBean('outer');
    factory.getBean('box');
    expect(factory.getDependenciesForBean('outer')).toEqual(['nested', 'cat']);
    expect(factory.getDependenciesForBean('nested')).toEqual(['dog']);
    expect(factory.getDependentBeans('box')).toEqual([]);
  });
});

describe('a before-instantiation hook', () => {
  it('that is the first to give an object gives the bean, which gets only after hooks', async () => {
    const log = [];
    const { Traced, started, disposed } = tracing();
    const standIn = new Traced();
    const factory = factoryOf({ it: { class: Dog, properties: { value: 1 } } });
    for (const result of [null, undefined, standIn]) {
      factory.addBeanPostProcessor({ postProcessBeforeInstantiation: () => result });
    }
    factory.addBeanPostProcessor(recordingProcessor(log));
    expect(factory.getBean('it')).toBe(standIn);
    await factory.destroySingletons();
    expect(log).toEqual(['after it']);
    expect([started, disposed, standIn.value]).toEqual([[], [], undefined]);
  });

  it('needs a known type, and is not asked again once it gave nothing', () => {
    const factory = factoryOf({
      unknown: { factory: () => ({}) },
      dog: { class: Dog, scope: 'prototype' },
    });
    const hook = vi.fn(() => null);
    factory.addBeanPostProcessor({ postProcessBeforeInstantiation: hook });
    for (const name of ['unknown', 'dog', 'dog', 'dog']) factory.getBean(name);
    expect(hook.mock.calls).toEqual([[Dog, 'dog']]);
  });

  it('is asked for each instance for as long as it gives one', () => {
    const factory = factoryOf({ pet: { class: Dog, scope: 'prototype' } });
    factory.addBeanPostProcessor({ postProcessBeforeInstantiation: () => new Cat() });
    for (let round = 0; round < 3; round++) expect(factory.getBean('pet')).toBeInstanceOf(Cat);
  });
});

describe('a merged-definition hook', () => {
  it('runs once per definition, even for a prototype', () => {
    const factory = factoryOf({
      base: { class: Dog, scope: 'prototype' },
      dog: { parent: 'base' },
    });
    const hook = vi.fn();
    factory.addBeanPostProcessor({ postProcessMergedBeanDefinition: hook });
    factory.getBean('dog');
    factory.registerBean(Cat);
    factory.getBean('dog');
    expect(hook.mock.calls).toEqual([
      [expect.objectContaining({ scope: 'prototype' }), Dog, 'dog'],
    ]);
  });
});

describe('processors', () => {
  const stamping = (mark) => ({
    postProcessAfterInitialization: (bean) => void bean.args.push(mark),
  });

  it('run in registration order, whatever order they claim; one added again moves last', () => {
    const factory = factoryOf({ box: { class: Box, scope: 'prototype' } });
    const first = { ...stamping('first'), getOrder: () => 9 };
    factory.addBeanPostProcessor(first);
    factory.addBeanPostProcessor({ ...stamping('second'), getOrder: () => 1 });
    expect(factory.getBean('box').args).toEqual(['first', 'second']);
    factory.addBeanPostProcessor(first);
    expect(factory.getBean('box').args).toEqual(['second', 'first']);
  });

  it('that are added by a hook apply from the next creation', () => {
    const factory = factoryOf({ box: { class: Box, scope: 'prototype' } });
    const late = stamping('late');
    factory.addBeanPostProcessor({
      postProcessAfterInitialization: () => factory.addBeanPostProcessor(late),
    });
    expect(factory.getBean('box').args).toEqual([]);
    expect(factory.getBean('box').args).toEqual(['late']);
  });

  describe.each(['Before', 'After'])('%s initialization', (when) => {
    function chain(...hooks) {
      const factory = factoryOf({ dog: { class: Dog } });
      for (const hook of hooks)
        factory.addBeanPostProcessor({ [`postProcess${when}Initialization`]: hook });
      return factory;
    }

    it('may replace the bean, and go on past undefined', () => {
      const factory = chain(
        (it) => ({ one: it }),
        () => undefined,
        (it) => ({ two: it }),
      );
      expect(factory.getBean('dog')).toStrictEqual({ two: { one: new Dog() } });
    });

    it('end the chain with null, and keep the previous object', () => {
      const factory = chain(
        (it) => ({ one: it }),
        () => null,
        (it) => ({ two: it }),
      );
      expect(factory.getBean('dog')).toStrictEqual({ one: new Dog() });
    });

    it('can be applied to an existing object', async () => {
      const apply = (factory) =>
        factory[`applyBeanPostProcessors${when}Initialization`]('it', 'name');
      expect(
        apply(
          chain(
            (...args) => args,
            () => null,
            () => 'never',
          ),
        ),
      ).toEqual(['it', 'name']);
      await expect(
        apply(
          chain(
            async (it) => `${it}!`,
            (it) => `${it}?`,
          ),
        ),
      ).resolves.toBe('it!?');
    });
  });
});

describe('a hook', () => {
  it.each([
    'postProcessBeforeInstantiation',
    'postProcessMergedBeanDefinition',
    'postProcessAfterInstantiation',
    'postProcessProperties',
    'postProcessBeforeInitialization',
    'postProcessAfterInitialization',
    'postProcessBeforeDestruction',
  ])('%s may be async, and changes nothing by giving undefined', async (hook) => {
    const log = [];
    const factory = factoryOf({ box: { class: Box, properties: { value: 1 } } });
    factory.addBeanPostProcessor({
      [hook]: () => setImmediate().then(() => void log.push('slow')),
    });
    factory.addBeanPostProcessor({ [hook]: () => void log.push('next') });
    expect((await factory.getBeanAsync('box')).value).toBe(1);
    await factory.destroySingletons();
    expect(log).toEqual(['slow', 'next']);
  });

  it.each([0, '', false, NaN])(
    'that gives %o before instantiation or as an early reference gives the bean',
    (bean) => {
      for (const hook of ['postProcessBeforeInstantiation', 'getEarlyBeanReference']) {
        const factory = factoryOf({ box: { class: Box, properties: { value: ref('box') } } });
        factory.addBeanPostProcessor({ [hook]: () => bean });
        expect(factory.getBean('box'), hook).toBe(bean);
      }
    },
  );

  it('is not seen in a processor that only answers to every name', () => {
    const calls = [];
    const factory = factoryOf({ box: { class: Box } });
    const postProcessAfterInitialization = () => void calls.push('real');
    const target = { postProcessAfterInitialization };
    factory.addBeanPostProcessor(
      new Proxy(target, { get: (_, name) => target[name] ?? (() => void calls.push(name)) }),
    );
    factory.getBean('box');
    expect(calls).toEqual(['real']);
  });
});

describe('resolveDependency', () => {
  it('gives what an entry of inject would, and records it for a named bean', () => {
    const factory = factoryOf({ dog: { class: Dog }, cat: { class: Cat } });
    expect(factory.resolveDependency(Dog)).toBe(factory.getBean('dog'));
    expect(factory.resolveDependency(BeanFactory)).toBe(factory);
    expect(factory.resolveDependency(optional(Box))).toBeUndefined();
    expect(factory.resolveDependency(all(Animal), 'dog')).toStrictEqual([new Cat()]);
    expect(factory.getDependentBeans('cat')).toEqual(['dog']);
    thrownBy(() => factory.resolveDependency(Box), NoSuchBeanDefinitionError);
  });
});

import * as beans from '@vernal/beans';
import {
  BeanCreationError,
  BeanInstantiationError,
  BeansError,
  NoSuchBeanDefinitionError,
  ref,
} from '@vernal/beans';
import { VernalError } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import {
  Box,
  Cat,
  dogMaker,
  factoryOf,
  rejectionOf,
  thrower,
  thrownBy,
  tracing,
} from './support.js';

const boom = new Error('boom');

describe('an error', () => {
  it('is flat: the deepest fault, with a code, its path, its place and a fix', () => {
    const source = { file: 'wiring.ts', line: 14 };
    const factory = factoryOf({
      web: { class: Box, properties: { value: ref('signup') } },
      signup: { class: Box, inject: [ref('userRepositry')], source },
      userRepository: { class: Box },
    });
    const error = thrownBy(() => factory.getBean('web'), NoSuchBeanDefinitionError);
    expect(error).toMatchObject({
      code: expect.stringMatching(/^[A-Z]+(_[A-Z]+)+$/),
      beanName: 'userRepositry',
      path: ['web', 'signup', 'userRepositry'],
      source,
    });
    expect(error.cause).toBeUndefined();
    expect(String(error).split('\n')).toEqual([
      "NoSuchBeanDefinitionError: No bean is named 'userRepositry'.",
      "  needed by  argument 0 of 'signup' (wiring.ts:14)",
      '  path       web -> signup -> userRepositry',
      "  Did you mean 'userRepository'?",
    ]);
    expect(error.stack).toContain(error.message);
  });

  it('has the source of the definition at fault, not of those on the way', () => {
    const factory = factoryOf({
      outer: { class: Box, inject: [ref('bad')], source: { file: 'outer.ts' } },
      bad: { factory: thrower(boom), source: { file: 'bad.ts', line: 3 } },
    });
    const error = thrownBy(() => factory.getBean('outer'), BeanCreationError);
    expect(error.source).toEqual({ file: 'bad.ts', line: 3 });
    expect(error.message).toContain('bad.ts:3');
  });

  it('of the container passes through user code without being wrapped again', () => {
    let seen;
    const fetch = () => {
      try {
        return factory.getBean('gone');
      } catch (error) {
        throw (seen = error);
      }
    };
    const factory = factoryOf({ a: { class: Box, inject: [ref('b')] }, b: { factory: fetch } });
    const error = thrownBy(() => factory.getBean('a'), NoSuchBeanDefinitionError);
    expect(error).toBe(seen);
    expect(error.path).toEqual(['a', 'b', 'gone']);
  });

  it.each(Object.entries(beans).filter(([name]) => name.endsWith('Error')))(
    'of the class %s is a BeansError and a VernalError that knows its name',
    (name, type) => {
      const error = new type('CODE', 'reason');
      expect(error).toBeInstanceOf(BeansError);
      expect(error).toBeInstanceOf(VernalError);
      expect(error.name).toBe(name);
    },
  );

  it('carries those that were suppressed while the singleton was being made', () => {
    const factory = factoryOf({
      box: { class: Box, inject: [Cat] },
      broken: {
        class: dogMaker({ getObjectType: () => null, afterPropertiesSet: thrower(boom) }),
        lazy: true,
      },
    });
    const error = thrownBy(() => factory.getBean('box'), NoSuchBeanDefinitionError);
    expect(error.suppressed).toMatchObject([{ beanName: 'broken', cause: boom }]);
  });
});

describe('what user code throws', () => {
  class Failing {
    constructor() {
      throw boom;
    }
    static make = thrower(boom);
  }
  const having = (methods) => ({ factory: () => ({ ...methods }) });

  it.each([
    ['a constructor', BeanInstantiationError, { class: Failing }],
    ['a static method', BeanInstantiationError, { class: Failing, factoryMethod: 'make' }],
    [
      "another bean's method",
      BeanInstantiationError,
      { factoryBean: 'maker', factoryMethod: 'make' },
    ],
    ['a factory', BeanCreationError, { factory: thrower(boom) }],
    ['getObject', BeanCreationError, { class: dogMaker({ getObject: thrower(boom) }) }],
    ['afterPropertiesSet', BeanCreationError, having({ afterPropertiesSet: thrower(boom) })],
    [
      'an init method',
      BeanCreationError,
      { ...having({ open: thrower(boom) }), initMethod: 'open' },
    ],
    ['an aware callback', BeanCreationError, having({ setBeanName: thrower(boom) })],
  ])('is the cause, when it is %s', async (_, type, bad) => {
    const factory = factoryOf({
      maker: having({ make: thrower(boom) }),
      outer: { class: Box, inject: [ref('bad')] },
      bad,
    });
    const errors = [
      thrownBy(() => factory.getBean('outer'), type),
      await rejectionOf(factory.getBeanAsync('outer'), type),
    ];
    for (const error of errors) {
      expect(error.cause).toBe(boom);
      expect(error).toMatchObject({ beanName: 'bad', path: ['outer', 'bad'] });
      expect(error.message).toContain('boom');
    }
  });

  it.each([
    'postProcessBeforeInstantiation',
    'determineCandidateConstructors',
    'postProcessMergedBeanDefinition',
    'getEarlyBeanReference',
    'postProcessAfterInstantiation',
    'postProcessProperties',
    'postProcessBeforeInitialization',
    'postProcessAfterInitialization',
  ])('is the cause, when it is the hook %s', (hook) => {
    const factory = factoryOf({ box: { class: Box, properties: { value: ref('box') } } });
    factory.addBeanPostProcessor({ [hook]: thrower(boom) });
    const error = thrownBy(() => factory.getBean('box'), BeanCreationError);
    expect(error.cause).toBe(boom);
    expect(error.beanName).toBe('box');
  });

  it.each([['text'], [undefined], [null], [0], [Symbol('odd')], [Object.create(null)]])(
    'is the cause even if it is no error (%#)',
    (thrown) => {
      const factory = factoryOf({ bad: { factory: thrower(thrown) } });
      const error = thrownBy(() => factory.getBean('bad'), BeanCreationError);
      expect('cause' in error).toBe(true);
      expect(error.cause).toBe(thrown);
    },
  );
});

describe('a failed singleton', () => {
  it('is evicted with the holders of its early reference, and is tried afresh', () => {
    const { Traced, disposed } = tracing();
    let attempts = 0;
    class Flaky extends Box {
      afterPropertiesSet() {
        if (++attempts === 1) throw boom;
      }
    }
    const factory = factoryOf({
      flaky: { class: Flaky, properties: { value: ref('holder'), other: ref('bystander') } },
      holder: { class: Traced, properties: { value: ref('flaky') } },
      bystander: { class: Traced },
    });
    thrownBy(() => factory.getBean('flaky'), BeanCreationError);
    expect(disposed).toEqual(['holder']);
    expect(factory.getSingletonNames()).toEqual(['bystander']);
    const flaky = factory.getBean('flaky');
    expect(factory.getBean('holder').value).toBe(flaky);
    expect(attempts).toBe(2);
  });
});

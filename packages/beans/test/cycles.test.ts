import {
  BeanCreationError,
  BeanCreationNotAllowedError,
  BeanCurrentlyInCreationError,
  ref,
} from '@vernal/beans';
import { describe, expect, it, vi } from 'vitest';
import { Box, Dog, dogMaker, factoryOf, MapScope, rejectionOf, thrownBy } from './support.js';

const holding = (name, settings = {}) => ({
  class: Box,
  properties: { value: ref(name) },
  ...settings,
});
const pair = (settings = {}) => ({ a: holding('b', settings), b: holding('a', settings) });
const wrapA = (bean, name) => (name === 'a' ? { wrapped: bean } : undefined);

describe('a cycle of singletons', () => {
  it('resolves through properties, and when a bean holds itself', () => {
    const factory = factoryOf({ ...pair(), self: holding('self') });
    expect(factory.getBean('a').value).toBe(factory.getBean('b'));
    expect(factory.getBean('b').value).toBe(factory.getBean('a'));
    expect(factory.getBean('self').value).toBe(factory.getBean('self'));
  });

  it('resolves through a lookup in an aware callback', () => {
    class Seeker extends Box {
      setBeanFactory(factory) {
        this.found = factory.getBean(this.args[0]);
      }
    }
    const factory = factoryOf({
      a: { class: Seeker, inject: ['b'] },
      b: { class: Seeker, inject: ['a'] },
    });
    const a = factory.getBean('a');
    expect(a.found).toBe(factory.getBean('b'));
    expect(a.found.found).toBe(a);
  });

  it('with one constructor in it resolves only from the side of the property', () => {
    const definitions = { a: holding('b'), b: { class: Box, inject: [ref('a')] } };
    const a = factoryOf(definitions).getBean('a');
    expect(a.value.args[0]).toBe(a);
    thrownBy(() => factoryOf(definitions).getBean('b'), BeanCurrentlyInCreationError);
  });
});

describe('a cycle that no early reference resolves', () => {
  const built = (name) => ({ class: Box, inject: [ref(name)] });

  it.each([
    ['constructors', { a: built('b'), b: built('a') }, {}],
    ['prototypes', pair({ scope: 'prototype' }), {}],
    ['a custom scope', pair({ scope: 'session' }), {}],
    ['properties, when those are forbidden', pair(), { allowCircularReferences: false }],
  ])('is reported with its path, for %s', async (_, definitions, options) => {
    const factory = factoryOf(definitions, options);
    factory.registerScope('session', new MapScope());
    const error = thrownBy(() => factory.getBean('a'), BeanCurrentlyInCreationError);
    expect(error).toMatchObject({ beanName: 'a', path: ['a', 'b', 'a'] });
    const again = await rejectionOf(factory.getBeanAsync('b'), BeanCurrentlyInCreationError);
    expect(again.path).toEqual(['b', 'a', 'b']);
    expect(factory.getSingletonNames()).toEqual([]);
  });

  it('always fails start-up', async () => {
    const factory = factoryOf({ a: built('b'), b: built('a') });
    await rejectionOf(factory.preInstantiateSingletons(), BeanCurrentlyInCreationError);
  });
});

describe('an early reference', () => {
  it('is made only on demand, once, by the chain of hooks', () => {
    const factory = factoryOf({
      a: { class: Box, properties: { value: ref('b'), other: ref('c') } },
      b: holding('a'),
      c: holding('a'),
    });
    const first = vi.fn((bean) => ({ first: bean }));
    factory.addBeanPostProcessor({ getEarlyBeanReference: first });
    factory.addBeanPostProcessor({ getEarlyBeanReference: () => undefined });
    factory.addBeanPostProcessor({ getEarlyBeanReference: (bean) => ({ second: bean }) });
    const { second } = factory.getBean('a');
    expect(first.mock.calls.map(([, name]) => name)).toEqual(['a']);
    expect(second.first).toBeInstanceOf(Box);
    expect(factory.getBean('b').value).toBe(factory.getBean('c').value);
  });

  it('becomes the bean if initialization gives the raw object', () => {
    const factory = factoryOf(pair());
    factory.addBeanPostProcessor({ getEarlyBeanReference: wrapA });
    const a = factory.getBean('a');
    expect(a.wrapped.value.value).toBe(a);
    expect(factory.getBean('a')).toBe(a);
  });

  it('that initialization then replaces is an error that lists the holders', () => {
    const factory = factoryOf({
      a: { class: Box, properties: { value: ref('left'), other: ref('right') } },
      left: holding('a'),
      right: holding('a'),
    });
    factory.addBeanPostProcessor({ postProcessAfterInitialization: wrapA });
    const error = thrownBy(() => factory.getBean('a'), BeanCurrentlyInCreationError);
    expect(error.beanName).toBe('a');
    expect(error.message).toMatch(/'left'.*'right'/);
    expect(factory.getSingletonNames()).toEqual([]);
  });

  it('stays raw in its holders with allowRawInjectionDespiteWrapping', () => {
    const factory = factoryOf(pair(), { allowRawInjectionDespiteWrapping: true });
    factory.addBeanPostProcessor({ postProcessAfterInitialization: wrapA });
    const { wrapped } = factory.getBean('a');
    expect(factory.getBean('b').value).toBe(wrapped);
  });

  it('costs a holder that was made only for a type check its place, and is no error', () => {
    class Searcher {
      setBeanFactory(factory) {
        factory.getBeanNamesForType(Dog);
      }
    }
    const maker = dogMaker({
      getObjectType() {
        return this.value ? Dog : null;
      },
    });
    const factory = factoryOf({ a: { class: Searcher }, maker: holding('a', { class: maker }) });
    factory.addBeanPostProcessor({ postProcessAfterInitialization: wrapA });
    const a = factory.getBean('a');
    expect(maker.built).toBe(1);
    expect(factory.containsSingleton('maker')).toBe(false);
    expect(factory.getBean('&maker').value).toBe(a);
  });
});

describe('being in creation', () => {
  it.each(['singleton', 'prototype', 'session'])(
    'lasts until a %s bean is made or fails',
    (scope) => {
      const seen = [];
      const make = () => {
        seen.push(factory.isCurrentlyInCreation('it'));
        if (seen.length === 1) throw new Error('not yet');
        return {};
      };
      const factory = factoryOf({ it: { scope, factory: make } });
      factory.registerScope('session', new MapScope());
      expect(factory.isCurrentlyInCreation('it')).toBe(false);
      thrownBy(() => factory.getBean('it'), BeanCreationError);
      expect(factory.isCurrentlyInCreation('it')).toBe(false);
      factory.getBean('it');
      expect(factory.isCurrentlyInCreation('it')).toBe(false);
      expect(seen).toEqual([true, true]);
    },
  );

  it('can be denied for a name, though not to isActuallyInCreation', async () => {
    const look = () => [factory.isCurrentlyInCreation('it'), factory.isActuallyInCreation('it')];
    const factory = factoryOf({ it: { factory: look } });
    factory.setCurrentlyInCreation('it', false);
    expect(factory.getBean('it')).toEqual([false, true]);
    await factory.destroySingleton('it');
    factory.setCurrentlyInCreation('it', true);
    expect(factory.getBean('it')).toEqual([true, true]);
  });
});

describe('a singleton', () => {
  it('that its factory bean asks for, once excluded from the check, is made only once', () => {
    const make = vi.fn(() => new Dog());
    class Kennel {
      make = make;
      setBeanFactory(factory) {
        factory.setCurrentlyInCreation('dog', false);
        this.dog = factory.getBean('dog');
      }
    }
    const factory = factoryOf({
      dog: { factoryBean: 'kennel', factoryMethod: 'make' },
      kennel: { class: Kennel },
    });
    expect(factory.getBean('dog')).toBe(factory.getBean('kennel').dog);
    expect(make).toHaveBeenCalledOnce();
  });

  it('cannot be created during destroySingletons, but can be afterwards', async () => {
    const factory = factoryOf({
      closer: { factory: () => ({ [Symbol.dispose]: () => factory.getBean('dog') }) },
      dog: { class: Dog },
    });
    factory.getBean('closer');
    const { errors } = await rejectionOf(factory.destroySingletons(), AggregateError);
    expect(errors).toHaveLength(1);
    expect([errors[0], errors[0].cause]).toContainEqual(expect.any(BeanCreationNotAllowedError));
    expect(factory.getBean('dog')).toBeInstanceOf(Dog);
  });

  it('that appears while its factory bean is fetched is used, and not made again', () => {
    const early = new Dog();
    const make = vi.fn(() => new Dog());
    const setBeanFactory = (factory) => factory.registerSingleton('dog', early);
    const factory = factoryOf(
      {
        dog: { factoryBean: 'kennel', factoryMethod: 'make' },
        kennel: { factory: () => ({ make, setBeanFactory }) },
      },
      { allowBeanDefinitionOverriding: true },
    );
    expect(factory.getBean('dog')).toBe(early);
    expect(make).not.toHaveBeenCalled();
  });
});

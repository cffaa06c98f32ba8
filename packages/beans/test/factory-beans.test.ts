import {
  BeanCurrentlyInCreationError,
  BeanFactory,
  BeanIsNotAFactoryError,
  FactoryBeanNotInitializedError,
  optional,
  ref,
} from '@vernal/beans';
import { token } from '@vernal/core';
import { describe, expect, it, vi } from 'vitest';
import {
  Animal,
  Box,
  Dog,
  dogMaker,
  factoryOf,
  injected,
  MapScope,
  recordingProcessor,
  thrower,
  thrownBy,
} from './support.js';

function processedBy(factory) {
  const processed = [];
  factory.addBeanPostProcessor({
    postProcessAfterInitialization: (bean) => void (bean instanceof Dog && processed.push(bean)),
  });
  return processed;
}

describe('a FactoryBean', () => {
  it('stands for its product, and is itself found with & or by its class', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({ dog: { class: DogMaker } });
    expect(factory.getBean('&dog')).toBeInstanceOf(DogMaker);
    expect(factory.getBean('&dog').made).toBe(0);
    expect(factory.getBean('dog')).toBeInstanceOf(Dog);
    expect(factory.getBean(Animal)).toBe(factory.getBean('dog'));
    expect(factory.getBean(DogMaker)).toBe(factory.getBean('&dog'));
    expect(factory.getBeanNamesForType(DogMaker)).toEqual(['&dog']);
  });

  it('is all that & applies to, but for a null bean', () => {
    const factory = factoryOf({ dog: { class: Dog }, nothing: { factory: () => null } });
    expect(thrownBy(() => factory.getBean('&dog'), BeanIsNotAFactoryError).beanName).toBe('dog');
    expect(factory.getBean('&nothing')).toBeNull();
  });

  it('may come from a factory, or be registered as a singleton', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({ made: { factory: () => new DogMaker() } });
    factory.registerSingleton('given', new DogMaker());
    expect(factory.getBean('made')).toBeInstanceOf(Dog);
    expect(factory.getBean('given')).toBe(factory.getBean('given', Dog));
    expect(factory.getBeanNamesForType(Dog)).toEqual(['made', 'given']);
  });

  it('has the full life cycle, while its product gets only after-initialization hooks', async () => {
    const log = [];
    const callbacks = (who) => ({
      setBeanName: () => log.push(`aware ${who}`),
      afterPropertiesSet: () => log.push(`init ${who}`),
      [Symbol.dispose]: () => log.push(`dispose ${who}`),
    });
    const type = dogMaker({ ...callbacks('factory'), getObject: () => callbacks('product') });
    const factory = factoryOf({ it: { class: type } });
    factory.addBeanPostProcessor(recordingProcessor(log));
    factory.getBean('it');
    await factory.destroySingletons();
    expect(log.join(', ')).toBe(
      'beforeInstantiation it, merged it, afterInstantiation it, properties it, aware factory, ' +
        'before it, init factory, after it, after it, destruction it, dispose factory',
    );
  });

  it('that is constructed for a type check is the one that real creation uses', () => {
    const afterPropertiesSet = vi.fn();
    const DogMaker = dogMaker({ afterPropertiesSet });
    const factory = factoryOf({ dog: { class: DogMaker, properties: { breed: 'pug' } } });
    expect(factory.getType('dog')).toBe(Dog);
    expect(DogMaker.built).toBe(1);
    expect(afterPropertiesSet).not.toHaveBeenCalled();
    expect(factory.getBean('&dog').breed).toBe('pug');
    expect(DogMaker.built).toBe(1);
    expect(afterPropertiesSet).toHaveBeenCalledOnce();
  });
});

describe('a product', () => {
  it.each([
    ['singleton', undefined, 1],
    ['singleton', true, 1],
    ['singleton', false, 3],
    ['prototype', true, 3],
    ['session', true, 3],
  ])(
    'of a %s factory whose isSingleton is %s is made and processed %i times',
    (scope, shared, count) => {
      const methods = shared === undefined ? {} : { isSingleton: () => shared };
      const factory = factoryOf({ dog: { class: dogMaker(methods), scope } });
      factory.registerScope('session', new MapScope());
      const processed = processedBy(factory);
      const dogs = [factory.getBean('dog'), factory.getBean('dog'), factory.getBean(Dog)];
      expect(new Set(dogs).size).toBe(count);
      expect(processed).toHaveLength(count);
    },
  );

  it('is cached as a processor has replaced it, until its factory is destroyed', async () => {
    const factory = factoryOf({ dog: { class: dogMaker() } });
    factory.addBeanPostProcessor({
      postProcessAfterInitialization: (bean) => (bean instanceof Dog ? new Box(bean) : undefined),
    });
    const box = factory.getBean('dog');
    expect(box).toBeInstanceOf(Box);
    expect(factory.getBean('dog')).toBe(box);
    await factory.destroySingleton('dog');
    expect(factory.getBean('dog')).not.toBe(box);
  });

  it('that is cached by a lookup from inside getObject wins', () => {
    const made = [];
    const getObject = () => {
      const dog = new Dog();
      if (made.push(dog) === 1) factory.getBean('dog');
      return dog;
    };
    const factory = factoryOf({ dog: { class: dogMaker({ getObject }) } });
    const processed = processedBy(factory);
    expect(factory.getBean('dog')).toBe(made[1]);
    expect(factory.getBean('dog')).toBe(made[1]);
    expect(processed).toHaveLength(1);
  });

  it('is not cached while its factory is in creation', () => {
    const factory = factoryOf({
      dog: { class: dogMaker(), properties: { owner: ref('owner') } },
      owner: { class: Box, inject: [ref('dog')] },
    });
    const dog = factory.getBean('dog');
    expect(factory.getBean('owner').args[0]).toBeInstanceOf(Dog);
    expect(factory.getBean('owner').args[0]).not.toBe(dog);
    expect(factory.getBean('dog')).toBe(dog);
  });

  it('is neither processed nor cached while another of its name is being processed', () => {
    const factory = factoryOf({ dog: { class: dogMaker() } });
    const nested = [];
    factory.addBeanPostProcessor({
      postProcessAfterInitialization: (it) =>
        void (it instanceof Dog && nested.push(factory.getBean('dog'))),
    });
    const dog = factory.getBean('dog');
    expect(nested).toHaveLength(1);
    expect(nested[0]).not.toBe(dog);
    expect(factory.getBean('dog')).toBe(dog);
  });

  it('that is not ready, or is null in a cycle, is reported as being in creation', () => {
    const unready = dogMaker({ getObject: thrower(new FactoryBeanNotInitializedError()) });
    const factory = factoryOf({
      unready: { class: unready },
      empty: { class: dogMaker({ getObject: () => null }), properties: { self: ref('empty') } },
    });
    for (const name of ['unready', 'empty']) {
      expect(thrownBy(() => factory.getBean(name), BeanCurrentlyInCreationError).beanName).toBe(
        name,
      );
    }
  });
});

describe("a product's type", () => {
  it('comes from the definition, with nothing built', () => {
    const [PET, DogMaker] = [token('Pet'), dogMaker()];
    const factory = new BeanFactory();
    factory.registerBean(PET, { name: 'dog', class: DogMaker });
    expect(factory.getBeanNamesForType(PET)).toEqual(['dog']);
    expect(factory.getType('dog')).toBe(PET);
    expect(DogMaker.built).toBe(0);
    expect(factory.getBean(PET)).toBeInstanceOf(Dog);
  });

  it('is asked for again after init, if the factory could not tell before', () => {
    const type = dogMaker({
      getObjectType() {
        return this.breed ? Dog : null;
      },
    });
    const factory = factoryOf({ dog: { class: type, properties: { breed: 'pug' } } });
    expect(factory.getBeanNamesForType(Dog)).toEqual(['dog']);
    expect(factory.getBean('&dog').made).toBe(0);
  });

  it.each([
    ['is null', {}],
    ['cannot be had, since the factory fails', { afterPropertiesSet: thrower(new Error('boom')) }],
  ])('is unknown, and ignored by autowiring, if it %s', (_, methods) => {
    const type = dogMaker({ getObjectType: () => null, ...methods });
    const factory = factoryOf({ dog: { class: type, lazy: true } });
    expect(factory.getType('dog')).toBeNull();
    expect(injected(factory, optional(Dog))).toBeUndefined();
  });
});

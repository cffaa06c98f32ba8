import {
  AsyncBeanError,
  BeanFactory,
  BeansError,
  inner,
  lazy,
  NoSuchBeanDefinitionError,
  optional,
  provider,
  ref,
} from '@vernal/beans';
import { describeClass } from '@vernal/core';
import { describe, expect, it, vi } from 'vitest';
import {
  Animal,
  Box,
  Cat,
  Dog,
  dogMaker,
  factoryOf,
  MapScope,
  thrower,
  thrownBy,
  tracing,
} from './support.js';

const turn = () => new Promise((resolve) => setImmediate(resolve));

/** Waits for longer than any bean here takes. */
async function quiet() {
  for (let count = 0; count < 5; count++) await turn();
}

const stateOf = (promise) =>
  Promise.race([
    promise.then(
      () => 'fulfilled',
      () => 'rejected',
    ),
    quiet().then(() => 'pending'),
  ]);

const resource = (closed, name) => ({ [Symbol.dispose]: () => void closed.push(name) });

const slowResource = (closed, name) => ({
  async [Symbol.asyncDispose]() {
    await turn();
    closed.push(name);
  },
});

const overriding = { allowBeanDefinitionOverriding: true };

describe('a link that is resolved later', () => {
  it('makes no dependsOn cycle with its holder', () => {
    const factory = factoryOf({
      scheduler: { inject: [provider(ref('job'))], factory: (jobs) => ({ jobs }) },
      job: { class: Box, scope: 'prototype', dependsOn: ['scheduler'] },
    });
    const { jobs } = factory.getBean('scheduler');
    expect(jobs.getObject()).not.toBe(jobs.getObject());
  });

  it.each([
    ['provider', provider, (link) => link.getObject()],
    ['lazy', lazy, (link) => link.args],
  ])('by %s leaves a bean to be disposed before its argument', async (_, descriptor, use) => {
    const { Traced, disposed } = tracing();
    const factory = factoryOf({
      pool: { class: Traced, inject: [descriptor(ref('orders'))] },
      orders: { class: Traced, inject: [ref('pool')] },
    });
    use(factory.getBean('pool').args[0]);
    await factory.destroySingletons();
    expect(disposed).toEqual(['orders', 'pool']);
  });

  it('has its holder disposed before what a prototype behind it needs', async () => {
    const { Traced, disposed } = tracing();
    const factory = factoryOf({
      scheduler: { class: Traced, inject: [lazy(ref('job'))] },
      job: { class: Box, scope: 'prototype', inject: [ref('pool')] },
      pool: { class: Traced },
    });
    expect(factory.getBean('scheduler').args[0].args).toHaveLength(1);
    await factory.destroySingletons();
    expect(disposed).toEqual(['scheduler', 'pool']);
  });

  it('loses no prototype that turned out to be async', async () => {
    const closed = [];
    const make = vi.fn(async () => resource(closed, 'job'));
    const factory = factoryOf({ job: { scope: 'prototype', factory: make } });
    const jobs = factory.resolveDependency(provider(ref('job')));
    thrownBy(() => jobs.getObject(), AsyncBeanError);
    await jobs.getObjectAsync();
    await quiet();
    expect(make).toHaveBeenCalledTimes(1 + closed.length);
  });
});

describe('a promise that a constructor starts', () => {
  it('is inside the creation, and so can close a cycle', async () => {
    class Cache {
      loaded = turn().then(() => factory.getBeanAsync('loader'));
      afterPropertiesSet() {
        return this.loaded;
      }
    }
    const factory = factoryOf({
      cache: { class: Cache },
      loader: { class: Box, inject: [ref('cache')] },
    });
    expect(await stateOf(factory.getBeanAsync('cache'))).toBe('fulfilled');
  });
});

describe('disposal', () => {
  it.each(['destroySingleton', 'removeBeanDefinition'])(
    'that %s began ends before that of its dependencies',
    async (method) => {
      const closed = [];
      const factory = factoryOf({
        pool: { factory: () => resource(closed, 'pool') },
        orders: { inject: [ref('pool')], factory: () => slowResource(closed, 'orders') },
      });
      factory.getBean('orders');
      void factory[method]('orders');
      await factory.destroySingletons();
      expect(closed).toEqual(['orders', 'pool']);
    },
  );

  it('of a dependency waits for that of a holder which began first', async () => {
    const closed = [];
    const factory = factoryOf({
      pool: { factory: () => resource(closed, 'pool') },
      orders: { inject: [ref('pool')], factory: () => slowResource(closed, 'orders') },
    });
    factory.getBean('orders');
    await Promise.all([factory.destroySingleton('orders'), factory.destroySingleton('pool')]);
    expect(closed).toEqual(['orders', 'pool']);
  });

  it('keeps a holder that waits for another argument from being built', async () => {
    const make = vi.fn(() => ({}));
    const factory = factoryOf({
      pool: { class: Box },
      cache: { factory: () => turn().then(() => ({})) },
      orders: { inject: [ref('pool'), ref('cache')], factory: make },
    });
    await Promise.allSettled([factory.getBeanAsync('orders'), factory.destroySingleton('pool')]);
    expect(make).not.toHaveBeenCalled();
  });

  it('of all waits for a bean whose definition was removed in flight', async () => {
    const closed = [];
    const factory = factoryOf({
      pool: { factory: () => resource(closed, 'pool') },
      orders: {
        inject: [ref('pool')],
        factory: () => turn().then(() => resource(closed, 'orders')),
      },
    });
    void Promise.allSettled([factory.getBeanAsync('orders')]);
    factory.removeBeanDefinition('orders');
    await factory.destroySingletons();
    expect(closed).toEqual(['orders', 'pool']);
  });

  it('hides the singleton from beans that are made meanwhile', async () => {
    const factory = factoryOf({
      pool: { factory: () => slowResource([], 'pool') },
      orders: { class: Box, inject: [ref('pool')] },
    });
    factory.getBean('pool');
    await Promise.all([factory.destroySingleton('pool'), factory.getBeanAsync('orders')]);
    expect(factory.getBean('orders').args[0]).toBe(factory.getBean('pool'));
  });

  it('reaches a holder that is still being made', async () => {
    const factory = factoryOf({
      pool: { class: Box },
      orders: { inject: [ref('pool')], factory: (pool) => turn().then(() => ({ pool })) },
    });
    await Promise.allSettled([factory.getBeanAsync('orders'), factory.destroySingleton('pool')]);
    expect((await factory.getBeanAsync('orders')).pool).toBe(factory.getBean('pool'));
  });

  it('ends though a disposer waits, and then destroys the singletons', async () => {
    const stop = () => turn().then(() => factory.destroySingletons());
    const factory = factoryOf({ server: { factory: () => ({ stop }), destroyMethod: 'stop' } });
    factory.getBean('server');
    expect(await stateOf(factory.destroySingletons())).toBe('fulfilled');
  });

  it('under a second name comes after the holders of the first', async () => {
    const closed = [];
    const factory = factoryOf({
      pool: { factory: () => ({ end: () => void closed.push('pool') }) },
      orders: { inject: [ref('pool')], factory: () => resource(closed, 'orders') },
      database: { inject: [ref('pool')], factory: (pool) => pool, destroyMethod: 'end' },
    });
    await factory.preInstantiateSingletons();
    await factory.destroySingletons();
    expect(closed).toEqual(['orders', 'pool']);
  });

  it('follows a fault in the second of two init methods', () => {
    const { Traced, disposed } = tracing();
    Traced.prototype.warm = thrower(new Error('cold'));
    const factory = factoryOf({ pool: { class: Traced, initMethod: 'warm' } });
    expect(() => factory.getBean('pool')).toThrow('cold');
    expect(disposed).toEqual(['pool']);
  });

  it('reaches a FactoryBean that a factory gave only for its type', async () => {
    const dispose = vi.fn();
    const DogMaker = dogMaker({ [Symbol.dispose]: dispose });
    const factory = new BeanFactory();
    factory.registerBean(DogMaker, { lazy: true, factory: () => new DogMaker() });
    expect(factory.getBeanNamesForType(Dog)).toEqual(['dogMaker']);
    await factory.destroySingletons();
    expect(dispose).toHaveBeenCalledTimes(1);
  });

  it('of an async bean is left with the custom scope that it was asked for in', async () => {
    const closed = [];
    const [first, second] = [new MapScope(), new MapScope()];
    let current = first;
    const factory = factoryOf({
      cart: { scope: 'session', factory: async () => resource(closed, 'cart') },
    });
    factory.registerScope('session', {
      get: (name, create) => current.get(name, create),
      remove: (name) => current.remove(name),
      registerDestructionCallback: (name, end) => current.registerDestructionCallback(name, end),
    });
    const cart = factory.getBeanAsync('cart');
    current = second;
    await cart;
    await first.end();
    expect(closed).toEqual(['cart']);
  });
});

describe('a singleton in flight', () => {
  const slowDog = { factory: () => turn().then(() => new Dog()) };

  it('gives way to a definition that replaces its own', async () => {
    const factory = factoryOf({ pet: slowDog }, overriding);
    const first = factory.getBeanAsync('pet');
    factory.registerBeanDefinition('pet', { class: Cat });
    await Promise.allSettled([first]);
    expect(factory.getBean('pet')).toBeInstanceOf(Cat);
  });

  it('is not found once its definition has been removed', async () => {
    const factory = factoryOf({ pet: slowDog });
    const first = factory.getBeanAsync('pet');
    factory.removeBeanDefinition('pet');
    expect(factory.getBeanNamesForType(Dog)).toEqual([]);
    await Promise.allSettled([first]);
    expect(factory.getBeanNamesForType(Dog)).toEqual([]);
  });

  it('keeps its name from a caller outside', async () => {
    const factory = factoryOf({ pet: slowDog });
    const first = factory.getBeanAsync('pet');
    expect(() => factory.registerSingleton('pet', new Cat())).toThrow(BeansError);
    expect(await first).toBe(factory.getBean('pet'));
  });

  it('is not shown through a FactoryBean that a search built', async () => {
    class Kennel {
      isOpen = false;
      async afterPropertiesSet() {
        await turn();
        this.isOpen = true;
      }
    }
    class Breeder extends dogMaker() {
      constructor(kennel) {
        super();
        this.kennel = kennel;
      }
    }
    const factory = factoryOf({
      kennel: { class: Kennel, properties: { cat: optional(Cat) } },
      dog: { class: Breeder, inject: [ref('kennel')] },
    });
    void factory.getBeanAsync('kennel');
    expect((await factory.getBeanAsync('&dog')).kennel.isOpen).toBe(true);
  });
});

describe('what was worked out earlier', () => {
  it('is dropped with an alias', () => {
    const factory = factoryOf({ dog: { class: Dog } });
    factory.registerAlias('dog', 'pet');
    factory.getBean('pet');
    factory.getBean('pet');
    factory.registerAlias('pet', 'pet');
    thrownBy(() => factory.getBean('pet'), NoSuchBeanDefinitionError);
  });

  it('is dropped with the singleton of a definition that was edited', async () => {
    const factory = factoryOf({ pet: { class: Dog } });
    factory.getBean('pet');
    factory.updateBeanDefinition('pet', () => ({ class: Cat }));
    await factory.destroySingleton('pet');
    expect(factory.getBean('pet')).toBeInstanceOf(Cat);
  });

  it('lets no null prototype through a lookup by type', () => {
    let next = new Dog();
    const factory = new BeanFactory();
    factory.registerBean(Dog, { scope: 'prototype', factory: () => next });
    for (let count = 0; count < 3; count++) factory.getBean(Dog);
    next = null;
    thrownBy(() => factory.getBean(Dog), NoSuchBeanDefinitionError);
  });

  it('hides no product whose factory was unfinished at the time', async () => {
    const products = [Dog, Cat, Box];
    const factory = new BeanFactory();
    for (const [at, Product] of products.entries()) {
      factory.registerBeanDefinition(`maker${at}`, {
        class: dogMaker({ getObject: () => new Product(), getObjectType: () => Product }),
        inject: at > 0 ? [products[at - 1]] : [],
      });
    }
    factory.freezeConfiguration();
    await factory.preInstantiateSingletons();
    expect(factory.getBean(Box)).toBeInstanceOf(Box);
  });
});

describe('as in Spring', () => {
  it('an inner bean may depend on its owner', () => {
    const value = inner({ class: Dog, dependsOn: ['box'] });
    const factory = factoryOf({ box: { class: Box, properties: { value } } });
    expect(factory.getBean('box').value).toBeInstanceOf(Dog);
  });

  it('start-up follows an alias that has taken a defined name', async () => {
    const { Traced, started } = tracing();
    const factory = factoryOf(
      { hidden: { class: Traced }, shown: { class: Traced, lazy: true } },
      overriding,
    );
    factory.registerAlias('shown', 'hidden');
    await factory.preInstantiateSingletons();
    expect(started).toEqual(['shown']);
  });

  it('arguments send a request for an existing singleton through dependsOn', () => {
    const { Traced, started } = tracing();
    const factory = factoryOf({
      box: { class: Box, dependsOn: ['job'] },
      job: { class: Traced, scope: 'prototype' },
    });
    factory.getBean('box');
    factory.getBean('box', { args: [1] });
    expect(started).toEqual(['job', 'job']);
  });

  it('a lookup by type passes from a null product to the parent', () => {
    const parent = factoryOf({ rex: { class: Dog } });
    const child = factoryOf({ none: { class: dogMaker({ getObject: () => null }) } }, { parent });
    expect(child.getBean(Dog)).toBe(parent.getBean('rex'));
  });

  it('a list with no elements is autowired with a bean that is itself a list', () => {
    class Zoo {}
    describeClass(Zoo, { properties: { animals: [Animal] } });
    const animals = [new Dog()];
    const factory = factoryOf({ zoo: { class: Zoo, autowire: 'byType' } });
    factory.registerSingleton('herd', animals);
    expect(factory.getBean('zoo').animals).toEqual(animals);
  });
});

describe('a factory that turns out to give a FactoryBean', () => {
  it.each([1, 2])('has no product made at a start-up of concurrency %i', async (concurrency) => {
    const maker = new (dogMaker())();
    const factory = factoryOf({ dog: { factory: () => maker } }, { concurrency });
    await factory.preInstantiateSingletons();
    expect(maker.made).toBe(0);
    expect(factory.getBean('dog')).toBeInstanceOf(Dog);
  });
});

describe("a prototype's inner beans", () => {
  function withInnerBeans(afterPropertiesSet) {
    const closed = [];
    const resource = (name, inject = []) =>
      inner({ inject, factory: () => ({ [Symbol.asyncDispose]: async () => closed.push(name) }) });
    const factory = factoryOf({
      report: {
        scope: 'prototype',
        inject: [resource('file', [resource('disk')]), resource('socket')],
        factory: () => ({ afterPropertiesSet, [Symbol.dispose]: () => closed.push('report') }),
      },
    });
    return { factory, closed };
  }

  it.each([0, 3])('are disposed after it if it fails, with %i made before', async (sound) => {
    let count = 0;
    const { factory, closed } = withInnerBeans(() => {
      if (count++ === sound) throw new Error('broken');
    });
    for (let made = 0; made < sound; made++) factory.getBean('report');
    await expect(factory.getBeanAsync('report')).rejects.toMatchObject({ code: 'INIT_FAILED' });
    await factory.destroySingletons();
    expect(closed).toEqual(['report', 'socket', 'file', 'disk']);
  });
});

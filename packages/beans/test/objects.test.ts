import {
  all,
  AsyncBeanError,
  BeanFactory,
  BeansError,
  BeanWrapper,
  inner,
  InvalidPropertyError,
  mapOf,
  NoSuchBeanDefinitionError,
  optional,
  provider,
  ref,
} from '@vernal/beans';
import { token } from '@vernal/core';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';
import {
  Box,
  catchAll,
  Dog,
  dogMaker,
  factoryOf,
  injected,
  MapScope,
  recordingProcessor,
  rejectionOf,
  thrownBy,
} from './support.js';

const IT = token('It');

function thenable(calls) {
  return { then: (resolve) => (calls.push('then'), resolve('unwrapped')) };
}

/** `expect` would look into the bean, so identity is compared here. */
const expectSame = (got, bean, route) => expect(Object.is(got, bean), route).toBe(true);

describe.each([
  ['0', () => 0],
  ['empty text', () => ''],
  ['false', () => false],
  ['NaN', () => NaN],
  ['a bigint', () => 0n],
  ['a symbol', () => Symbol('bean')],
  ['an array', () => [1]],
  ['a frozen object', () => Object.freeze({})],
  ['an object with no prototype', () => Object.create(null)],
  ['a function', (calls) => () => calls.push('called')],
  ['a class', () => Dog],
  ['a thenable', thenable],
  ['a catch-all proxy', catchAll],
  ['a catch-all proxy of a function', (calls) => catchAll(calls, () => {})],
])('%s is a bean like any other', (_, make) => {
  const define = (settings) => (factory, bean) => factory.registerBean(IT, settings(bean));

  it.each([
    ['a registered singleton', (factory, bean) => factory.registerSingleton(IT, bean)],
    ['a singleton', define((bean) => ({ factory: () => bean }))],
    ['a prototype', define((bean) => ({ factory: () => bean, scope: 'prototype' }))],
    ['a scoped bean', define((bean) => ({ factory: () => bean, scope: 'session' }))],
    [
      'a product',
      define((bean) => ({
        name: 'it',
        class: dogMaker({ getObject: () => bean, getObjectType: () => IT }),
      })),
    ],
    [
      "a processor's replacement",
      (factory, bean) => {
        factory.registerBean(IT, { name: 'it', class: Dog });
        factory.addBeanPostProcessor({
          postProcessAfterInitialization: (_, name) => (name === 'it' ? bean : undefined),
        });
      },
    ],
  ])('as %s', async (_, register) => {
    const calls = [];
    const bean = make(calls);
    const [factory, session] = [new BeanFactory(), new MapScope()];
    factory.registerScope('session', session);
    factory.addBeanPostProcessor(recordingProcessor([]));
    register(factory, bean);
    factory.registerBean(Box, {
      inject: [IT, inner({ factory: () => bean })],
      properties: { value: ref('it') },
    });
    await factory.preInstantiateSingletons();
    const routes = {
      name: factory.getBean('it'),
      key: factory.getBean(IT),
      again: factory.getBean(IT),
      typed: factory.getBean('it', IT),
      child: new BeanFactory({ parent: factory }).getBean(IT),
      search: factory.getBeansOfType(IT).get('it'),
      argument: factory.getBean(Box).args[0],
      inner: factory.getBean(Box).args[1],
      property: factory.getBean(Box).value,
      optional: injected(factory, optional(IT)),
      all: injected(factory, all(IT))[0],
      mapOf: injected(factory, mapOf(IT)).get('it'),
      provider: injected(factory, provider(IT)).getIfAvailable(),
    };
    for (const route in routes) expectSame(routes[route], bean, route);
    await session.end();
    await factory.destroySingletons();
    expect(calls).toEqual([]);
  });
});

describe('a falsy bean', () => {
  it.each([0, '', false, NaN])('%o is made once, also by an async factory', async (bean) => {
    const make = vi.fn(async () => bean);
    const factory = factoryOf({ it: { factory: make } });
    expect([await factory.getBeanAsync('it'), factory.getBean('it')]).toEqual([bean, bean]);
    expect(factory.containsSingleton('it')).toBe(true);
    expect(make).toHaveBeenCalledOnce();
  });
});

describe('callbacks', () => {
  it("are found among an object's own and inherited properties, whatever its kind", async () => {
    const log = [];
    const methods = (name) => ({
      afterPropertiesSet: () => log.push(`init ${name}`),
      [Symbol.dispose]: () => log.push(`dispose ${name}`),
    });
    const beans = {
      frozen: Object.freeze(methods('frozen')),
      bare: Object.assign(Object.create(null), methods('bare')),
      heir: Object.create(methods('heir')),
      fn: Object.assign(() => {}, methods('fn')),
      proxied: new Proxy(methods('proxied'), {}),
    };
    const factory = new BeanFactory();
    const names = Object.keys(beans);
    for (const name of names) factory.registerBean(IT, { name, factory: () => beans[name] });
    await factory.preInstantiateSingletons();
    await factory.destroySingletons();
    expect(log).toEqual([
      ...names.map((it) => `init ${it}`),
      ...names.toReversed().map((it) => `dispose ${it}`),
    ]);
  });

  it('are judged for each instance, when only some of a class have them', () => {
    const afterPropertiesSet = vi.fn();
    let count = 0;
    const make = () => Object.assign(new Dog(), ++count % 3 === 0 && { afterPropertiesSet });
    const factory = factoryOf({ dog: { factory: make, scope: 'prototype' } });
    for (let round = 0; round < 6; round++) factory.getBean('dog');
    expect(afterPropertiesSet).toHaveBeenCalledTimes(2);
  });

  it('are not properties that merely have their names', async () => {
    const data = {
      afterPropertiesSet: true,
      setBeanName: 'x',
      getObject: 1,
      getObjectType: 2,
      close: 3,
    };
    const factory = factoryOf({ it: { factory: () => data, destroyMethod: '(inferred)' } });
    expect(factory.getBean('it')).toBe(data);
    await factory.destroySingletons();
  });

  it('do not make a FactoryBean of a storage client, nor ask a shop for its order', () => {
    const [getObject, getOrder] = [vi.fn(), vi.fn()];
    class Client {}
    Object.assign(Client.prototype, { getObject, getOrder });
    const factory = factoryOf({ a: { class: Client, order: 2 }, b: { class: Client, order: 1 } });
    const [b, a] = injected(factory, all(Client));
    expect(factory.isFactoryBean('a')).toBe(false);
    expect(a).toBe(factory.getBean('a'));
    expect(b).toBe(factory.getBean('b'));
    expect([getObject.mock.calls, getOrder.mock.calls]).toEqual([[], []]);
  });

  it('of a catch-all proxy are called if the definition names them, and are never inferred', async () => {
    const calls = [];
    const factory = factoryOf({
      named: { factory: () => catchAll(calls), initMethod: 'connect', destroyMethod: 'end' },
      inferred: { factory: () => catchAll(calls), destroyMethod: '(inferred)' },
    });
    await factory.preInstantiateSingletons();
    await factory.destroySingletons();
    expect(calls).toEqual(['connect', 'end']);
  });
});

describe('a frozen bean', () => {
  it('refuses a property with a clear error', () => {
    for (const path of ['size', 'added', 'list[0]']) {
      const make = () => Object.freeze({ size: 1, list: Object.freeze([1]) });
      const factory = factoryOf({ it: { factory: make, properties: { [path]: 2 } } });
      expect(thrownBy(() => factory.getBean('it'), InvalidPropertyError).message).toContain(path);
    }
  });
});

describe('a thenable', () => {
  it('travels through async creation unopened, but getBeanAsync cannot hand it over', async () => {
    const calls = [];
    const query = Object.assign(thenable(calls), { afterPropertiesSet: async () => {} });
    const factory = factoryOf({
      slow: { factory: async () => 1 },
      query: { inject: [ref('slow')], factory: () => query },
      box: { class: Box, inject: [ref('query')] },
    });
    expect((await factory.getBeanAsync('box')).args[0]).toBe(query);
    const error = await factory.getBeanAsync('query').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BeansError);
    expect(error.message).toMatch(/'query'[^]*then/);
    await expect(injected(factory, provider(ref('query'))).getObjectAsync()).rejects.toThrow(
      BeansError,
    );
    expect(calls).toEqual([]);
  });
});

describe('a native promise', () => {
  it.each([
    ['of another realm', (bean) => runInNewContext('Promise.resolve(bean)', { bean })],
    ['of a subclass', (bean) => class extends Promise {}.resolve(bean)],
  ])('%s is awaited', async (_, promise) => {
    const dog = new Dog();
    const factory = factoryOf({
      made: { factory: () => promise(dog) },
      product: { class: dogMaker({ getObject: () => promise(dog) }) },
    });
    for (const name of ['made', 'product']) {
      thrownBy(() => factory.getBean(name), AsyncBeanError);
      await factory.getBeanAsync(name);
      expect(factory.getBean(name)).toBe(dog);
    }
  });

  it('is not an object that only claims to be one', () => {
    const calls = [];
    const fake = { ...thenable(calls), [Symbol.toStringTag]: 'Promise' };
    expect(factoryOf({ it: { factory: () => fake } }).getBean('it')).toBe(fake);
    expect(calls).toEqual([]);
  });

  it('that gives undefined is an error, as from any factory', async () => {
    const factory = factoryOf({ it: { factory: async () => {} } });
    await expect(factory.getBeanAsync('it')).rejects.toThrow(/undefined/);
  });
});

describe.each([
  '__proto__',
  'constructor',
  'toString',
  'then',
  'a.b[0]',
  'a#1',
  'a&b',
  ' a b ',
  '${x}',
  '\'"`\n\\',
  '名字😀',
  '0',
])('the text %j', (name) => {
  it('is a name like any other, of a bean, an alias, a scope or a parent', async () => {
    const factory = new BeanFactory();
    expect(factory.containsBean(name)).toBe(false);
    thrownBy(() => factory.getBean(name), NoSuchBeanDefinitionError);
    factory.registerScope(name, new MapScope());
    factory.registerBean(Dog, { name, scope: name });
    factory.registerBeanDefinition('child', {
      parent: name,
      class: Box,
      scope: 'prototype',
      inject: [ref(name)],
    });
    const dog = await factory.getBeanAsync(name);
    for (let round = 0; round < 3; round++) expect(factory.getBean('child').args[0]).toBe(dog);
    expect([...injected(factory, mapOf(Dog)).keys()]).toEqual([name]);

    const aliased = factoryOf({ dog: { class: Dog } });
    aliased.registerAlias('dog', name);
    expect(aliased.getBean(name)).toBe(aliased.getBean('dog'));
  });
});

describe('a property path', () => {
  class Holder {
    nested = {};
    list = [];
    map = new Map();
    type = Dog;
    method() {}
  }
  const prototypes = [
    Object.prototype,
    Array.prototype,
    Function.prototype,
    Holder.prototype,
    Dog.prototype,
  ];
  const shared = [
    ...prototypes,
    Object,
    Holder,
    Holder.prototype.method,
    Object.prototype.toString,
  ];

  it.each([
    '__proto__',
    '__proto__.leak',
    'constructor.leak',
    'constructor.prototype.leak',
    'nested.__proto__.leak',
    'nested[__proto__].leak',
    "nested['__proto__'][leak]",
    'nested[constructor][prototype][leak]',
    'nested.toString.leak',
    'list.__proto__.leak',
    'list[__proto__][leak]',
    'type.prototype.leak',
    'type[prototype][leak]',
    'method.leak',
  ])('%s reaches no prototype, nor anything that is on one', (path) => {
    const holder = new Holder();
    const factory = factoryOf({
      it: { factory: () => holder, properties: { [path]: { leak: true } } },
    });
    thrownBy(() => factory.getBean('it'), InvalidPropertyError);
    thrownBy(() => new BeanWrapper(holder).setPropertyValue(path, {}), InvalidPropertyError);
    thrownBy(() => new BeanWrapper(holder).getPropertyValue(path), InvalidPropertyError);
    expect(Object.getPrototypeOf(holder)).toBe(Holder.prototype);
    expect(shared.filter((it) => 'leak' in it)).toEqual([]);
  });

  it.each(['__proto__', 'constructor', 'prototype', 'toString', 'a.b'])(
    'may have %s as a key, which is data',
    (key) => {
      const entry = { leak: true };
      const properties = { [`map[${key}]`]: entry, [`nested[${key}]`]: entry };
      const { map, nested } = factoryOf({ it: { class: Holder, properties } }).getBean('it');
      expect([...map]).toEqual([[key, entry]]);
      expect(Object.entries(nested)).toEqual([[key, entry]]);
      expect(Object.getPrototypeOf(nested)).toBe(Object.prototype);
    },
  );

  it('cannot come in through the merging of parsed definitions', () => {
    const properties = JSON.parse('{ "__proto__": { "leak": true } }');
    const factory = factoryOf({
      base: { class: Holder, properties: {} },
      it: { parent: 'base', properties },
    });
    thrownBy(() => factory.getBean('it'), InvalidPropertyError);
  });
});

describe('a second copy', () => {
  const HINT = /same name, different identity/i;

  it('of a class or a token is told from the first, in a lookup and in an injection', async () => {
    const factory = factoryOf({ dog: { class: Dog }, it: { class: Box, provides: [IT] } });
    for (const twin of [class Dog {}, token('It')]) {
      expect(thrownBy(() => factory.getBean(twin), NoSuchBeanDefinitionError).message).toMatch(
        HINT,
      );
      expect(
        (await rejectionOf(factory.getBeanAsync(twin), NoSuchBeanDefinitionError)).message,
      ).toMatch(HINT);
      expect(() => injected(factory, twin)).toThrow(HINT);
      expect(() => injected(new BeanFactory({ parent: factory }), twin)).toThrow(HINT);
    }
    expect(() => factory.getBean('dog', class Dog {})).toThrow(HINT);
  });

  it('of the package is told from the first, by its tokens, descriptors and factories', async () => {
    vi.resetModules();
    const [core, beans] = [await import('@vernal/core'), await import('@vernal/beans')];
    expect(beans.BeanFactory).not.toBe(BeanFactory);
    const factory = factoryOf({ dog: { class: Dog } });
    const uses = {
      lookup: () => factory.getBean(core.token('It')),
      key: () => factory.registerBean(core.token('It'), { class: Box }),
      token: () => injected(factory, core.token('It')),
      inDescriptor: () => all(core.token('It')),
      descriptor: () => injected(factory, beans.ref('dog')),
      factoryKey: () => injected(factory, beans.BeanFactory),
      parent: () => new BeanFactory({ parent: new beans.BeanFactory() }),
    };
    for (const [name, use] of Object.entries(uses)) expect.soft(use, name).toThrow(HINT);
  });
});

import {
  BeanDefinitionValidationError,
  BeanFactory,
  InitDestroyAnnotationBeanPostProcessor,
  inner,
  PostConstruct,
  PreDestroy,
  ref,
} from '@vernal/beans';
import { describeClass } from '@vernal/core';
import { describe, expect, it, vi } from 'vitest';
import {
  Box,
  factoryOf,
  MapScope,
  rejectionOf,
  signature,
  thrower,
  thrownBy,
  tracing,
} from './support.js';

/** A class whose methods of these names note their calls. */
function noting(log, ...methods) {
  class Subject {}
  for (const name of methods) Subject.prototype[name] = () => void log.push(name);
  return Subject;
}

/** The methods that are called when a bean that has them is made and destroyed. */
async function callsOf(methods, settings = {}) {
  const log = [];
  const factory = factoryOf({ it: { class: noting(log, ...methods), ...settings } });
  factory.getBean('it');
  await factory.destroySingletons();
  return log;
}

describe('initialization', () => {
  it('runs aware callbacks, before hooks, afterPropertiesSet, the init method, then after hooks', () => {
    const log = [];
    const methods = [
      'setBeanName',
      'setClassResolver',
      'setBeanFactory',
      'afterPropertiesSet',
      'open',
    ];
    class Subject extends noting(log, ...methods) {
      @PostConstruct() warm() {
        log.push('warm');
      }
    }
    const factory = factoryOf({ it: { class: Subject, initMethod: 'open' } });
    factory.addBeanPostProcessor({
      postProcessBeforeInitialization: () => void log.push('before'),
      postProcessAfterInitialization: () => void log.push('after'),
    });
    factory.addBeanPostProcessor(new InitDestroyAnnotationBeanPostProcessor());
    factory.getBean('it');
    expect(log).toEqual([...methods.slice(0, 3), 'before', 'warm', ...methods.slice(3), 'after']);
  });

  it('gives the aware callbacks the name, the class resolver and the factory', () => {
    const bean = { setBeanName: vi.fn(), setClassResolver: vi.fn(), setBeanFactory: vi.fn() };
    const factory = factoryOf({ it: { factory: () => bean } });
    factory.registerAlias('it', 'alias');
    new BeanFactory({ parent: factory }).getBean('alias');
    expect(bean.setBeanName.mock.calls).toEqual([['it']]);
    expect(bean.setClassResolver.mock.calls[0][0]).toBe(factory.classResolver);
    expect(bean.setBeanFactory.mock.calls[0][0]).toBe(factory);
  });

  it("runs on the before hooks' result", () => {
    const [raw, replaced] = [[], []];
    const methods = ['afterPropertiesSet', 'open'];
    const factory = factoryOf({ it: { class: noting(raw, ...methods), initMethod: 'open' } });
    factory.addBeanPostProcessor({
      postProcessBeforeInitialization: () => new (noting(replaced, ...methods))(),
    });
    factory.getBean('it');
    expect([raw, replaced]).toEqual([[], methods]);
  });

  it('and destruction run a method once, however many ways it is named', async () => {
    const both = ['afterPropertiesSet', Symbol.dispose];
    expect(await callsOf(both, { initMethod: both[0], destroyMethod: both[1] })).toEqual(both);

    const close = vi.fn();
    const factory = factoryOf({
      it: { factory: () => ({ close, [Symbol.dispose]: close }), destroyMethod: 'close' },
    });
    factory.getBean('it');
    await factory.destroySingletons();
    expect(close).toHaveBeenCalledOnce();
  });

  it.each([
    ['initMethod', 'enforceInitMethod'],
    ['destroyMethod', 'enforceDestroyMethod'],
  ])(
    'fails for a missing %s, with a near name, unless it is not enforced',
    async (method, enforce) => {
      const factory = factoryOf({ it: { class: noting([], 'flush'), [method]: 'flsuh' } });
      const { message } = thrownBy(() => factory.getBean('it'), BeanDefinitionValidationError);
      expect(message).toMatch(/flsuh[^]*Did you mean 'flush'/);
      expect(await callsOf(['flush'], { [method]: 'flsuh', [enforce]: false })).toEqual([]);
    },
  );
});

describe('the destruction of a bean', () => {
  it('runs hooks that require it, its dispose symbol, then its method, all on the raw instance', async () => {
    const log = [];
    class Subject extends noting(log, Symbol.dispose, 'end') {
      @PreDestroy() flush() {
        log.push('flush');
      }
    }
    const factory = factoryOf({ it: { class: Subject, destroyMethod: 'end' } });
    const hook = (mark) => (bean, name) => void log.push([mark, bean.constructor, name]);
    factory.addBeanPostProcessor({ postProcessBeforeDestruction: hook('required') });
    factory.addBeanPostProcessor({
      postProcessBeforeDestruction: hook('spared'),
      requiresDestruction: () => false,
    });
    factory.addBeanPostProcessor(new InitDestroyAnnotationBeanPostProcessor());
    factory.addBeanPostProcessor({
      postProcessAfterInitialization: () => ({ end: thrower(new Error('wrapper')) }),
    });
    factory.getBean('it');
    await factory.destroySingletons();
    expect(log).toEqual([['required', Subject, 'it'], 'flush', Symbol.dispose, 'end']);
  });

  const inferred = { destroyMethod: '(inferred)' };
  it.each([
    [
      'prefers asyncDispose to dispose',
      [Symbol.dispose, Symbol.asyncDispose],
      {},
      [Symbol.asyncDispose],
    ],
    ['calls no method that is not named', ['destroy', 'close', 'shutdown', 'dispose'], {}, []],
    ['calls destroy if it is named', ['destroy'], { destroyMethod: 'destroy' }, ['destroy']],
    ['infers close before shutdown', ['shutdown', 'close'], inferred, ['close']],
    ['infers shutdown', ['shutdown', 'destroy'], inferred, ['shutdown']],
    ['infers nothing if there is neither', ['destroy'], inferred, []],
    [
      'infers nothing beside a dispose symbol',
      ['close', Symbol.dispose],
      inferred,
      [Symbol.dispose],
    ],
    [
      'can be turned off',
      ['close', Symbol.dispose, Symbol.asyncDispose],
      { destroyMethod: false },
      [],
    ],
  ])('%s', async (_, methods, settings, expected) => {
    expect(await callsOf(methods, settings)).toEqual(expected);
  });

  it('gives true to a method declared with one boolean, and refuses other parameters', async () => {
    const end = vi.fn();
    function ending(parameters) {
      const type = describeClass(class {}, { methods: { end: signature(parameters) } });
      type.prototype.end = end;
      return { class: type, destroyMethod: 'end' };
    }
    const factory = factoryOf({
      none: ending({}),
      flag: ending({ force: Boolean }),
      text: ending({ why: String }),
      two: ending({ force: Boolean, now: Boolean }),
    });
    for (const name of ['none', 'flag']) factory.getBean(name);
    for (const name of ['text', 'two'])
      thrownBy(() => factory.getBean(name), BeanDefinitionValidationError);
    await factory.destroySingletons();
    expect(end.mock.calls).toEqual([[true], []]);
  });

  it('is up to the factory for a singleton, to its scope for a scoped bean, and to nobody for a prototype', async () => {
    const { Traced, disposed } = tracing();
    const [factory, session] = [new BeanFactory(), new MapScope()];
    factory.registerScope('session', session);
    for (const scope of ['singleton', 'session', 'prototype']) {
      factory.registerBean(Traced, { name: scope, scope });
      factory.getBean(scope);
    }
    await factory.destroySingletons();
    expect(disposed).toEqual(['singleton']);
    await session.end();
    expect(disposed).toEqual(['singleton', 'session']);
  });

  it('can be asked for with destroyBean, given the proxy that a processor made', async () => {
    const { Traced, disposed } = tracing();
    const factory = factoryOf({ it: { class: Traced, scope: 'prototype' } });
    factory.addBeanPostProcessor({ postProcessAfterInitialization: (bean) => new Proxy(bean, {}) });
    await factory.destroyBean('it', factory.getBean('it'));
    expect(disposed).toEqual(['it']);
  });

  it('happens again to an object that a factory gives again after its destruction', async () => {
    const pool = { afterPropertiesSet: vi.fn(), [Symbol.dispose]: vi.fn() };
    const factory = factoryOf({ pool: { factory: () => pool } });
    for (let round = 0; round < 2; round++) {
      factory.getBean('pool');
      await factory.destroySingletons();
    }
    expect(pool[Symbol.dispose]).toHaveBeenCalledTimes(2);
  });

  it('can be asked for with destroyBean, for a prototype', async () => {
    const log = [];
    const factory = factoryOf({
      it: { class: noting(log, Symbol.dispose, 'end'), scope: 'prototype', destroyMethod: 'end' },
    });
    factory.addBeanPostProcessor({ postProcessBeforeDestruction: () => void log.push('hook') });
    await factory.destroyBean('it', factory.getBean('it'));
    expect(log).toEqual(['hook', Symbol.dispose, 'end']);
  });

  it('happens once, whatever names the object has', async () => {
    const shared = { [Symbol.dispose]: vi.fn(), end: vi.fn() };
    const factory = factoryOf({
      one: { factory: () => shared, destroyMethod: 'end' },
      two: { inject: [ref('one')], factory: (it) => it, destroyMethod: 'end' },
    });
    await factory.preInstantiateSingletons();
    await factory.destroySingletons();
    await factory.destroySingletons();
    expect(shared[Symbol.dispose]).toHaveBeenCalledOnce();
    expect(shared.end).toHaveBeenCalledOnce();
  });

  it("is left to the parent for a parent's bean that a child's factory hands on", async () => {
    const { Traced, disposed } = tracing();
    const parent = factoryOf({ db: { class: Traced } });
    const child = factoryOf({ db2: { inject: [ref('db')], factory: (it) => it } }, { parent });
    child.getBean('db2');
    await child.destroySingletons();
    expect(disposed).toHaveLength(0);
    await parent.destroySingletons();
    expect(disposed).toHaveLength(1);
  });

  it('never happens to a registered singleton, even when a factory hands it on', async () => {
    const { Traced, started, disposed } = tracing();
    const factory = factoryOf({
      again: { inject: [ref('given')], factory: (it) => it, lazy: true },
    });
    factory.registerSingleton('given', new Traced());
    factory.getBean('given');
    expect(started).toEqual([]);
    factory.getBean('again');
    await factory.destroySingletons();
    expect(disposed).toEqual([]);
  });
});

describe('the destruction of singletons', () => {
  function family() {
    const { Traced, disposed } = tracing();
    const factory = factoryOf({
      web: {
        class: Traced,
        inject: [ref('db'), inner({ class: Traced, properties: { value: 'inner' } })],
      },
      cache: { class: Traced },
      db: { class: Traced },
      mail: { class: Traced },
    });
    return { factory, disposed, Traced };
  }

  it('goes in reverse order of completion, with inner beans after their owner', async () => {
    const { factory, disposed } = family();
    for (const name of ['mail', 'web', 'cache']) factory.getBean(name);
    await factory.destroySingletons();
    expect(disposed).toEqual(['cache', 'web', 'inner', 'db', 'mail']);
    expect(factory.getSingletonNames()).toEqual([]);
  });

  it('can be done for one bean and its dependents, which are then made anew', async () => {
    const { factory, disposed } = family();
    await factory.preInstantiateSingletons();
    const web = factory.getBean('web');
    await factory.destroySingleton('db');
    expect(disposed).toEqual(['web', 'inner', 'db']);
    expect(factory.getSingletonNames()).toEqual(['cache', 'mail']);
    expect(factory.getBean('web').args[0]).not.toBe(web.args[0]);
  });

  it('destroys the owner before what only its inner bean or its prototype holds', async () => {
    const { factory, disposed, Traced } = family();
    factory.registerBean(Box, { name: 'link', scope: 'prototype', inject: [ref('mail')] });
    factory.registerBean(Traced, {
      name: 'owner',
      inject: [inner({ class: Box, inject: [ref('db')] })],
    });
    factory.registerBean(Traced, { name: 'holder', inject: [ref('link')] });
    for (const name of ['owner', 'holder']) factory.getBean(name);
    await factory.destroySingleton('db');
    await factory.destroySingleton('mail');
    expect(disposed).toEqual(['owner', 'db', 'holder', 'mail']);
  });

  it('counts dependencies and disposers that were registered by hand', async () => {
    const { factory, disposed } = family();
    factory.registerDisposableBean('manual', { [Symbol.dispose]: () => disposed.push('manual') });
    for (const name of ['cache', 'db', 'mail']) factory.getBean(name);
    factory.registerDependentBean('mail', 'cache');
    factory.registerDependentBean('cache', 'manual');
    expect(factory.getDependentBeans('mail')).toEqual(['cache']);
    expect(factory.getDependenciesForBean('cache')).toEqual(['mail']);
    await factory.destroySingletons();
    expect(disposed).toEqual(['manual', 'cache', 'mail', 'db']);
  });

  it('runs every disposer, then rejects with all that failed', async () => {
    const { factory, disposed } = family();
    const [first, second, end] = [new Error('first'), new Error('second'), vi.fn()];
    factory.registerBeanDefinition('a', {
      factory: () => ({ end: () => Promise.reject(second) }),
      destroyMethod: 'end',
    });
    factory.registerBeanDefinition('b', {
      factory: () => ({ [Symbol.dispose]: thrower(first), end }),
      destroyMethod: 'end',
    });
    for (const name of ['db', 'a', 'b']) factory.getBean(name);
    const { errors, message } = await rejectionOf(factory.destroySingletons(), AggregateError);
    expect(errors.map((error) => error.cause ?? error)).toEqual([first, second]);
    expect(message).toMatch(/'b'.*'a'/s);
    expect(end).toHaveBeenCalledOnce();
    expect(disposed).toEqual(['db']);
  });

  it('is what await using does', async () => {
    const { factory, disposed } = family();
    {
      await using used = factory;
      used.getBean('db');
    }
    expect(disposed).toEqual(['db']);
  });
});

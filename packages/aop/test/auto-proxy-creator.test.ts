import { setTimeout as sleep } from 'node:timers/promises';
import {
  Advisor,
  annotatedWith,
  AutoProxyCreator,
  createAnnotation,
  getAdvised,
  isAopProxy,
  methodsOf,
  PoolingTargetSource,
  PrototypeTargetSource,
} from '@vernal/aop';
import { BeanCurrentlyInCreationError, BeanFactory, lazy, ref } from '@vernal/beans';
import { describeClass, PRIORITY_ORDERED, token } from '@vernal/core';
import { beforeEach, describe, expect, it, vi } from 'vitest';

let trace;
let warnings;

class Service {
  static made = 0;
  id = ++Service.made;
  work() {
    return this.id;
  }
}
class Plain {}

function newFactory(options, factoryOptions) {
  const logger = { warn: (message) => warnings.push(message), error: expect.unreachable };
  const factory = new BeanFactory({ logger, ...factoryOptions });
  factory.addBeanPostProcessor(new AutoProxyCreator(factory, options));
  return factory;
}

const advisor = (word, options) =>
  new Advisor({
    pointcut: 'execution(* work(..))',
    advice: { before: () => trace.push(word) },
    ...options,
  });

function advise(factory, name = 'advice', options = {}, definition = {}) {
  factory.registerBean(Advisor, { name, factory: () => advisor(name, options), ...definition });
  return factory;
}

beforeEach(() => {
  [trace, warnings, Service.made] = [[], [], 0];
});

describe('automatic proxies', () => {
  it('cover a bean with a matching advisor after init, and leave others raw', () => {
    const factory = advise(newFactory());
    factory.registerBean(Service, { initMethod: 'work' });
    factory.registerBean(Plain);
    expect([isAopProxy(factory.getBean(Plain)), factory.getBean(Service).work()]).toEqual([
      false,
      1,
    ]);
    expect(trace).toEqual(['advice']);
    expect(factory.getMergedBeanDefinition('service').attributes.originalTargetClass).toBe(Service);
  });

  it('match an alias, a key of the definition, and a function in a field', () => {
    const JOB = token('Job');
    const factory = advise(newFactory(), 'advice', {
      pointcut: methodsOf(JOB).and('bean(nickname)'),
    });
    factory.registerBean(JOB, {
      name: 'job',
      scope: 'prototype',
      class: class {
        run = () => 1;
      },
    });
    factory.registerAlias('job', 'nickname');
    for (let round = 0; round < 3; round++) factory.getBean(JOB).run();
    expect(trace).toHaveLength(3);
  });

  it('spare advice, infrastructure and skipped beans, but not a service with an invoke', () => {
    class Interceptor extends Service {
      invoke(call) {
        return call.proceed();
      }
    }
    const factory = advise(newFactory({ skip: ({ beanNames }) => beanNames.includes('skipped') }));
    factory.registerBean(Advisor, {
      name: 'second',
      inject: [ref('used')],
      factory: (advice) => new Advisor({ advice }),
    });
    for (const name of ['used', 'unused', 'skipped']) factory.registerBean(Interceptor, { name });
    factory.registerBean(Service, { name: 'inner', role: 'infrastructure' });
    const proxied = factory
      .getBeanDefinitionNames()
      .filter((name) => isAopProxy(factory.getBean(name)));
    expect([proxied, warnings]).toEqual([['unused'], []]);
  });

  it('judge a FactoryBean and its product apart', () => {
    class Maker extends Service {
      getObject() {
        return new Service();
      }
      getObjectType() {
        return Service;
      }
    }
    const proxied = (pointcut) => {
      const factory = advise(newFactory(), 'advice', { pointcut });
      factory.registerBeanDefinition('made', { class: Maker });
      return [isAopProxy(factory.getBean('&made')), isAopProxy(factory.getBean('made'))];
    };
    expect([proxied('bean(made)'), proxied('bean(&made)')]).toEqual([
      [false, true],
      [true, false],
    ]);
  });

  it('make one proxy in a cycle, also with an async advisor', async () => {
    const factory = advise(
      newFactory(),
      'advice',
      {},
      { factory: () => sleep(1, advisor('advice')) },
    );
    factory.registerBean(Service, { name: 'a', properties: { peer: ref('b') } });
    factory.registerBean(Service, { name: 'b', properties: { peer: ref('a') } });
    const a = await factory.getBeanAsync('a');
    a.peer.peer.work();
    expect([a.peer.peer === a, trace, warnings]).toEqual([true, ['advice'], []]);
  });

  it('make a fresh proxy after a failed creation, even of the same object', () => {
    const factory = advise(newFactory());
    const target = new Service();
    let attempts = 0;
    target.start = () => attempts++ || factory.getBean('a').missing();
    factory.registerBean(Service, { name: 'a', factory: () => target, initMethod: 'start' });
    expect(() => factory.getBean('a')).toThrow(/missing/);
    factory.getBean('a').work();
    expect(trace).toEqual(['advice']);
  });

  it('get the settings, and pass through the hook that can limit them', () => {
    const Transactional = createAnnotation('Transactional');
    const Marked = describeClass(class extends Service {}, {
      methods: { work: { annotations: [Transactional()] } },
    });
    const customize = (advised, name) =>
      name === 'limited' && advised.configure({ methods: ['work'] });
    const factory = newFactory({ exposeProxy: true, infrastructureOnly: true, customize });
    advise(factory, 'tx', { pointcut: annotatedWith(Transactional) }, { role: 'infrastructure' });
    advise(factory, 'ignored');
    for (const name of ['whole', 'limited']) factory.registerBean(Marked, { name });
    factory.registerBean(Service);
    const [whole, limited, raw] = ['whole', 'limited', 'service'].map((name) =>
      factory.getBean(name),
    );
    expect([whole.work(), limited.work(), raw.work(), trace]).toEqual([1, 2, 3, ['tx', 'tx']]);
    expect([whole.id, limited.id, getAdvised(whole).settings]).toEqual([
      1,
      undefined,
      { exposeProxy: true },
    ]);
  });

  it('stand behind a scoped proxy and a lazy one, neither of which an await resolves', async () => {
    const factory = advise(newFactory());
    factory.registerBean(Service, { name: 'scoped', scope: 'prototype', scopedProxy: true });
    factory.registerBean(Service, { name: 'late' });
    const proxies = [
      await factory.getBean('scoped'),
      await factory.resolveDependency(lazy(ref('late'))),
    ];
    expect(Service.made).toBe(0);
    expect([proxies.map((proxy) => proxy.work()), trace]).toEqual([
      [1, 2],
      ['advice', 'advice'],
    ]);
  });

  it('leave the creation of a prototype that nothing matches, until an advisor does', () => {
    const factory = new BeanFactory();
    const creator = new AutoProxyCreator(factory);
    const hook = vi.spyOn(creator, 'postProcessAfterInitialization');
    factory.addBeanPostProcessor(creator);
    advise(factory, 'other', { pointcut: 'execution(* absent())' }).registerBean(Service, {
      scope: 'prototype',
    });
    factory.getBean(Service);
    hook.mockClear();
    for (let round = 0; round < 5; round++) factory.getBean(Service);
    expect(hook).not.toHaveBeenCalled();
    expect(isAopProxy(advise(factory).getBean(Service))).toBe(true);
  });

  it('refuse a wrong factory or option', () => {
    expect(() => new AutoProxyCreator({})).toThrow(/takes a BeanFactory/);
    expect(() => newFactory({ exposProxy: true })).toThrow(/Did you mean 'exposeProxy'/);
  });
});

describe('advisor beans', () => {
  it("are sorted by priority and order, and include an ancestor's unless it is hidden", () => {
    const parent = advise(advise(newFactory(), 'inherited', { order: 2 }), 'hidden');
    const factory = newFactory({}, { parent });
    advise(advise(factory, 'last'), 'byDefinition', {}, { order: 1 });
    advise(factory, 'first', { order: 9 }, { provides: [PRIORITY_ORDERED] });
    factory.registerBean(Plain, { name: 'hidden' });
    factory.registerBean(Service);
    factory.getBean(Service).work();
    expect(trace).toEqual(['first', 'byDefinition', 'inherited', 'last']);
  });

  it('are found without making a FactoryBean', () => {
    const factory = advise(newFactory());
    factory.registerBeanDefinition('maker', {
      class: class {
        constructor() {
          trace.push('made');
        }
        getObject() {}
        getObjectType() {}
      },
    });
    factory.registerBean(Service);
    expect([isAopProxy(factory.getBean('service')), trace]).toEqual([true, []]);
  });

  it('are waited for by beans that start side by side', async () => {
    const factory = newFactory({}, { concurrency: 4 });
    advise(factory, 'advice', {}, { factory: () => sleep(5, advisor('advice')) });
    for (const name of ['a', 'b']) factory.registerBean(Service, { name });
    await factory.preInstantiateSingletons();
    expect([isAopProxy(factory.getBean('a')), isAopProxy(factory.getBean('b'))]).toEqual([
      true,
      true,
    ]);
  });

  it('fail creation when they are in a cycle of their own, or are no Advisor', () => {
    const serviceWith = (definition) => {
      const factory = advise(newFactory(), 'advice', {}, definition);
      factory.registerBean(Service);
      return () => factory.getBean('service');
    };
    expect(serviceWith({ inject: [ref('advice')] })).toThrow(BeanCurrentlyInCreationError);
    expect(serviceWith({ factory: () => ({}) })).toThrow(/new Advisor/);
  });
});

describe('a bean that is made too early', () => {
  it.each(['service', 'other', 'advice'])(
    'is warned of once, when an advisor needs it and %s is asked for first',
    (first) => {
      const factory = advise(newFactory(), 'advice', {}, { inject: [ref('service')] });
      factory.registerBean(Service);
      factory.registerBean(Service, { name: 'other' });
      factory.getBean(first);
      expect([
        isAopProxy(factory.getBean('other')),
        isAopProxy(factory.getBean('service')),
      ]).toEqual([true, false]);
      expect(warnings).toEqual([
        expect.stringMatching(/'service' was made too early.*The advisor 'advice' depends/),
      ]);
    },
  );

  it('is warned of when a processor needed it, and only if it matches', async () => {
    const factory = advise(
      new BeanFactory({ logger: { warn: (message) => warnings.push(message) } }),
    );
    class Processor {
      postProcessBeforeInitialization() {}
    }
    for (const type of [Service, Plain]) factory.registerBean(type);
    factory.registerBean(Processor, { inject: [Service, Plain] });
    factory.getBean(Processor);
    await new AutoProxyCreator(factory).prepare();
    expect(warnings).toEqual([
      expect.stringMatching(/'service'.*The post-processor 'processor' depends/),
    ]);
  });
});

describe('a custom target source', () => {
  it('gives one advised proxy that builds no target until it is called', () => {
    const targetSource = (type, name, create) =>
      name === 'service' ? new PrototypeTargetSource(type, create) : undefined;
    const factory = advise(newFactory({ targetSource }));
    factory.registerBean(Plain);
    factory.registerBean(Service, { properties: { plain: Plain } });
    const service = factory.getBean(Service);
    expect(Service.made).toBe(0);
    expect([service.work(), service.work(), trace]).toEqual([1, 2, ['advice', 'advice']]);
    expect(service.plain).toBe(factory.getBean(Plain));
  });

  it('has its pooled targets disposed with the factory', async () => {
    class Connection extends Service {
      end() {
        trace.push(`end ${this.id}`);
      }
    }
    const factory = newFactory({
      targetSource: (type, _, create) => new PoolingTargetSource(type, create),
    });
    factory.registerBean(Connection, { destroyMethod: 'end' });
    factory.getBean(Connection).work();
    await factory.destroySingletons();
    expect(trace).toEqual(['end 1']);
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import {
  After,
  AfterReturning,
  AfterThrowing,
  annotatedWith,
  Around,
  Aspect,
  AutoProxyCreator,
  Before,
  createAnnotation,
  isAopProxy,
  Pointcut,
  ProxyFactory,
} from '@vernal/aop';
import { BeanFactory } from '@vernal/beans';
import { token } from '@vernal/core';
import { beforeEach, describe, expect, it } from 'vitest';
import { inspectAop } from '../support.js';

const Transactional = createAnnotation<{ readOnly?: boolean }>('Transactional');
const PLACE = 'execution(* place(..))';

let trace;

class Orders {
  @Transactional({ readOnly: true }) find = () => 'found';

  @Transactional() place(error) {
    trace.push('place');
    if (error) throw error;
    return 'placed';
  }
}

@Aspect({ order: 1 })
class Transactions {
  @Around(annotatedWith(Transactional)) run(call) {
    trace.push(call.getAnnotation(Transactional).readOnly ? 'read' : 'write');
    return call.proceed();
  }
}

function factoryWith(...classes) {
  const factory = new BeanFactory();
  factory.addBeanPostProcessor(new AutoProxyCreator(factory));
  for (const type of classes) factory.registerBean(type);
  return factory;
}

const woven = (aspect, options?) =>
  new ProxyFactory(new Orders(), options).addAspect(aspect).getProxy();

beforeEach(() => {
  trace = [];
});

describe('an aspect', () => {
  it('nests around, before, after, after-returning and after-throwing, however they are declared', () => {
    @Aspect()
    class All {
      @AfterThrowing(PLACE, { throwing: RangeError }) threw(_, error) {
        trace.push(error.message);
      }
      @AfterReturning(PLACE) returned(_, result) {
        trace.push(result);
      }
      @After(PLACE) after() {
        trace.push('after');
      }
      @Before(PLACE) second() {
        trace.push('2');
      }
      @Before(PLACE) first() {
        trace.push('1');
      }
      @Around(PLACE) around(call) {
        trace.push('in');
        try {
          return call.proceed();
        } finally {
          trace.push('out');
        }
      }
    }
    const orders = woven(new All());
    orders.place();
    expect(trace.splice(0).join(' ')).toBe('in 1 2 place placed after out');
    expect(() => orders.place(new RangeError('range'))).toThrow('range');
    expect(trace.splice(0).join(' ')).toBe('in 1 2 place range after out');
    expect(() => orders.place(new TypeError('type'))).toThrow('type');
    expect(trace.join(' ')).toBe('in 1 2 place after out');
  });

  it("reads an annotation's options, on methods and arrow fields", () => {
    const orders = factoryWith(Orders, Transactions).getBean(Orders);
    expect([orders.find(), orders.place(), trace]).toEqual([
      'found',
      'placed',
      ['read', 'write', 'place'],
    ]);
  });

  it('uses named pointcuts: its own, inherited ones and those of another class', () => {
    class Shared {
      @Pointcut(annotatedWith(Transactional)) transactional() {}
    }
    class Base {
      @Pointcut(PLACE) placing() {}
    }
    @Aspect()
    class Audit extends Base {
      @Before('shop.Shared.transactional() && !placing()') note(call) {
        trace.push(call.method.name);
      }
    }
    const orders = woven(new Audit(), { classes: { 'shop.Shared': Shared } });
    orders.place();
    orders.find();
    expect(trace).toEqual(['place', 'find']);
  });

  it('runs an advice method once when a subclass decorates it anew', () => {
    class Quiet extends Transactions {
      @Before(PLACE) run() {
        trace.push('quiet');
      }
    }
    woven(new Quiet()).place();
    expect(trace).toEqual(['quiet', 'place']);
  });

  it('is sorted by its order, else that of its definition, and is not proxied', () => {
    @Aspect()
    class Audit {
      @Before('execution(* *(..))') note() {
        trace.push('audit');
      }
    }
    const factory = factoryWith(Orders, Transactions);
    factory.registerBean(Audit, { order: 0 });
    factory.getBean(Orders).place();
    expect([trace, isAopProxy(factory.getBean(Transactions))]).toEqual([
      ['audit', 'write', 'place'],
      false,
    ]);
  });

  it('can have async dependencies, which are advised themselves', async () => {
    const RULES = token('Rules');
    const factory = factoryWith(Orders);
    factory.registerBean(RULES, { factory: () => sleep(1, new (class extends Orders {})()) });
    factory.registerBean(Transactions, { inject: [RULES] });
    (await factory.getBeanAsync('orders')).place();
    expect([trace, isAopProxy(factory.getBean(RULES))]).toEqual([['write', 'place'], true]);
  });

  it('is not built while a bean that it needs is unfinished', () => {
    class Ledger {}
    const factory = factoryWith(Orders);
    factory.registerBean(Ledger, { properties: { orders: Orders } });
    factory.registerBean(Transactions, {
      inject: [Ledger],
      factory: (ledger) => (trace.push(ledger.orders ? 'whole' : 'half'), new Transactions()),
    });
    factory.getBean(Ledger).orders.place();
    expect(trace).toEqual(['whole', 'write', 'place']);
  });

  it('is built at the first call if lazy, which an async method waits for', async () => {
    class Mail {
      @Transactional() async send() {
        return 'sent';
      }
    }
    const factory = factoryWith(Mail);
    factory.registerBean(Transactions, { lazy: true, factory: () => sleep(1, new Transactions()) });
    const mail = factory.getBean(Mail);
    expect(factory.containsSingleton('transactions')).toBe(false);
    expect([await mail.send(), trace]).toEqual(['sent', ['write']]);
  });

  it('applies once it exists, if its definition does not show that it is one', () => {
    const factory = factoryWith(Orders);
    factory.registerBeanDefinition('hidden', { factory: () => new Transactions() });
    factory.getBean('hidden');
    factory.getBean(Orders).place();
    expect(trace).toEqual(['write', 'place']);
  });

  it('still advises calls that are made while singletons are destroyed', async () => {
    const factory = factoryWith(Orders, Transactions);
    factory.registerBeanDefinition('early', {
      factory: () => ({ end: () => orders.place() }),
      destroyMethod: 'end',
    });
    factory.getBean('early');
    factory.registerDependentBean('early', 'transactions');
    const orders = factory.getBean(Orders);
    orders.find();
    await factory.destroySingletons();
    expect(trace).toEqual(['read', 'write', 'place']);
  });

  it('is refused if it is not marked, or has a misspelt option', () => {
    expect(() => woven(new Orders())).toThrow(/@Aspect\(\)/);
    expect(() => Aspect({ ordre: 1 })).toThrow(/Did you mean 'order'/);
  });
});

describe('inspection', () => {
  @Aspect()
  class Faulty {
    constructor() {
      expect.unreachable();
    }
    @Before('execution(*)') malformed() {}
    @Before('execution(* absent())') idle() {}
    @After(PLACE) sound() {}
    @After(PLACE) static misplaced() {}
  }

  it('finds every fault, and builds no bean', () => {
    class Unmarked {
      @Before(PLACE) note() {}
    }
    const problems = inspectAop(factoryWith(Orders, Faulty, Unmarked)).problems();
    expect(
      problems.map(({ severity, code, beanName }) => `${severity} ${code} ${beanName}`),
    ).toEqual([
      'error INVALID_POINTCUT faulty',
      'error INVALID_ASPECT faulty',
      'warning POINTCUT_MATCHES_NOTHING faulty',
      'warning INVALID_ASPECT unmarked',
    ]);
  });

  it('agrees with creation, which names the faulty method', () => {
    expect(() => factoryWith(Orders, Faulty).getBean(Orders)).toThrow(
      /Faulty\.malformed: The pointcut is malformed/,
    );
  });

  it('gives the same advice for each method before and after the bean is made', () => {
    const factory = factoryWith(Orders, Transactions);
    const advice = [
      {
        kind: 'around',
        beanName: 'transactions',
        method: 'run',
        pointcut: 'annotatedWith(Transactional)',
      },
    ];
    const expected = [
      { method: 'place', advice },
      { method: 'find', advice },
    ];
    expect(inspectAop(factory).adviceOf('orders')).toEqual(expected);
    factory.getBean(Orders);
    expect(inspectAop(factory).adviceOf('orders')).toEqual(expected);
    expect(inspectAop(factory).adviceOf('transactions')).toEqual([]);
  });
});

it('warns once of advice methods in a class that is no aspect', () => {
  class Timing {
    @Around('execution(* *(..))') time(call) {
      return call.proceed();
    }
  }
  const warnings = [];
  const factory = new BeanFactory({ logger: { warn: (it) => warnings.push(it), error() {} } });
  factory.addBeanPostProcessor(new AutoProxyCreator(factory));
  factory.registerBean(Timing, { scope: 'prototype' });
  factory.getBean(Timing);
  factory.getBean(Timing);
  expect(warnings).toEqual([
    "'timing' has advice methods, which apply to nothing: its class lacks @Aspect().",
  ]);
});

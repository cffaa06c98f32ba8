import {
  all,
  Autowired,
  AutowiredAnnotationBeanPostProcessor,
  BeanFactory,
  lazy,
  mapOf,
  NoSuchBeanDefinitionError,
  optional,
  provider,
  ref,
} from '@vernal/beans';
import { describeClass, token } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { factoryWith } from './factory.js';

class Pool {}
class Cache {}
const CLOCK = token('Clock');

function withClocks(...classes) {
  const factory = factoryWith(...classes);
  factory.registerBean(CLOCK, { name: 'local', order: 2, factory: () => ({ zone: 'local' }) });
  factory.registerBean(CLOCK, { name: 'utc', order: 1, factory: () => ({ zone: 'utc' }) });
  return factory;
}

describe('@Autowired', () => {
  it('injects fields, accessors, setters and methods', () => {
    class Orders {
      calls = [];
      @Autowired(Pool) field;
      @Autowired(Pool) accessor held;
      @Autowired(Pool) set store(pool) {
        this.calls.push([pool]);
      }
      @Autowired([Pool, Cache, 'text']) use(...args) {
        this.calls.push(args);
      }
    }
    const factory = factoryWith(Orders, Pool, Cache);
    const [orders, pool] = [factory.getBean(Orders), factory.getBean(Pool)];
    expect(orders.field).toBe(pool);
    expect(orders.held).toBe(pool);
    expect(orders.calls).toStrictEqual([[pool], [pool, factory.getBean(Cache), 'text']]);
  });

  it('takes a key, a later key, a name or any descriptor', () => {
    class Orders {
      @Autowired(() => Later) later;
      @Autowired('utc') named;
      @Autowired(ref('local')) referred;
      @Autowired(CLOCK, { qualifier: 'utc' }) qualified;
      @Autowired(all(CLOCK)) list;
      @Autowired(() => mapOf(CLOCK)) map;
      @Autowired(provider(Pool)) pools;
      @Autowired(lazy(Pool)) lazyPool;
    }
    class Later {}
    const orders = withClocks(Orders, Later, Pool).getBean(Orders);
    expect(orders.later).toBeInstanceOf(Later);
    const clocks = [orders.named, orders.referred, orders.qualified, ...orders.list];
    expect(clocks.map(({ zone }) => zone)).toEqual(['utc', 'local', 'utc', 'utc', 'local']);
    expect([...orders.map.keys()]).toEqual(['local', 'utc']);
    expect(orders.pools.getObject()).toBeInstanceOf(Pool);
    expect(orders.lazyPool).toBeInstanceOf(Pool);
  });

  it("chooses among several beans by the member's name", () => {
    class Orders {
      @Autowired(CLOCK) utc;
    }
    expect(withClocks(Orders).getBean(Orders).utc.zone).toBe('utc');
  });

  it('leaves an optional field alone when there is no bean', () => {
    class Orders {
      @Autowired(optional(Pool)) described = 'default';
      @Autowired(Pool, { optional: true }) byKey = 'default';
      @Autowired('pool', { optional: true }) byName = 'default';
      @Autowired(Cache, { optional: true }) present = 'default';
    }
    expect({ ...factoryWith(Orders, Cache).getBean(Orders) }).toStrictEqual({
      described: 'default',
      byKey: 'default',
      byName: 'default',
      present: new Cache(),
    });
  });

  it('names the member that needs a missing bean', () => {
    class Orders {
      @Autowired(Pool) store;
    }
    const getOrders = () => factoryWith(Orders).getBean(Orders);
    expect(getOrders).toThrow(NoSuchBeanDefinitionError);
    expect(getOrders).toThrow(/needed by .*'store' of 'orders'/);
  });

  it('resolves a cycle, and waits for an async bean', async () => {
    class Users {
      @Autowired(() => People) people;
      @Autowired(Pool) pool;
    }
    class People {
      @Autowired(Users) users;
    }
    const factory = factoryWith(Users, People);
    factory.registerBean(Pool, { factory: async () => new Pool() });
    const users = await factory.getBeanAsync(Users);
    expect(users.people.users).toBe(users);
    expect(users.pool).toBeInstanceOf(Pool);
  });

  it('injects every instance of a prototype, and yields to a configured property', () => {
    class Job {
      @Autowired(Pool) pool;
      @Autowired(Cache) cache;
    }
    const factory = factoryWith(Pool, Cache);
    factory.registerBean(Job, { scope: 'prototype', properties: { cache: 'configured' } });
    const jobs = Array.from({ length: 4 }, () => ({ ...factory.getBean(Job) }));
    expect(jobs).toStrictEqual(Array(4).fill({ pool: new Pool(), cache: 'configured' }));
  });

  it('follows the class that a factory really made', () => {
    class Orders {
      @Autowired(Pool) pool;
    }
    const ORDERS = token('Orders');
    const factory = factoryWith(Pool);
    factory.registerBean(ORDERS, { factory: () => new Orders() });
    expect(factory.getBean(ORDERS).pool).toBeInstanceOf(Pool);
  });

  it('takes the types that describeClass declares, with no decorator syntax', () => {
    class Orders {
      use(...args) {
        this.args = args;
      }
    }
    const parameters = [{ type: Pool }, { type: [CLOCK] }, { type: { map: CLOCK } }];
    describeClass(Orders, {
      properties: { cache: Cache },
      methods: {
        cache: { annotations: [Autowired()] },
        use: { parameters, annotations: [Autowired()] },
      },
    });
    const { cache, args } = withClocks(Orders, Pool, Cache).getBean(Orders);
    expect(cache).toBeInstanceOf(Cache);
    expect([args[0], args[1].length, args[2].size]).toStrictEqual([new Pool(), 2, 2]);
  });

  it('does nothing in a factory without the processor', () => {
    class Orders {
      @Autowired(Pool) pool;
    }
    const factory = new BeanFactory();
    factory.registerBean(Orders);
    expect(factory.getBean(Orders).pool).toBeUndefined();
  });
});

describe('a subclass', () => {
  const calls = [];
  class Base {
    @Autowired(Pool) useFirst() {
      calls.push(`base, with a field: ${this.store !== undefined}`);
    }
    @Autowired(Pool) store;
  }
  class Derived extends Base {
    @Autowired(Cache) store;
    @Autowired(Cache) cache;
    @Autowired(Cache) useSecond() {
      calls.push('derived');
    }
  }

  it("inherits injections, its parent's first and fields before methods", () => {
    calls.length = 0;
    class Plain extends Derived {}
    expect(factoryWith(Plain, Pool, Cache).getBean(Plain).cache).toBeInstanceOf(Cache);
    expect(calls).toEqual(['base, with a field: true', 'derived']);
  });

  it("can replace an injection, and never changes its parent's", () => {
    const factory = factoryWith(Derived, Base, Pool, Cache);
    expect(factory.getBean('derived').store).toBeInstanceOf(Cache);
    expect({ ...factory.getBean('base') }).toStrictEqual({ store: new Pool() });
  });
});

describe('declared constructors', () => {
  const declare = (...constructors) =>
    describeClass(
      class Orders {
        constructor(...args) {
          this.args = args;
        }
      },
      { constructors },
    );
  const taking = (...types) => ({ parameters: types.map((type) => ({ type })) });
  const argumentsOf = (type) => factoryWith(type, Pool, Cache).getBean(type).args;

  it('are autowired if there is only one', () => {
    expect(argumentsOf(declare(taking(Pool, Cache)))).toStrictEqual([new Pool(), new Cache()]);
  });

  it('are autowired, among several, only if marked', () => {
    const marked = { ...taking(Cache), autowired: true };
    expect(argumentsOf(declare(taking(Pool, Cache), marked, taking()))).toStrictEqual([
      new Cache(),
    ]);
    expect(argumentsOf(declare(taking(Pool), taking()))).toEqual([]);
  });

  it('are left alone by a processor that is told so', () => {
    const factory = new BeanFactory();
    factory.addBeanPostProcessor(new AutowiredAnnotationBeanPostProcessor({ constructors: false }));
    factory.registerBean(Pool);
    factory.registerBean(declare(taking(Pool)));
    expect(() => factory.getBean('orders')).toThrow(
      expect.objectContaining({ name: 'BeanInstantiationError' }),
    );
  });
});

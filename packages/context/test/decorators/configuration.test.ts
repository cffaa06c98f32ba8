import { Autowired, Bean, Component, Configuration, token, value } from '@vernal/context';
import { describeClass } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { contextWith, started } from './started.js';

class Pool {
  constructor(readonly url?: string) {}
}
class Orders {
  constructor(readonly pool) {}
}

describe('@Bean', () => {
  it('defines a bean that is named after its method, and provides its key', async () => {
    const GREETING = token('Greeting');
    @Configuration()
    class Shop {
      @Bean(Pool, { inject: [value('${db.url}')] }) async store(url) {
        return new Pool(url);
      }
      @Bean(() => Orders, { name: 'sales', inject: () => [Pool] }) orders(pool) {
        return new Orders(pool);
      }
      @Bean(GREETING, { scope: 'prototype' }) greeting() {
        return ['hello'];
      }
      @Bean() a() {
        return 1;
      }
    }
    const context = await started([Shop], { properties: { 'db.url': 'db' } });
    expect(context.getBean('store')).toStrictEqual(new Pool('db'));
    expect(context.getBean('sales').pool).toBe(context.getBean(Pool));
    expect(context.getBean(GREETING)).not.toBe(context.getBean(GREETING));
    expect(context.getBean('a')).toBe(1);
    expect(context.getBean('shop')).toBeInstanceOf(Shop);
  });

  it('is called on the injected configuration, which keeps its #private state', async () => {
    @Configuration({ inject: ['db'] })
    class Shop {
      #url;
      @Autowired(value('/shop')) path;
      constructor(url) {
        this.#url = url;
      }
      @Bean(Pool) pool() {
        return new Pool(this.#url + this.path);
      }
    }
    expect((await started([Shop])).getBean(Pool).url).toBe('db/shop');
  });

  it('on a static method needs no instance', async () => {
    @Configuration({ lazy: true })
    class Shop {
      static #url = 'db';
      @Bean(Pool, { lazy: false }) static pool() {
        return new Pool(this.#url);
      }
      @Bean(Orders) orders() {
        return new Orders(null);
      }
    }
    const { beanFactory } = await started([Shop]);
    const made = ['pool', 'shop', 'orders'].filter((name) => beanFactory.containsSingleton(name));
    expect(made).toEqual(['pool']);
    expect(beanFactory.getBean(Pool).url).toBe('db');
  });

  it('infers close or shutdown, unless destroyMethod says otherwise', async () => {
    const calls = [];
    const having = (bean, ...names) =>
      Object.fromEntries(names.map((name) => [name, () => calls.push(`${bean}.${name}`)]));
    @Configuration()
    class Shop {
      @Bean() a() {
        return having('a', 'shutdown', 'close');
      }
      @Bean() b() {
        return having('b', 'shutdown', 'destroy');
      }
      @Bean({ destroyMethod: 'end' }) c() {
        return having('c', 'close', 'end');
      }
      @Bean({ destroyMethod: false }) d() {
        return having('d', 'close');
      }
    }
    await (await started([Shop])).close();
    expect(calls).toEqual(['c.end', 'b.shutdown', 'a.close']);
  });

  it('autowires declared parameters, and takes the declared result as its key', async () => {
    class Shop {
      orders(pool) {
        return new Orders(pool);
      }
    }
    const orders = { parameters: [{ type: Pool }], returns: Orders };
    describeClass(Shop, {
      methods: { orders: { ...orders, annotations: [Bean({ lazy: true })] } },
    });
    const context = contextWith([Shop]);
    context.registerBean(Pool);
    await context.refresh();
    expect(context.getBean(Orders).pool).toBe(context.getBean(Pool));
  });

  it('is inherited, and calls the override', async () => {
    class Defaults {
      @Bean(Pool) pool() {
        return new Pool('default');
      }
      @Bean(Orders) orders() {
        return new Orders(this.pool());
      }
    }
    @Configuration()
    class Shop extends Defaults {
      pool() {
        return new Pool(`not ${super.pool().url}`);
      }
    }
    const context = await started([Shop]);
    expect(context.getBean(Orders).pool).toBe(context.getBean(Pool));
    expect(context.getBean(Pool).url).toBe('not default');
  });

  it('refuses what it cannot call', () => {
    class OnField {
      @Bean(Pool) pool = new Pool();
    }
    class NoArguments {
      @Bean(Pool) pool(url) {
        return new Pool(url);
      }
    }
    expect(() => contextWith([OnField])).toThrow('@Bean() on OnField.pool cannot mark a field.');
    expect(() => contextWith([NoArguments])).toThrow('does not say what to pass as argument 0');
    expect(() => Bean('pool')).toThrow("@Bean(Pool, { name: 'pool' })");
    expect(() => Bean(undefined)).toThrow('two files import each other');
    expect(() => {
      class Bare {
        @Bean pool() {}
      }
      return Bare;
    }).toThrow('Call the decorator with parentheses: @Bean().');
  });
});

describe('a call to a @Bean method on this', () => {
  @Configuration()
  class Shop {
    @Bean(Orders) orders() {
      return new Orders(this.pool());
    }
    @Bean(Pool) pool() {
      return new Pool();
    }
  }

  it('gives the managed bean of its own context, and records the dependency', async () => {
    const [one, other] = [await started([Shop]), await started([Shop])];
    expect(one.getBean(Orders).pool).toBe(one.getBean(Pool));
    expect(one.getBean(Shop).pool()).toBe(one.getBean(Pool));
    expect(other.getBean(Orders).pool).not.toBe(one.getBean(Pool));
    expect(one.beanFactory.getDependentBeans('pool')).toEqual(['orders']);
    const plain = new Shop();
    expect(plain.pool()).not.toBe(plain.pool());
  });

  it('gives an override', async () => {
    const context = contextWith([Shop]);
    context.override(Pool, new Pool('test'));
    await context.refresh();
    expect(context.getBean(Orders).pool.url).toBe('test');
  });

  it('gives a promise if the method is async, or returns one', async () => {
    @Configuration()
    class AsyncShop {
      @Bean() async all() {
        await null;
        return Promise.all([this.declared().then(Object), this.returned().then(Object)]);
      }
      @Bean() async declared() {
        return new Pool();
      }
      @Bean() returned() {
        return Promise.resolve(new Pool());
      }
    }
    const context = await started([AsyncShop]);
    expect(context.getBean('all')[0]).toBe(context.getBean('declared'));
    expect(context.getBean('all')[1]).toBe(context.getBean('returned'));
    await expect(context.getBean(AsyncShop).returned()).resolves.toBe(context.getBean('returned'));
  });

  it('passes its arguments to a prototype, and lets inject fill in for a singleton', async () => {
    @Configuration()
    class Pools {
      @Bean() urls() {
        return [this.fresh('a').url, this.fresh('b').url, this.shared(undefined).url];
      }
      @Bean({ scope: 'prototype', inject: ['fresh'] }) fresh(url) {
        return new Pool(url);
      }
      @Bean({ inject: ['shared'] }) shared(url) {
        return new Pool(url);
      }
    }
    expect((await started([Pools])).getBean('urls')).toEqual(['a', 'b', 'shared']);
  });

  it('gives a FactoryBean as the method would, not its product', async () => {
    class PoolFactory {
      getObject() {
        return new Pool();
      }
      getObjectType() {
        return Pool;
      }
    }
    @Configuration()
    class Pools {
      @Bean(Orders) orders() {
        return new Orders(this.pool());
      }
      @Bean(PoolFactory) pool() {
        return new PoolFactory();
      }
    }
    const context = await started([Pools]);
    expect(context.getBean(Orders).pool).toBe(context.getBean('&pool'));
  });

  it.each([
    ['each other', 'b'],
    ['themselves', 'a'],
  ])('reports methods that call %s as a cycle', async (_, next) => {
    @Configuration()
    class Circle {
      @Bean() a() {
        return this[next]();
      }
      @Bean() b() {
        return this.a();
      }
    }
    await expect(started([Circle])).rejects.toMatchObject({ name: 'BeanCurrentlyInCreationError' });
  });
});

describe('imports', () => {
  it('are registered once each, even in a circle, before the beans of the importer', async () => {
    @Component()
    class Mailer {}
    @Configuration({ imports: () => [Database, Mailer] })
    class Shop {
      @Bean(Orders, { inject: [Pool] }) orders(pool) {
        return new Orders(pool);
      }
    }
    @Configuration({ imports: [Shop, Mailer] })
    class Database {
      @Bean(Pool) pool() {
        return new Pool();
      }
    }
    const { beanFactory } = await started([Shop, Database]);
    const expected = ['shop', 'database', 'mailer', 'pool', 'orders'];
    const names = beanFactory.getBeanDefinitionNames();
    expect(names.filter((name) => expected.includes(name))).toEqual(expected);
  });

  it('that are undefined point to an import cycle', () => {
    @Configuration({ imports: [undefined] })
    class Shop {}
    expect(() => contextWith([Shop])).toThrow(
      /An import of Shop is undefined[^]*import each other/,
    );
  });
});

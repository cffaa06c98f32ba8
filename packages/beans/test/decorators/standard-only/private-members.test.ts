// In a folder of its own, which only the standard project runs: legacy decorators cannot mark these.
import { Autowired, Lookup, PostConstruct, PreDestroy, Value } from '@vernal/beans';
import { describe, expect, it } from 'vitest';
import { factoryWith } from '../factory.js';

class Pool {}
class Cache {}

describe('#private members', () => {
  it('are injected', () => {
    class Orders {
      @Autowired(Pool) #field;
      @Autowired(Pool) accessor #accessor;
      @Value('5') #limit = 0;
      #given = [];
      // eslint-disable-next-line no-unused-private-class-members
      @Autowired(Cache) set #setter(cache) {
        this.#given.push(cache);
      }
      // eslint-disable-next-line no-unused-private-class-members
      @Autowired([Cache]) #method(cache) {
        this.#given.push(cache);
      }
      seen = () => [this.#field, this.#accessor, this.#limit, ...this.#given];
    }
    const seen = factoryWith(Orders, Pool, Cache).getBean(Orders).seen();
    expect(seen).toStrictEqual([new Pool(), new Pool(), 5, new Cache(), new Cache()]);
  });

  it('of one name in a class and its subclass are two members', async () => {
    const calls = [];
    class Base {
      @Autowired(Pool) #store;
      // eslint-disable-next-line no-unused-private-class-members
      @PostConstruct() @PreDestroy() #report() {
        calls.push(this.#store.constructor.name);
      }
    }
    class Derived extends Base {
      @Autowired(Cache) #store;
      // eslint-disable-next-line no-unused-private-class-members
      @PostConstruct() @PreDestroy() #report() {
        calls.push(this.#store.constructor.name);
      }
    }
    const factory = factoryWith(Derived, Pool, Cache);
    factory.getBean(Derived);
    await factory.destroySingletons();
    expect(calls).toEqual(['Pool', 'Cache', 'Cache', 'Pool']);
  });

  it('cannot be lookup methods, since no subclass can replace them', () => {
    class Queue {
      @Lookup(Pool) #next() {}
      next = () => this.#next();
    }
    expect(() => factoryWith(Queue).getBean(Queue)).toThrow('cannot mark a #private member');
  });
});

import 'reflect-metadata';
import { Autowired, Lookup, PostConstruct, Value } from '@vernal/beans';
import { createAnnotation } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { factoryWith } from '../decorators/factory.js';

class Pool {}
class Cache {}
class Absent {}
interface Clock {
  now(): number;
}
const Marked = createAnnotation('Marked');

describe('with emitDecoratorMetadata', () => {
  it('members need no key and no type', () => {
    class Orders {
      @Autowired() pool!: Pool;
      @Autowired({ optional: true }) absent?: Absent;
      @Value('5') limit!: number;
      @Value('true') setStrict(strict: boolean) {
        this.strict = strict;
      }
      @Autowired() set store(cache: Cache) {
        this.stored = cache;
      }
      @Autowired() use(pool: Pool, cache: Cache, retries: number = 3) {
        this.used = [pool, cache, retries];
      }
      @Lookup() current(): Cache {}
    }
    const orders = factoryWith(Orders, Pool, Cache).getBean(Orders);
    const { pool, absent, limit, strict, stored, used } = orders;
    expect([pool, absent, limit, strict]).toStrictEqual([new Pool(), undefined, 5, true]);
    expect([stored, orders.current()]).toStrictEqual([new Cache(), new Cache()]);
    expect(used).toStrictEqual([new Pool(), new Cache(), 3]);
  });

  it('an interface is not taken for a key', () => {
    class Orders {
      @Autowired() clock!: Clock;
    }
    expect(() => factoryWith(Orders, Pool).getBean(Orders)).toThrow('does not say what to inject');
  });

  describe('the constructor of a decorated class', () => {
    @Marked()
    class Orders {
      constructor(readonly store: Pool) {}
    }

    it('is autowired, in a subclass that inherits it too', () => {
      class Inheriting extends Orders {}
      const factory = factoryWith(Orders, Inheriting, Pool);
      expect(factory.getBean('orders').store).toBeInstanceOf(Pool);
      expect(factory.getBean('inheriting').store).toBeInstanceOf(Pool);
    });

    it("lends no types to a subclass's own constructor", () => {
      class Own extends Orders {
        constructor(readonly cache: Cache) {
          super(new Pool());
        }
        @PostConstruct() warm() {}
      }
      expect(factoryWith(Own, Pool, Cache).getBean(Own).cache).toBeUndefined();
    });

    it('yields to inject', () => {
      const factory = factoryWith(Cache);
      factory.registerBean(Orders, { inject: [Cache] });
      expect(factory.getBean(Orders).store).toBeInstanceOf(Cache);
    });
  });

  it('a parameter decorator is refused', () => {
    expect(() => {
      class Orders {
        constructor(@Autowired(Pool) readonly pool: Pool) {}
      }
      return Orders;
    }).toThrow("cannot mark a parameter. List the arguments in 'inject'.");
  });
});

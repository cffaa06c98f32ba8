import 'reflect-metadata';
import { Bean, Component, Configuration, token } from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { contextWith, started } from '../decorators/started.js';

interface Clock {
  now(): number;
}
const CLOCK = token<Clock>('Clock');

@Component()
class Pool {}

@Component()
class Orders {
  constructor(
    readonly pool: Pool,
    readonly limit: number = 10,
  ) {}
}

describe('with emitDecoratorMetadata', () => {
  it('a component needs no inject, and a default parameter keeps its default', async () => {
    @Component()
    class Inheriting extends Orders {}
    const context = await started([Pool, Orders, Inheriting]);
    for (const name of ['orders', 'inheriting']) {
      expect({ ...context.getBean(name) }).toStrictEqual({ pool: new Pool(), limit: 10 });
    }
  });

  it("a subclass's own constructor is not given its parent's inject", async () => {
    @Component({ inject: [CLOCK] })
    class Timed {
      constructor(readonly clock: Clock) {}
    }
    @Component()
    class Frozen extends Timed {
      constructor() {
        super({ now: () => 5 });
      }
    }
    expect((await started([Frozen])).getBean(Frozen).clock.now()).toBe(5);
  });

  it('a @Bean method needs no key and no inject', async () => {
    @Configuration()
    class Shop {
      @Bean({ lazy: true }) sales(pool: Pool): Orders {
        return new Orders(pool);
      }
    }
    const context = await started([Shop, Pool]);
    expect(context.getBean(Orders).pool).toBe(context.getBean(Pool));
  });

  it('a parameter that is an interface asks for inject', () => {
    @Component()
    class Report {
      constructor(_pool: Pool, _clock: Clock) {}
    }
    class Shop {
      @Bean() report(pool: Pool, clock: Clock): Report {
        return new Report(pool, clock);
      }
    }
    expect(() => contextWith([Report])).toThrow('The type of parameter 1 of Report names no bean.');
    expect(() => contextWith([Shop])).toThrow('does not say what to pass as argument 1');
  });
});

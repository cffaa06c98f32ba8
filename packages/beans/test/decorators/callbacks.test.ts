import { Autowired, PostConstruct, PreDestroy } from '@vernal/beans';
import { beforeEach, describe, expect, it } from 'vitest';
import { factoryWith } from './factory.js';

let calls;
beforeEach(() => void (calls = []));

async function liveAndDie(factory) {
  await factory.preInstantiateSingletons();
  await factory.destroySingletons();
  return calls.splice(0);
}

describe('@PostConstruct and @PreDestroy', () => {
  it('run after injection and before the other callbacks, and are awaited', async () => {
    class Pool {}
    class Orders {
      @Autowired(Pool) pool;
      @PostConstruct() async warm() {
        await null;
        calls.push(`warm ${this.pool.constructor.name}`);
      }
      @PreDestroy() async flush() {
        await null;
        calls.push('flush');
      }
      afterPropertiesSet = () => calls.push('afterPropertiesSet');
      [Symbol.dispose] = () => calls.push('dispose');
    }
    const expected = ['warm Pool', 'afterPropertiesSet', 'flush', 'dispose'];
    expect(await liveAndDie(factoryWith(Orders, Pool))).toEqual(expected);
  });

  it('run once when the definition names them too', async () => {
    class Orders {
      @PostConstruct() afterPropertiesSet() {
        calls.push('init');
      }
      @PreDestroy() close() {
        calls.push('close');
      }
    }
    const factory = factoryWith();
    factory.registerBean(Orders, { initMethod: 'afterPropertiesSet', destroyMethod: 'close' });
    expect(await liveAndDie(factory)).toEqual(['init', 'close']);
  });

  it('are inherited: a parent starts first, stops last, and keeps its own', async () => {
    class Base {
      @PostConstruct() open() {
        calls.push('open');
      }
      @PreDestroy() close() {
        calls.push('close');
      }
    }
    class Derived extends Base {
      @PostConstruct() warm() {
        calls.push('warm');
      }
      @PreDestroy() flush() {
        calls.push('flush');
      }
    }
    expect(await liveAndDie(factoryWith(Derived))).toEqual(['open', 'warm', 'flush', 'close']);
    expect(await liveAndDie(factoryWith(Base))).toEqual(['open', 'close']);
  });

  it('call an override once, whether or not it is marked again', async () => {
    class Base {
      @PostConstruct() open() {}
      @PreDestroy() close() {}
    }
    class Derived extends Base {
      @PostConstruct() open() {
        calls.push('open');
      }
      close() {
        calls.push('close');
      }
    }
    expect(await liveAndDie(factoryWith(Derived))).toEqual(['open', 'close']);
  });

  it('report a failure with its cause', () => {
    const cause = new Error('cold');
    class Orders {
      @PostConstruct() warm() {
        throw cause;
      }
    }
    expect(() => factoryWith(Orders).getBean(Orders)).toThrow(
      expect.objectContaining({ name: 'BeanCreationError', beanName: 'orders', cause }),
    );
  });
});

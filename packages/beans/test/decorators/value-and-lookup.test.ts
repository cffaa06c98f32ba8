import { Lookup, Value } from '@vernal/beans';
import { describeClass, Environment } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { factoryWith } from './factory.js';

function configured(type, properties) {
  const environment = new Environment({ properties });
  const factory = factoryWith(type);
  factory.addEmbeddedValueResolver((text) => environment.resolveRequiredPlaceholders(text));
  return factory.getBean(type);
}

describe('@Value', () => {
  it('resolves placeholders and their defaults, and converts to the type it is given', () => {
    class Server {
      @Value('${host}:${port}') address;
      @Value('${port}', Number) port;
      @Value('${zones:eu,us}', [String]) zones;
      @Value('${secure:true}', Boolean) setSecure(secure) {
        this.secure = secure;
      }
    }
    expect({ ...configured(Server, { host: 'shop', port: '80' }) }).toEqual({
      address: 'shop:80',
      port: 80,
      zones: ['eu', 'us'],
      secure: true,
    });
  });

  it('converts to the declared type, or else to that of the initial value', () => {
    class Server {
      @Value('${port}') declared = '';
      @Value('${port}') initialized = 0;
    }
    describeClass(Server, { properties: { declared: BigInt } });
    expect({ ...configured(Server, { port: '80' }) }).toEqual({ declared: 80n, initialized: 80 });
  });

  it('names the member whose text does not convert', () => {
    class Server {
      @Value('${port}', Number) listenOn;
    }
    expect(() => configured(Server, { port: 'eighty' })).toThrow(/listenOn/);
  });
});

describe('@Lookup', () => {
  class Job {}

  it('fetches its bean on every call, by key, by name or by declared result', () => {
    class Queue {
      @Lookup(() => Job) byKey() {}
      @Lookup('job') byName() {}
      @Lookup() byResult() {}
    }
    describeClass(Queue, { methods: { byResult: { returns: Job } } });
    class FastQueue extends Queue {}
    const factory = factoryWith(FastQueue);
    factory.registerBean(Job, { scope: 'prototype' });
    const queue = factory.getBean(Queue);
    const jobs = [queue.byKey(), queue.byKey(), queue.byName(), queue.byResult()];
    expect(jobs).toStrictEqual(Array(4).fill(new Job()));
    expect(new Set(jobs).size).toBe(4);
    expect(new Queue().byKey()).toBeUndefined();
  });
});

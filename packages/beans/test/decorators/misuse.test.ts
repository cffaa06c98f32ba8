import { Autowired, Lookup, PostConstruct, PreDestroy, provider, Value } from '@vernal/beans';
import { describe, expect, it } from 'vitest';
import { factoryWith } from './factory.js';

class Pool {}

describe('a decorator without parentheses', () => {
  it.each(Object.entries({ Autowired, Value, Lookup, PostConstruct, PreDestroy }))(
    'is refused at once: @%s',
    (name, decorator) => {
      const message = `Call the decorator with parentheses: @${name}().`;
      expect(() => {
        class OnField {
          @decorator pool;
        }
        return OnField;
      }).toThrow(message);
      expect(() => {
        class OnMethod {
          @decorator use() {}
        }
        return OnMethod;
      }).toThrow(message);
    },
  );
});

describe('a wrong argument', () => {
  it.each([
    [() => Autowired(undefined), /is undefined[^]*two files import each other/],
    [() => Autowired(5), /of type number, not a class or a token/],
    [() => Autowired(Pool, Pool), /one list: @Autowired\(\[A, B\]\)/],
    [() => Autowired(Pool, { optinal: true }), /Did you mean 'optional'/],
    [() => Value(80), /@Value\(\) takes text/],
    [() => Value('${port}', undefined), /type given to @Value\(\) is undefined/],
    [() => Lookup(undefined), /argument of @Lookup\(\) is undefined/],
  ])('is refused at once: %s', (call, message) => {
    expect(call).toThrow(message);
  });
});

describe('a decorator in the wrong place, or that says too little', () => {
  @Autowired(Pool)
  class OnClass {}
  class OnStatic {
    @Value('1') static limit;
  }
  class OnGetter {
    @Autowired(Pool) get pool() {
      return null;
    }
  }
  class OnField {
    @PostConstruct() warm = () => {};
  }
  class LookupField {
    @Lookup(Pool) pool;
  }
  class Twice {
    @Autowired(Pool) @Value('1') pool;
  }
  class NoKey {
    @Autowired() pool;
  }
  class NoArguments {
    @Autowired() use(_pool) {}
  }
  class NoResult {
    @Lookup() next() {}
  }
  class ListForField {
    @Autowired([Pool]) pools;
  }
  class NeverDefined {
    @Autowired(() => undefined) pool;
  }
  class Hole {
    @Autowired([Pool, undefined]) use() {}
  }
  class OptionsOutside {
    @Autowired(provider(Pool), { qualifier: 'main' }) pools;
  }

  it.each([
    [OnClass, '@Autowired() on OnClass cannot mark a class.'],
    [OnStatic, '@Value() on OnStatic.limit cannot mark a static member.'],
    [OnGetter, '@Autowired() on OnGetter.pool cannot mark a getter.'],
    [OnField, '@PostConstruct() on OnField.warm cannot mark a field.'],
    [LookupField, '@Lookup() on LookupField.pool cannot mark a field.'],
    [Twice, 'on Twice.pool marks a member that is injected already.'],
    [NoKey, '@Autowired() on NoKey.pool does not say what to inject.'],
    [NoArguments, '@Autowired() on NoArguments.use does not say what to inject.'],
    [NoResult, '@Lookup() on NoResult.next does not say which bean to fetch.'],
    [ListForField, 'on ListForField.pools has a list, which only a method takes.'],
    [NeverDefined, 'function in @Autowired() on NeverDefined.pool is undefined'],
    [Hole, 'An entry of @Autowired() on Hole.use is undefined'],
    [OptionsOutside, 'has options, which do not apply to provider().'],
  ])('fails its bean: %o', (type, message) => {
    expect(() => factoryWith(type, Pool).getBean(type)).toThrow(message);
  });
});

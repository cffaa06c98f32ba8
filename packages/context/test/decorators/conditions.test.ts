import {
  Bean,
  Component,
  Configuration,
  onBean,
  onMissingBean,
  onProperty,
  token,
} from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { contextWith, started } from './started.js';

const CACHE = token('Cache');

/** The names of those that count, among caches defined with these options. */
async function admitted(definitions, environment) {
  const context = contextWith([], environment);
  for (const [name, options] of Object.entries(definitions)) {
    context.registerBean(CACHE, { name, factory: () => ({}), ...options });
  }
  await context.refresh();
  return context.getBeanNamesForType(CACHE);
}

const when = (...conditions) => ({ conditions });

describe('a profile', () => {
  it('is an expression, or a list of which one must match', async () => {
    const definitions = {
      dev: { profile: 'dev' },
      notTest: { profile: '!test' },
      always: {},
      either: { profile: ['dev', 'eu & prod'] },
    };
    const names = await admitted(definitions, { activeProfiles: ['prod', 'eu'] });
    expect(names).toEqual(['notTest', 'always', 'either']);
  });

  it('lets two components have one name', async () => {
    @Component({ name: 'cache', profile: 'dev' })
    class Local {}
    @Component({ name: 'cache', profile: '!dev' })
    class Remote {}
    expect((await started([Local, Remote])).getBean('cache')).toBeInstanceOf(Remote);
  });

  it('that is malformed is refused, with the bean', async () => {
    await expect(admitted({ odd: { profile: 'a & b | c' } })).rejects.toThrow("profile of 'odd'");
  });
});

describe('conditions', () => {
  it('on a property ask for a value, or for anything but false', async () => {
    const properties = { on: 'yes', off: 'FALSE', kind: 'Redis', size: 5 };
    const definitions = {
      on: when(onProperty('on')),
      off: when(onProperty('off')),
      unset: when(onProperty('unset')),
      assumed: when(onProperty('unset', { matchIfMissing: true })),
      redis: when(onProperty('kind', { havingValue: 'redis' })),
      memory: when(onProperty('kind', { havingValue: 'memory', matchIfMissing: true })),
      five: when(onProperty('size', { havingValue: 5 })),
      both: when(onProperty('on'), onProperty('off')),
    };
    expect(await admitted(definitions, { properties })).toEqual(['on', 'assumed', 'redis', 'five']);
  });

  it('on a missing bean wait for all others, and the first default wins', async () => {
    const defaults = {
      first: when(onMissingBean(CACHE)),
      second: when(onMissingBean(() => CACHE)),
    };
    expect(await admitted(defaults)).toEqual(['first']);
    expect(await admitted({ ...defaults, own: when(() => true) })).toEqual(['own']);
  });

  it('on a bean see those that are admitted later, defaults too', async () => {
    const definitions = {
      a: when(onBean('b')),
      b: when(({ hasBean }) => hasBean('c')),
      c: when(onMissingBean('absent')),
      d: when(onBean('e')),
      e: when(onBean('d')),
    };
    expect(await admitted(definitions)).toEqual(['a', 'b', 'c']);
  });

  it('of a function see the beans of active profiles', async () => {
    const definitions = { a: when(({ hasBean }) => !hasBean('b')), b: { profile: 'default' } };
    expect(await admitted(definitions)).toEqual(['b']);
  });

  it('are decided at once after refresh', async () => {
    const context = await started([]);
    for (const name of ['first', 'second']) {
      context.registerBean(CACHE, { name, factory: () => ({}), ...when(onMissingBean(CACHE)) });
    }
    expect(context.getBeanNamesForType(CACHE)).toEqual(['first']);
  });

  it.each([
    [() => JSON.parse('{'), "A condition of 'odd' cannot be decided"],
    [async () => true, "A condition of 'odd' gave a promise, not true or false."],
    [() => {}, 'gave a result of type undefined'],
  ])('that give no answer fail the refresh: %s', async (condition, message) => {
    await expect(admitted({ odd: when(condition) })).rejects.toThrow(message);
  });

  it('refuse wrong arguments', () => {
    expect(() => onProperty('kind', 'redis')).toThrow("{ havingValue: 'redis' }");
    expect(() => onProperty('kind', { havingvalue: 'a' })).toThrow("Did you mean 'havingValue'?");
    expect(() => onMissingBean(undefined)).toThrow('two files import each other');
  });

  it.each([
    [{ profile: 'prod' }, "its profile is 'prod'"],
    [when(onProperty('kind', { havingValue: 'a' })), "it needs the property 'kind' to be 'a'"],
    [when(onBean('redis')), "it needs a bean named 'redis'"],
    [
      when(function isFriday() {
        return false;
      }),
      "its condition 'isFriday' does not hold",
    ],
  ])('explain a missing bean: %#', async (options, reason) => {
    @Component({ provides: [CACHE], ...options })
    class Remote {}
    const context = await started([Remote]);
    for (const wanted of [CACHE, Remote, 'remote']) {
      expect(() => context.getBean(wanted)).toThrow(`'remote' was left out: ${reason}.`);
    }
  });
});

describe("a configuration's profile and conditions", () => {
  @Component()
  class Metrics {}
  @Configuration({ profile: 'prod', imports: [Metrics] })
  class Production {
    @Bean(CACHE) static remote() {
      return {};
    }
    @Bean(CACHE, { profile: 'eu' }) european() {
      return {};
    }
  }
  const present = (context) =>
    ['production', 'metrics', 'remote', 'european'].filter((name) => context.containsBean(name));

  it.each([
    [['eu'], []],
    [['prod'], ['production', 'metrics', 'remote']],
    [
      ['prod', 'eu'],
      ['production', 'metrics', 'remote', 'european'],
    ],
  ])('cover its beans and imports: %j', async (activeProfiles, expected) => {
    expect(present(await started([Production], { activeProfiles }))).toEqual(expected);
  });

  it('are named when one of its beans is missed', async () => {
    const context = await started([Production]);
    const reason = "it needs Production, which is left out: its profile is 'prod'.";
    expect(() => context.getBean('remote')).toThrow(reason);
    expect(() => context.getBean(Metrics)).toThrow(reason);
  });

  it('do not leave out a class that is also reached another way, before or after', async () => {
    @Configuration({ imports: [Metrics] })
    class Monitoring {}
    expect(present(await started([Production, Metrics]))).toEqual(['metrics']);
    expect(present(await started([Production, Monitoring]))).toEqual(['metrics']);
    const context = await started([Production]);
    context.register(Monitoring);
    expect(present(context)).toEqual(['metrics']);
  });

  it('are decided once, so that its own beans do not undo them', async () => {
    @Configuration({ conditions: [onMissingBean(CACHE)] })
    class Defaults {
      @Bean(CACHE) near() {
        return {};
      }
      @Bean(CACHE) far() {
        return {};
      }
    }
    @Component({ provides: [CACHE], conditions: [onMissingBean(CACHE)] })
    class LastResort {}
    const context = await started([Defaults, LastResort]);
    expect(context.getBeanNamesForType(CACHE)).toEqual(['near', 'far']);
  });
});

import {
  all,
  ApplicationContext,
  BeanFactory,
  describeClass,
  Environment,
  inner,
  lazy,
  onMissingBean,
  optional,
  provider,
  ref,
  token,
  value,
} from '@vernal/context';
import { ConversionService } from '@vernal/core';
import { describe, expect, test, vi } from 'vitest';
import { rejectionOf } from '../support/context.js';
import { newContext, Plain, summaryOf, Unbuildable } from './support.js';

const CLOCK = token('Clock');

/** A context of beans by name, each a `Plain` unless it says otherwise. */
function contextOf(definitions, options) {
  const context = newContext(options);
  for (const [name, definition] of Object.entries(definitions)) {
    const type = definition.factory || definition.factoryBean ? {} : { class: Plain };
    context.registerBeanDefinition(name, { ...type, ...definition });
  }
  return context;
}

describe('faults', () => {
  test('are all reported in one pass, in lazy, prototype, scoped and inner beans too', async () => {
    const context = contextOf({
      web: { inject: [ref('signup'), CLOCK] },
      signup: { inject: [ref('userRepositry')], lazy: true },
      userRepository: { properties: { url: value('${db.url}'), size: value('#{1 +}') } },
      report: { scope: 'prototype', inject: [inner({ class: 'shop.Gone' })] },
      cart: { scope: 'request', inject: [Plain] },
      odd: { scope: 'requets' },
      orphan: { parent: 'nobody' },
    });
    expect(await summaryOf(context)).toEqual([
      'error NO_SUCH_BEAN web>signup>userRepositry',
      'error NO_SUCH_BEAN web',
      'error PLACEHOLDER_UNRESOLVED userRepository',
      'error EXPRESSION_SYNTAX userRepository',
      'error NO_SUCH_PARENT orphan',
      'error CLASS_NOT_FOUND report>(inner bean)#1',
      'error AMBIGUOUS_BEAN cart',
      'error UNKNOWN_SCOPE odd',
    ]);
  });

  test('are plain data that says what a refresh would throw', async () => {
    const context = contextOf({ web: { inject: [ref('signup')] }, signup: { inject: [CLOCK] } });
    const problems = await context.validate();
    const { code, beanName, path, message, injectionPoint } = await rejectionOf(context.refresh());
    expect(problems).toStrictEqual([
      { severity: 'error', code, beanName, path, message, injectionPoint },
    ]);
  });

  class Tool {
    static make() {}
    get size() {
      return 1;
    }
    start() {}
  }
  class Sized {}
  describeClass(Sized, { constructors: [{ parameters: [{ type: Number }] }] });
  class Either {}
  describeClass(Either, {
    constructors: [{ parameters: [{ type: Tool }] }, { parameters: [{ type: Sized }] }],
  });
  class Limited {}
  describeClass(Limited, { properties: { limit: Number } });

  test.each([
    ['ABSTRACT_BEAN', { inject: [ref('base')] }],
    ['ARGUMENT_MISMATCH', { class: Sized, constructorArgs: [{ value: 'many' }] }],
    ['ARGUMENT_MISMATCH', { class: Either, constructorArgs: [{ value: ref('other') }] }],
    ['INVALID_PROPERTY', { class: Tool, properties: { size: 2 } }],
    ['INVALID_PROPERTY', { properties: { 'constructor.name': 2 } }],
    ['NO_FACTORY_METHOD', { class: Tool, factoryMethod: 'create' }],
    ['NO_SUCH_BEAN', { dependsOn: [CLOCK] }],
    ['EXPRESSION_NOT_FOUND', { inject: [value('#{ghost.name}')] }],
    ['NO_SUCH_METHOD', { class: Tool, initMethod: 'strat' }],
    ['NO_SUCH_METHOD', { class: Tool, lookupMethods: { next: 'other' } }],
    ['NOT_A_FACTORY_BEAN', { inject: [ref('&other')] }],
    ['NOT_INSTANTIABLE', { class: CLOCK }],
    ['TYPE_MISMATCH', { inject: [value('many', Number)] }],
    ['TYPE_MISMATCH', { class: Limited, properties: { limit: 'many' } }],
    ['UNSET_PROPERTY', { class: Limited, dependencyCheck: 'all' }],
    ['CREATION_FAILED', { inject: () => JSON.parse('{') }],
  ])('include %s, with the message of creation (%#)', async (code, bean) => {
    const context = contextOf({ bean, other: {}, base: { abstract: true } });
    const problems = await context.validate();
    const { message } = await rejectionOf(context.refresh());
    expect(problems).toMatchObject([{ severity: 'error', code, message }]);
  });

  test('include each parameter that a sole constructor cannot autowire', async () => {
    class Orders {}
    describeClass(Orders, { constructors: [{ parameters: [{ type: CLOCK }, { type: Tool }] }] });
    const problems = await contextOf({ orders: { class: Orders } }).validate();
    expect(problems.map((it) => it.injectionPoint)).toEqual([
      "argument 0 of 'orders'",
      "argument 1 of 'orders'",
    ]);
  });

  test('include a singleton that holds a request bean, even through a prototype', async () => {
    const context = contextOf({
      user: { scope: 'request' },
      proxied: { scope: 'request', scopedProxy: true },
      helper: { scope: 'prototype', inject: [ref('user')] },
      bad: { inject: [ref('helper')] },
      good: { inject: [ref('proxied'), provider(ref('user'))] },
    });
    expect(await summaryOf(context)).toEqual(['error CAPTIVE_DEPENDENCY bad>helper>user']);
  });
});

describe('a cycle of a constructor and a property', () => {
  const byArgument = { inject: [ref('byProperty')] };
  const byProperty = { properties: { other: ref('byArgument') } };

  test('is sound if the refresh enters it at the property', async () => {
    expect(await contextOf({ byProperty, byArgument }).validate()).toEqual([]);
  });

  test('is an error if the refresh enters it at the constructor', async () => {
    expect(await summaryOf(contextOf({ byArgument, byProperty }))).toEqual([
      'error CIRCULAR_DEPENDENCY byArgument>byProperty>byArgument',
    ]);
  });

  test('is an error if it is lazy, since either bean may be asked for first', async () => {
    const context = contextOf({
      byProperty: { ...byProperty, lazy: true },
      byArgument: { ...byArgument, lazy: true },
    });
    expect(await summaryOf(context)).toEqual([
      'error CIRCULAR_DEPENDENCY byArgument>byProperty>byArgument',
    ]);
  });
});

describe('warnings', () => {
  test('tell of a constructor that has parameters and is given none', async () => {
    class Orders {
      constructor(pool) {
        this.pool = pool;
      }
    }
    const context = contextOf({ forgot: { class: Orders }, meant: { class: Orders, inject: [] } });
    expect(await summaryOf(context)).toEqual(['warning MISSING_INJECT forgot']);
  });

  test('tell of what a provider or a lazy proxy would not find, after a refresh too', async () => {
    const context = contextOf({
      bean: { inject: [provider(CLOCK), lazy(CLOCK), provider(optional(CLOCK)), all(CLOCK)] },
    });
    const expected = ['warning NO_SUCH_BEAN bean', 'warning NO_SUCH_BEAN bean'];
    expect(await summaryOf(context)).toEqual(expected);
    await context.refresh();
    expect(await summaryOf(context)).toEqual(expected);
  });

  test('stand for a missing bean that an unprobed FactoryBean may make', async () => {
    class Clocks extends Unbuildable {
      getObject() {}
      getObjectType() {}
    }
    const context = contextOf({ clocks: { class: Clocks }, bean: { inject: [CLOCK] } });
    expect(await context.validate()).toMatchObject([
      {
        severity: 'warning',
        code: 'NO_SUCH_BEAN',
        message: expect.stringContaining("The type of 'clocks' is not known"),
      },
    ]);
    const told = contextOf({
      clocks: { class: Clocks, provides: [CLOCK] },
      b: { inject: [CLOCK] },
    });
    expect(await told.validate()).toEqual([]);
  });

  test('tell of a FactoryBean whose product a cycle needs early', async () => {
    class Clocks extends Unbuildable {
      getObject() {}
      getObjectType() {}
    }
    const context = contextOf({
      clocks: { class: Clocks, properties: { user: ref('user') } },
      user: { inject: [ref('clocks')] },
    });
    expect(await summaryOf(context)).toEqual(['warning NOT_CHECKED clocks>user>clocks']);
  });

  test('stand for an init method that may be a field', async () => {
    class Pool {
      connect = () => {};
    }
    const context = contextOf({ pool: { class: Pool, initMethod: 'connect' } });
    expect(await summaryOf(context)).toEqual(['warning NO_SUCH_METHOD pool']);
    await context.refresh();
    expect(await context.validate()).toEqual([]);
  });

  test("name the application's post-processors, which are not run", async () => {
    class Editor extends Unbuildable {
      postProcessBeanFactory() {}
    }
    class Injector extends Unbuildable {
      determineMembers() {}
    }
    const postProcessBeanFactory = vi.fn();
    const context = contextOf({
      editor: { class: Editor },
      injector: { class: Injector },
      bean: { inject: [ref('added')] },
    });
    context.addBeanFactoryPostProcessor({ postProcessBeanFactory });
    expect(await summaryOf(context)).toEqual([
      'warning NO_SUCH_BEAN bean>added',
      'warning NOT_CHECKED',
      'warning NOT_CHECKED editor',
      'warning NOT_CHECKED injector',
    ]);
    expect(postProcessBeanFactory).not.toHaveBeenCalled();
  });
});

describe('an alias that leads to no bean', () => {
  test('is one warning for each missing bean, with its aliases and a near name', async () => {
    const context = contextOf({ orders: {} });
    context.registerAlias('orders', 'sales');
    context.registerAlias('ordres', 'shop');
    context.registerAlias('shop', 'store');
    context.registerAlias('gone', 'old');
    expect(await summaryOf(context)).toEqual([
      'warning NO_SUCH_BEAN ordres',
      'warning NO_SUCH_BEAN gone',
    ]);
    const [{ message }] = await context.validate();
    expect(message).toContain("Did you mean 'orders'?");
    expect(message).toMatch(/the aliases 'shop'.* 'store'/);

    await context.refresh();
    expect(await context.validate()).toHaveLength(2);
  });

  test.for([{ inject: [ref('old')] }, { dependsOn: ['old'] }])(
    'is only the error of the bean that refers to it',
    async (web) => {
      const context = contextOf({ web });
      context.registerAlias('gone', 'old');
      expect(await summaryOf(context)).toEqual(['error NO_SUCH_BEAN web>gone']);
    },
  );

  test('says so if a profile left the bean out', async () => {
    const context = contextOf({ mailer: { profile: 'live' } });
    context.registerAlias('mailer', 'post');
    const [{ message }] = await context.validate();
    expect(message).toContain("'mailer' was left out");
  });

  test("is not one that leads to a parent's bean, or to an override", async () => {
    const parent = contextOf({ orders: {} });
    parent.registerAlias('orders', 'sales');
    const context = contextOf({ clock: {} }, { parent });
    context.registerAlias('sales', 'shop');
    context.registerAlias('clock', 'time');
    context.override('clock', new Plain());
    expect(await summaryOf(context)).toEqual([]);
  });
});

describe('validate()', () => {
  test('builds no bean for an expression or a class name, and calls no class', async () => {
    const [factory, run] = [vi.fn(), vi.fn()];
    const context = contextOf(
      {
        names: { factory, provides: [token('Names')], scope: 'prototype' },
        computed: { class: '#{names.first}' },
        bean: { inject: [value('#{names.last}'), value('#{T(Task).run()}'), optional(CLOCK)] },
      },
      { classes: { Task: Object.assign(class {}, { run }) } },
    );
    context.registerBean(CLOCK, { class: Plain, conditions: [onMissingBean(CLOCK)] });
    expect(await summaryOf(context)).toEqual(['warning NOT_CHECKED computed']);
    context.describe();
    expect([factory.mock.calls, run.mock.calls]).toEqual([[], []]);
  });

  test('leaves the context open to registrations, and able to refresh', async () => {
    const context = contextOf({ bean: { inject: [CLOCK] } });
    expect(await summaryOf(context)).toEqual(['error NO_SUCH_BEAN bean']);
    context.override(CLOCK, {});
    expect(await context.validate()).toEqual([]);
    await context.refresh();
    expect(context.getBean('bean')).toBeInstanceOf(Plain);
  });

  test('honours profiles and overrides', async () => {
    const definitions = {
      clock: { provides: [CLOCK], profile: 'prod', inject: [ref('ntp')] },
      bean: { inject: [CLOCK] },
    };
    const [missing] = await contextOf(definitions).validate();
    expect(missing.message).toContain("'clock' was left out: its profile is 'prod'.");
    const context = contextOf(definitions, { activeProfiles: ['prod'] });
    expect(await summaryOf(context)).toEqual(['error NO_SUCH_BEAN clock>ntp']);
    context.override('clock', {});
    expect(await context.validate()).toEqual([]);
  });

  test('reports a condition that throws', async () => {
    const context = contextOf({ bean: { conditions: [() => JSON.parse('{')] } });
    expect(await summaryOf(context)).toEqual(['error CONDITION_FAILED bean']);
    expect(context.describe().beans).toEqual([]);
  });

  test('knows what the context itself offers', async () => {
    const inject = [ApplicationContext, BeanFactory, Environment, ConversionService];
    expect(await contextOf({ bean: { inject } }).validate()).toEqual([]);
  });

  test('sees what was done to the factory directly', async () => {
    const context = contextOf({ edited: { inject: [ref('gone')] }, removed: { inject: [CLOCK] } });
    const { beanFactory } = context;
    beanFactory.removeBeanDefinition('removed');
    beanFactory.registerSingleton('given', {});
    beanFactory.registerAlias('given', 'alias');
    beanFactory.registerBeanDefinition('held', { class: Plain, profile: 'default' });
    beanFactory.updateBeanDefinition('edited', (definition) => ({
      ...definition,
      inject: [ref('alias'), ref('held'), ref('removed')],
    }));
    expect(await summaryOf(context)).toEqual(['error NO_SUCH_BEAN edited>removed']);
  });

  test('checks the lazy beans of a refreshed context, and makes none', async () => {
    const context = contextOf({ bean: { class: Unbuildable, lazy: true, inject: [CLOCK] } });
    await context.refresh();
    expect(await summaryOf(context)).toEqual(['error NO_SUCH_BEAN bean']);
  });

  test("finds a parent's beans, whether or not that has been refreshed", async () => {
    const parent = contextOf({ clock: { provides: [CLOCK], profile: 'default' } });
    const child = contextOf({ bean: { inject: [CLOCK] } }, { parent });
    expect(await child.validate()).toEqual([]);
    await parent.refresh();
    expect(await child.validate()).toEqual([]);
    await child.refresh();
  });

  test('is refused by a closed context', async () => {
    const context = newContext();
    await context.close();
    await expect(context.validate()).rejects.toMatchObject({ code: 'CONTEXT_NOT_ACTIVE' });
  });
});

describe('many beans', { timeout: 60_000 }, () => {
  function manyOf(count, definitionAt) {
    const context = newContext();
    for (let at = 0; at < count; at++) {
      context.registerBeanDefinition(`b${at}`, { class: Plain, ...definitionAt(at) });
    }
    return context;
  }

  test('in a ring of 20,000 have their one fault told in a short message', async () => {
    const context = manyOf(20_000, (at) => ({ inject: [ref(`b${(at + 1) % 20_000}`)] }));
    const [{ code, path, message }, ...others] = await context.validate();
    expect([code, path.length, others]).toEqual(['CIRCULAR_DEPENDENCY', 20_001, []]);
    expect(message.length).toBeLessThan(400);
  });

  test('that are all faulty have the first faults told, and the rest counted', async () => {
    const context = manyOf(5000, () => ({ inject: [ref('base')] }));
    context.registerBeanDefinition('base', { abstract: true });
    const problems = await context.validate();
    const { code, message } = problems.pop();
    expect(code).toBe('TOO_MANY_PROBLEMS');
    expect(message).toContain(`There are ${5000 - problems.length} more errors.`);
  });
});

test('a factory bean of unknown product is found by its own class, after other searches too', async () => {
  class Clock {}
  class Makers {
    getObject() {}
    getObjectType() {}
  }
  class PoolMaker extends Makers {}
  const context = contextOf({
    pool: { class: PoolMaker },
    clock: { class: Clock },
    first: { inject: [Clock] },
    second: { inject: [Clock, PoolMaker, Makers] },
  });
  expect(await context.validate()).toEqual([]);
});

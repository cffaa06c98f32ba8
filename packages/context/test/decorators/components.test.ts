import { annotatedWith, Advisor } from '@vernal/aop';
import {
  all,
  Autowired,
  Component,
  Controller,
  PostConstruct,
  PreDestroy,
  Repository,
  Service,
  token,
  Value,
  value,
} from '@vernal/context';
import { describeClass } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { contextWith, started } from './started.js';

@Repository()
class Pool {}
const RULE = token('Rule');

describe('@Component', () => {
  it('defines a bean whose constructor, members and callbacks are all wired', async () => {
    const calls = [];
    @Component({ inject: [Pool, value('${shop.name}')] })
    class Orders {
      @Autowired(() => Billing) billing;
      @Value('${orders.limit:100}', Number) limit;
      @Value('#{2 * 21}', Number) answer;
      constructor(
        readonly pool,
        readonly shop,
      ) {}
      @PostConstruct() async warm() {
        calls.push('warm');
      }
      @PreDestroy() async flush() {
        calls.push('flush');
      }
    }
    @Service()
    class Billing {
      @Autowired(Orders) orders;
    }
    const context = await started([Orders, Billing, Pool], { properties: { 'shop.name': 'Oak' } });
    const orders = context.getBean('orders');
    expect(orders).toMatchObject({ shop: 'Oak', limit: 100, answer: 42 });
    expect(orders.pool).toBe(context.getBean(Pool));
    expect(orders.billing.orders).toBe(orders);
    await context.close();
    expect(calls).toEqual(['warm', 'flush']);
  });

  it('takes the settings of a definition as its options', async () => {
    @Service({ provides: [RULE], order: 2, primary: true, name: 'vat' })
    class Tax {}
    @Controller({ provides: [RULE], order: 1, scope: 'prototype', properties: { percent: 5 } })
    class Discount {}
    const context = await started([Tax, Discount]);
    expect(context.getBean(RULE)).toBe(context.getBean('vat'));
    expect(context.getBean(Discount)).not.toBe(context.getBean(Discount));
    expect(context.beanFactory.resolveDependency(all(RULE))).toEqual([{ percent: 5 }, {}]);
  });

  it('is defined once, however often it is registered', async () => {
    const context = contextWith([Pool, Pool]);
    context.register(Pool);
    await context.refresh();
    expect(context.getBeanNamesForType(Pool)).toEqual(['pool']);
  });

  it('passes on provides and inject to a subclass, and nothing else', async () => {
    @Component({ name: 'base', inject: [Pool], provides: [RULE], scope: 'prototype' })
    class Base {
      constructor(readonly first) {}
    }
    @Component()
    class Inheriting extends Base {}
    @Component({ inject: ['own'] })
    class Own extends Base {}
    class Plain extends Own {}
    const context = await started([Pool, Inheriting, Own, Plain, Base]);
    const rules = [...context.getBeansOfType(RULE)].map(([name, { first }]) => [name, first]);
    expect(rules).toStrictEqual([
      ['inheriting', new Pool()],
      ['own', 'own'],
      ['plain', 'own'],
      ['base', new Pool()],
    ]);
    expect(context.beanFactory.isSingleton('inheriting')).toBe(true);
  });

  it('can be applied by describeClass', async () => {
    class Orders {
      constructor(readonly pool) {}
    }
    describeClass(Orders, { annotations: [Service({ name: 'shop', inject: [Pool] })] });
    expect((await started([Orders, Pool])).getBean('shop').pool).toBeInstanceOf(Pool);
  });

  it('is an annotation that pointcuts can match', async () => {
    @Service()
    class Orders {
      count() {
        return 1;
      }
    }
    const context = contextWith([Orders]);
    const advice = { invoke: (call) => call.proceed() + 1 };
    context.registerBean(Advisor, {
      factory: () => new Advisor({ pointcut: annotatedWith(Service), advice }),
    });
    await context.refresh();
    expect(context.getBean(Orders).count()).toBe(2);
  });
});

describe('register refuses', () => {
  class OnMember {
    @Service() place() {}
  }
  @Service()
  @Component()
  class Twice {}
  @Component('orders')
  class Named {}
  @Component({ imports: [Pool] })
  class Importing {}
  @Component({ factory: () => ({}) })
  class Made {}
  @Component({ lazzy: true })
  class Misspelt {}

  it.each([
    [OnMember, '@Service() on OnMember.place cannot mark a member.'],
    [Twice, "on Twice is the class's second stereotype."],
    [Named, "Write a bean's name as { name: 'orders' }."],
    [Importing, /cannot have the option 'imports'.\s+Use @Configuration/],
    [Made, "cannot have the option 'factory'"],
    [Misspelt, "Did you mean 'lazy'?"],
    [RULE, "is the token 'Rule', not a class."],
    [[Misspelt], 'is a list, not a class.'],
    [undefined, 'two files import each other'],
  ])('%o', (type, message) => {
    expect(() => contextWith([type])).toThrow(message);
  });

  it('a stereotype without parentheses', () => {
    expect(() => {
      @Component
      class Bare {}
      contextWith([Bare]);
    }).toThrow(/parentheses.*@Component\(\)/s);
  });
});

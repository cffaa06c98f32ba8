import {
  all,
  BeanFactory,
  inner,
  lazy,
  literal,
  mapOf,
  optional,
  provider,
  ref,
  value,
  type ObjectProvider,
} from '@vernal/beans';
import { token, type Class, type Key } from '@vernal/core';
import {
  CLOCK,
  connect,
  Mailer,
  OffsetClock,
  Pool,
  PoolFactory,
  PRICE_RULE,
  same,
  SmtpMailer,
  SystemClock,
  type Clock,
  type PriceRule,
} from './model.js';

declare class Orders {
  constructor(pool: Pool, clock: Clock);
  place(): void;
}
declare class Report {
  constructor(pool: Pool, clock?: Clock);
}
declare class Server {
  constructor(mode: 'http' | 'https', hosts: string[], limits: { ports: number[] }, on: () => void);
}
declare class Greeter {
  constructor(person: { name: string });
}
declare class Overloaded {
  constructor(size: number);
  constructor(pool: Pool, clock: Clock);
}
declare class Box<T> {
  constructor(content: T);
}

const factory = new BeanFactory();

// Classes.
factory.registerBean(SystemClock);
factory.registerBean(SystemClock, { scope: 'prototype', name: 'clock', provides: [CLOCK] });
factory.registerBean(Orders, { inject: [Pool, CLOCK] });
factory.registerBean(Orders, { inject: [Pool, SystemClock] });
factory.registerBean(Orders, { inject: () => [Pool, CLOCK] });
factory.registerBean(Orders, { inject: [() => Pool, ref(() => CLOCK, { qualifier: 'utc' })] });
factory.registerBean(Orders, { inject: [ref('pool'), lazy(CLOCK)] });
factory.registerBean(Orders, { inject: [new Pool('db'), { now: () => 0 }] });
factory.registerBean(Orders, { inject: [Pool, inner({ class: SystemClock })] });
factory.registerBean(Report, { inject: [Pool] });
factory.registerBean(Report, { inject: [Pool, optional(CLOCK)] });
factory.registerBean(Server, { inject: ['http', ['a'], { ports: [80] }, literal(() => {})] });
factory.registerBean(Overloaded, { inject: [value('${size}', Number)] });
factory.registerBean(Overloaded, { inject: [Pool, CLOCK] });
factory.registerBean(Box, { inject: [Pool] });
factory.registerBean(CLOCK, { class: SystemClock });
factory.registerBean(CLOCK, { class: OffsetClock, inject: [SystemClock, 5] });
factory.registerBean(Mailer, { class: SmtpMailer });
factory.registerBean(Pool, { class: PoolFactory });

factory.registerBean(Server, { inject: () => ['https', [], { ports: [] }, literal(() => {})] });
factory.registerBean(Orders, {
  inject: [inner({ class: PoolFactory }), inner({ class: OffsetClock, inject: [SystemClock, 1] })],
});
factory.registerBean(Orders, {
  inject: [inner({ inject: ['db'], factory: (url) => connect(url) }), inner({ class: 'a.Clock' })],
});
factory.registerBean(Report, { inject: [inner({ class: Mailer, factoryMethod: 'pool' })] });

// Factories.
factory.registerBean(Pool, { inject: ['db', CLOCK], factory: (url) => connect(url) });
factory.registerBean(token<{ kind: 'a'; at: [number] }>('Mode'), {
  factory: async () => ({ kind: 'a', at: [1] }),
});
factory.registerBean(CLOCK, { factory: () => ({ now: () => 0 }) });
factory.registerBean(Pool, { factory: connect, inject: [value('${db.url}')] });
factory.registerBean(Pool, { inject: [ref('url')], factory: (url: string) => connect(url) });
factory.registerBean(Pool, { factory: () => null });
factory.registerBean(token<number>('Port'), { factory: () => 80 });
factory.registerBean(token<'a' | 'b'>('Mode'), { factory: () => 'a' });
factory.registerBean(PRICE_RULE, { factory: async () => ({ apply: (price) => price * 2 }) });
factory.registerBean(Pool, { inject: () => [value('${db.url}')], factory: (url) => connect(url) });
factory.registerBean(Orders, {
  inject: [
    Pool,
    optional(CLOCK),
    all(PRICE_RULE),
    mapOf(Mailer),
    provider(CLOCK),
    value('', [Number]),
  ],
  factory: (pool, clock, rules, mailers, clocks, ports) => {
    same<typeof pool, Pool>();
    same<typeof clock, Clock | undefined>();
    same<typeof rules, PriceRule[]>();
    same<typeof mailers, Map<string, Mailer>>();
    same<typeof clocks, ObjectProvider<Clock>>();
    same<typeof ports, number[]>();
    return [pool, clock, rules, mailers, clocks, ports].length > 0
      ? null
      : new Orders(pool, clock!);
  },
});

// Options that leave the arguments to the container.
factory.registerBean(CLOCK, { scope: 'request', supplied: true });
factory.registerBean(Orders, { parent: 'ordersTemplate' });
factory.registerBean(Mailer, { abstract: true });
factory.registerBean(Mailer, { lookupMethods: { send: 'sender' } });
factory.registerBean(Orders, { constructorArgs: [{ name: 'pool', value: ref('pool') }] });
factory.registerBean(Orders, { autowire: 'constructor' });
factory.registerBean(CLOCK, { class: OffsetClock, autowire: 'constructor' });
factory.registerBean(Pool, { factoryMethod: 'open', inject: ['db'] });
factory.registerBean(CLOCK, { class: Pool, factoryMethod: 'clock' });
factory.registerBean(CLOCK, { factoryBean: 'clocks', factoryMethod: 'utc' });
factory.registerBean(CLOCK, { class: '#{fast ? "shop.Fast" : "shop.Slow"}', inject: [Pool] });

// Code that is generic itself.
export function bind<T>(key: Key<T>, make: () => T, type: new () => T, any: Class<T>): void {
  factory.registerBean(key, { factory: make });
  factory.registerBean(key, { class: type });
  factory.registerBean(type);
  factory.registerBean(any, { factory: make });
}

// error: Property 'now' is missing in type 'Pool'
factory.registerBean(Orders, { inject: [Pool, Pool] });
// error: Property 'now' is missing in type 'Pool'
factory.registerBean(Orders, { inject: () => [Pool, Pool] });
// error: Expected 2 or more, but got 1
factory.registerBean(Orders, { inject: [Pool] });
// error: This constructor has parameters: list their beans in `inject`
factory.registerBean(Orders);
// error: This constructor has parameters: list their beans in `inject`
factory.registerBean(Orders, { lazy: true });
// error: This constructor has parameters: list their beans in `inject`
factory.registerBean(Orders, { autowire: 'byType' });
// error: Type 'undefined' is not assignable to type 'Clock'
factory.registerBean(Orders, { inject: [Pool, optional(CLOCK)] });
// error: Property 'now' is missing in type 'Clock[]'
factory.registerBean(Orders, { inject: [Pool, all(CLOCK)] });
// error: Type 'string' is not assignable to type 'number'
factory.registerBean(CLOCK, { class: OffsetClock, inject: [SystemClock, value('${offset}')] });
// error: Property 'name' is missing in type 'Pool'
factory.registerBean(Greeter, { inject: [Pool] });
// error: Type 'unknown' is not assignable to type '() => void'
factory.registerBean(Server, { inject: ['http', [], { ports: [] }, () => {}] });

// error: A token or an abstract class needs a `class` or a `factory`
factory.registerBean(CLOCK);
// error: A token or an abstract class needs a `class` or a `factory`
factory.registerBean(Mailer, { primary: true });
// error: Cannot assign an abstract constructor type to a non-abstract constructor type
factory.registerBean(Mailer, { class: Mailer });
// error: Type 'SmtpMailer' is not assignable to type 'BeanOrFactory<Clock>'
factory.registerBean(CLOCK, { class: SmtpMailer });
// error: Type 'PoolFactory' is not assignable to type 'BeanOrFactory<Clock>'
factory.registerBean(CLOCK, { class: PoolFactory });
// error: Type 'Pool' is not assignable to type 'BeanOrFactory<Clock>'
factory.registerBean(CLOCK, { class: Pool, autowire: 'constructor' });
// error: Expected 2 or more, but got 0
factory.registerBean(CLOCK, { class: OffsetClock });

// error: Type 'SmtpMailer' is not assignable
factory.registerBean(CLOCK, { factory: () => new SmtpMailer() });
// error: Type 'Promise<Pool>' is not assignable
factory.registerBean(CLOCK, { factory: () => connect('db') });
// error: Type 'void' is not assignable
factory.registerBean(CLOCK, { factory: () => console.log('no result') });
// error: Expected 1 or more, but got 0
factory.registerBean(Pool, { factory: connect });
// error: Expected 1 or more, but got 0
factory.registerBean(Pool, { factory: (url: string) => connect(url) });
// error: Type 'number' is not assignable to type 'string'
factory.registerBean(Pool, { inject: [value('${port}', Number)], factory: connect });
// error: Type 'undefined' is not assignable to type 'Clock'
factory.registerBean(CLOCK, { inject: [optional(CLOCK)], factory: (clock: Clock) => clock });

// error: Expected 2 or more, but got 1
inner({ class: OffsetClock, inject: [SystemClock] });
// error: Did you mean to write 'primary'?
factory.registerBean(SystemClock, { primery: true });
// error: Type 'string' is not assignable to type 'boolean
factory.registerBean(SystemClock, { lazy: 'yes' });
// error: Property 'now' is missing in type 'SmtpMailer'
factory.registerBean(Orders, { inject: [Pool, inner({ class: SmtpMailer })] });

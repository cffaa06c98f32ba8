import { Advisor } from '@vernal/aop';
import { all, BeanFactory, inner, lazy, provider, ref, token, value } from '@vernal/context';
import { expect, test } from 'vitest';
import { newContext, Plain, Unbuildable } from './support.js';

const RULE = token('Rule');
const beanOf = (description, name) => description.beans.find((bean) => bean.name === name);
const edgesOf = ({ edges }) => edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`);

test('before a refresh it builds nothing, and gives the beans and their edges by kind', () => {
  class Orders extends Unbuildable {
    next() {}
  }
  const context = newContext({ activeProfiles: ['dev'] });
  context.registerBean(Unbuildable, { name: 'pool', primary: true, provides: [RULE] });
  context.registerAlias('pool', 'db');
  context.registerBean(Plain, { name: 'user', scope: 'request', scopedProxy: true });
  context.registerBean(Plain, { name: 'mail', profile: 'prod' });
  context.registerBean(Orders, {
    inject: [ref('db'), provider(Plain), lazy(Plain), ref('missing')],
    properties: { rules: all(RULE), part: inner({ class: Plain, inject: [ref('pool')] }) },
    dependsOn: ['pool'],
    lookupMethods: { next: 'user' },
  });
  context.registerBeanDefinition('order', { factoryBean: 'orders', factoryMethod: 'next' });

  const description = context.describe();
  expect(description).toMatchObject({
    refreshed: false,
    activeProfiles: ['dev'],
    excluded: [{ name: 'mail', reason: "its profile is 'prod'" }],
    steps: [],
  });
  expect(description.beans[0]).toStrictEqual({
    name: 'pool',
    aliases: ['db'],
    type: 'Unbuildable',
    provides: ['Rule'],
    scope: 'singleton',
    origin: 'class',
    lazy: false,
    primary: true,
    abstract: false,
    factoryBean: false,
    infrastructure: false,
    proxies: [],
    advice: [],
  });
  expect(beanOf(description, 'user')).toMatchObject({ scope: 'request', proxies: ['scoped'] });
  expect(beanOf(description, '(inner bean)#1').owner).toBe('orders');
  expect(beanOf(description, 'environment').infrastructure).toBe(true);
  expect(edgesOf(description)).toEqual([
    'orders dependsOn pool',
    'orders argument pool',
    'orders provider user',
    'orders lazy user',
    'orders property pool',
    'orders property (inner bean)#1',
    'orders lookup user',
    '(inner bean)#1 argument pool',
    'order factoryBean orders',
  ]);
  expect(description.edges[4].injectionPoint).toBe("property 'rules'");
});

test('it is JSON data, and holds no configuration values', async () => {
  const context = newContext({ properties: { url: 'hidden-1' } });
  context.registerBean(Plain, {
    inject: [value('${url}'), 'hidden-2', value('${other:hidden-3}')],
    properties: { note: 'hidden-4' },
  });
  const before = context.describe();
  await context.refresh();
  for (const description of [before, context.describe()]) {
    expect(JSON.parse(JSON.stringify(description))).toStrictEqual(description);
    expect(JSON.stringify(description)).not.toContain('hidden');
  }
});

test('it tells which bean of a cycle is lent early, and which cycles cannot resolve', async () => {
  const context = newContext();
  const define = (name, options) => context.registerBean(Plain, { name, lazy: true, ...options });
  define('a', { properties: { other: ref('b') } });
  define('b', { properties: { other: ref('a') } });
  define('c', { inject: [ref('c')] });
  expect(context.describe().cycles).toEqual([
    { beans: ['a', 'b'], resolved: true, earlyReferences: ['a'] },
    { beans: ['c'], resolved: false, earlyReferences: [] },
  ]);
  await context.refresh();
  context.getBean('b');
  expect(context.describe().cycles[0]).toMatchObject({ beans: ['b', 'a'], earlyReferences: ['b'] });
});

test('after a refresh it has the steps, and the times of the beans that were made', async () => {
  const context = newContext();
  context.registerBean(Plain, { name: 'web', inject: [ref('pool'), inner({ class: Plain })] });
  context.registerBean(RULE, { name: 'pool', factory: async () => new Plain() });
  context.registerBean(Plain, { name: 'idle', lazy: true });
  await context.refresh();

  const description = context.describe();
  const [web, pool, part] = ['web', 'pool', '(inner bean)#1'].map(
    (name) => beanOf(description, name).timing,
  );
  expect(web.ownTime + pool.totalTime + part.totalTime).toBeCloseTo(web.totalTime, 2);
  expect(beanOf(description, 'idle').timing).toBeUndefined();
  expect(beanOf(description, 'pool')).toMatchObject({ type: 'Plain', origin: 'factory' });
  const [first, ...later] = description.steps;
  expect(first).toMatchObject({ name: 'prepareRefresh', startedAt: 0 });
  const [making, last] = later.slice(-2);
  const starts = [making, web, pool, last].map(({ startedAt }) => startedAt);
  expect(starts).toEqual(starts.toSorted((a, b) => a - b));
});

test('after a refresh its edges are those that were made', async () => {
  const context = newContext();
  context.registerBean(Plain, { name: 'early', provides: [RULE] });
  context.registerBean(Plain, { name: 'engine', inject: [all(RULE), BeanFactory] });
  context.registerBean(Plain, { name: 'found' });
  await context.refresh();
  context.registerBean(Plain, { name: 'late', provides: [RULE] });
  context.beanFactory.registerDependentBean('found', 'engine');
  expect(edgesOf(context.describe())).toEqual(['engine argument early', 'engine dynamic found']);
});

test('it has the advice on each method', async () => {
  class Orders {
    place() {}
    list() {}
  }
  const context = newContext();
  const pointcut = 'execution(* place(..))';
  const advice = { invoke: (call) => call.proceed() };
  context.registerBean(Advisor, {
    name: 'timing',
    factory: () => new Advisor({ pointcut, advice }),
  });
  context.registerBean(Orders);
  await context.refresh();
  expect(beanOf(context.describe(), 'orders')).toMatchObject({
    proxies: ['aop'],
    advice: [{ method: 'place', advice: [{ kind: 'around', beanName: 'timing', pointcut }] }],
  });
});

test("it tells overrides, given objects and a parent's beans apart, each by its own name", async () => {
  const parent = newContext();
  parent.registerBean(RULE, { name: 'rule', class: Plain });
  parent.registerAlias('rule', 'inherited');
  await parent.refresh();
  const context = newContext({ parent });
  context.registerBean(Unbuildable, { name: 'rule', inject: [ref('given')] });
  context.override('rule', {});
  context.registerSingleton('given', {});
  context.registerBean(Plain, { inject: [ref('inherited')] });
  const description = context.describe();
  expect(['rule', 'given', 'rule#1'].map((name) => beanOf(description, name).origin)).toEqual([
    'override',
    'instance',
    'parent',
  ]);
  expect(edgesOf(description)).toEqual(['plain argument rule#1']);
});

// What docs/from-spring.md lists as differences, where no other test holds it.
import { Advisor } from '@vernal/aop';
import { ApplicationContext, ContextRefreshedEvent, ref, value } from '@vernal/context';
import { expect, test } from 'vitest';
import {
  define,
  disposal,
  rejectionOf,
  service,
  thrower,
  withProperties,
} from './support/context.js';

test('when a listener fails the refresh, the lifecycle beans are stopped', async () => {
  const [log, context] = [[], new ApplicationContext()];
  define(context, 'web', { ...service(log, 'web', { phase: 0 }), ...disposal(log, 'web') });
  context.addApplicationListener(ContextRefreshedEvent, thrower(new Error('boom')));
  expect((await rejectionOf(context.refresh())).code).toBe('LISTENER_FAILED');
  expect(log).toEqual(['start web', 'stop web', 'dispose web']);
});

test('placeholders resolve from the environment before a configurer has run', async () => {
  const context = withProperties({ region: 'environment' });
  const properties = { region: value('${region}') };
  const postProcessBeanFactory = (factory) =>
    factory.addEmbeddedValueResolver((text) => text.replace('${region}', 'configurer'));
  define(context, 'configurer', { postProcessBeanFactory }, { properties });
  define(context, 'later', {}, { properties });
  await context.refresh();
  expect(context.getBean('configurer').region).toBe('environment');
  expect(context.getBean('later').region).toBe('configurer');
});

test('a dependsOn cycle through aliases is reported', async () => {
  const context = new ApplicationContext();
  define(context, 'a', {}, { dependsOn: ['second'] });
  define(context, 'b', {}, { dependsOn: ['first'] });
  context.registerAlias('a', 'first');
  context.registerAlias('b', 'second');
  const [problem] = await context.validate();
  const error = await rejectionOf(context.refresh());
  expect(error.message).toMatch(/dependsOn/);
  expect(error.path).toEqual(['a', 'b', 'a']);
  expect(problem.code).toBe(error.code);
});

test('a listener that is proxied in a cycle keeps its place, and hears once through its proxy', async () => {
  const [log, context] = [[], new ApplicationContext()];
  const listener = (name) => ({ onApplicationEvent: () => void log.push(name) });
  define(context, 'first', listener('first'), { properties: { partner: ref('partner') } });
  define(context, 'partner', {}, { properties: { first: ref('first') } });
  define(context, 'second', listener('second'));
  const advice = (call) => (log.push('advice'), call.proceed());
  context.registerBean(Advisor, {
    factory: () => new Advisor({ pointcut: 'bean(first)', advice: { invoke: advice } }),
  });
  await context.refresh();
  expect(context.getBean('partner').first).toBe(context.getBean('first'));
  expect(log).toEqual(['advice', 'first', 'second']);
});

test('a search by type passes over a substitute for a FactoryBean', async () => {
  class Client {}
  class Substitute {}
  const context = new ApplicationContext();
  const methods = { getObject: () => new Client(), getObjectType: () => Client };
  const Factory = define(context, 'replaced', methods, { lazy: true });
  context.registerBean(Client);
  context.addBeanPostProcessor({
    postProcessBeforeInstantiation: (type) => (type === Factory ? new Substitute() : undefined),
  });
  await context.refresh();
  expect([...context.getBeansOfType(Client).keys()]).toEqual(['client']);
  expect(context.getBean('replaced')).toBeInstanceOf(Substitute);
});

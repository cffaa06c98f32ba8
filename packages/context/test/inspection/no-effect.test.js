import { EventEmitter } from 'node:events';
import { Agent, Server } from 'node:http';
import { PassThrough } from 'node:stream';
import { describeClass, PostConstruct, ref, token } from '@vernal/context';
import pino from 'pino';
import { describe, expect, test } from 'vitest';
import { define, recordingLogger } from '../support/context.js';
import { newContext, newXmlContext, Plain } from './support.js';

const methods = (names) => Object.fromEntries(names.split(' ').map((name) => [name, () => {}]));

/** The messages of `validate()` before a refresh and after it, and those of the log. */
async function warningsOf(register, create = newContext) {
  const logger = recordingLogger();
  const context = create({ logger });
  register(context);
  const messages = async () => (await context.validate()).map(({ message }) => message);
  const before = await messages();
  await context.refresh();
  return { before, logged: logger.warnings, after: await messages() };
}

const NONE = { before: [], logged: [], after: [] };
const saying = (text) => [expect.stringContaining(text)];
const everywhere = (text) => ({ before: saying(text), logged: saying(text), after: saying(text) });
const inValidate = (text) => ({ ...everywhere(text), logged: [] });
const onceMade = (text) => ({ ...everywhere(text), before: [] });
const bean = (names, options) => (context) => define(context, 'it', methods(names), options);

describe("a bean with only some of a lifecycle's methods", () => {
  test.each([
    ['start stop getPhase', everywhere("'it' has no method isRunning()")],
    ['start isAutoStartup', everywhere('no method stop() or isRunning()')],
    ['start stop', inValidate('no method isRunning()')],
    ['start isRunning', inValidate('no method stop()')],
    ['stop isRunning', inValidate('no method start()')],
  ])('is named: %s', async (names, expected) => {
    expect(await warningsOf(bean(names))).toEqual(expected);
  });

  test('is named when a factory made it, or isRunning is a getter', async () => {
    const factory = () => methods('start stop getPhase');
    class Worker {
      start() {}
      stop() {}
      get isRunning() {
        throw new Error('It was called.');
      }
    }
    expect(await warningsOf((it) => it.registerBean(token('It'), { factory }))).toEqual(
      onceMade('isRunning()'),
    );
    expect(await warningsOf((it) => it.registerBean(Worker))).toEqual(inValidate('isRunning()'));
  });

  class WithField {
    isRunning = () => true;
    start() {}
    stop() {}
  }
  test.each([
    ['it has them all', bean('start stop isRunning')],
    ['one is a field', (context) => context.registerBean(WithField)],
    ['it has only one', bean('start')],
    ['its phase is something else', bean('getPhase')],
    [
      'they are its init and destroy methods',
      bean('start stop', { initMethod: 'start', destroyMethod: 'stop' }),
    ],
    ['it is left to the application', bean('start stop', { destroyMethod: false })],
    ['it is a prototype', bean('start stop', { scope: 'prototype' })],
    [
      'a factory made it',
      (it) => it.registerBean(token('It'), { factory: () => methods('start stop') }),
    ],
    [
      'another bean holds it',
      (it) => (bean('start stop')(it), it.registerBean(Plain, { inject: [ref('it')] })),
    ],
  ])('is not suspected when %s', async (_, register) => {
    expect(await warningsOf(register)).toEqual(NONE);
  });
});

describe('a hook with a near or older name', () => {
  test.each([
    ['postProcessPropertyValues', everywhere('Did you mean postProcessProperties()?')],
    [
      'postProcessAfterInitialisation postProcessProperties',
      everywhere('postProcessAfterInitialization()?'),
    ],
    ['postProcessBeforeInit', inValidate('postProcessBeforeInitialization()?')],
    ['postprocessBeanFactory', inValidate('postProcessBeanFactory()?')],
    ['afterPropertySet', inValidate('afterPropertiesSet()?')],
    ['onApplicationEvents', inValidate('onApplicationEvent()?')],
    ['setBeanClassLoader', inValidate('setClassResolver()?')],
    ['start stop isRunning isAutoStart', everywhere('isAutoStartup()?')],
    ['onModuleInit', inValidate("Write initMethod: 'onModuleInit'.")],
    ['onModuleDestroy', inValidate("Write destroyMethod: 'onModuleDestroy'.")],
  ])('is named: %s', async (names, expected) => {
    const { before, ...rest } = await warningsOf(bean(names));
    expect({ ...rest, before: before.filter((it) => !it.includes('not checked')) }).toEqual(
      expected,
    );
  });

  test('is named on a processor that was added in code', async () => {
    const add = (context) =>
      context.addBeanPostProcessor(
        methods('postProcessPropertyValues postProcessBeforeDestruction'),
      );
    expect(await warningsOf(add)).toEqual(everywhere('postProcessProperties()?'));
  });

  const annotated = (context) =>
    describeClass(bean('onModuleInit')(context), {
      methods: { onModuleInit: { annotations: [PostConstruct()] } },
    });
  test.each([
    [
      'it is only a little alike',
      bean('onApplicationEnd setTeamName postProcessImage getObjects isAutoStart'),
    ],
    ['the real hook is there too', bean('afterPropertySet afterPropertiesSet')],
    ['the definition names it', bean('onModuleInit', { initMethod: 'onModuleInit' })],
    ['it is annotated', annotated],
    ['it sets a property', bean('setBeanNames', { properties: { beanNames: [] } })],
  ])('is not suspected when %s', async (_, register) => {
    expect(await warningsOf(register)).toEqual(NONE);
  });
});

describe('autowiring with no declared types', () => {
  class Orders {
    plain;
  }
  class Needy {
    constructor(first, second) {
      Object.assign(this, { first, second });
    }
  }
  class Declared extends Orders {}
  describeClass(Declared, { properties: { plain: Plain } });
  const wired = (type, options) => (context) => {
    context.registerBean(Plain);
    context.registerBean(type, options);
  };

  test.each([
    [Orders, { autowire: 'byType' }, everywhere("autowire: 'byType' has no effect on 'orders'")],
    [Orders, { autowire: 'byType', scope: 'prototype' }, everywhere('no types of properties')],
    [class Empty {}, { autowire: 'byName' }, onceMade('Empty declares no properties')],
    [Needy, { autowire: 'constructor' }, everywhere('parameters')],
    [
      Needy,
      { autowire: 'constructor', constructorArgs: [{ value: 1 }] },
      everywhere('no parameters'),
    ],
    [Declared, { autowire: 'byType' }, NONE],
    [Orders, { autowire: 'byName' }, NONE],
    [Orders, { autowire: 'constructor' }, NONE],
  ])('is named only where it does nothing: %o %o', async (type, options, expected) => {
    expect(await warningsOf(wired(type, options))).toEqual(expected);
  });

  test('in a file is named only for a bean that has something to fill', async () => {
    const body = `<beans default-autowire="byType">
      <bean id="plain" class="Plain"/><bean id="orders" class="Orders"/>
    </beans>`;
    const create = (options) => newXmlContext(body, { ...options, classes: { Plain, Orders } });
    expect(await warningsOf(() => {}, create)).toEqual(onceMade("no effect on 'orders'"));
  });
});

test("other libraries' objects get no warning", async () => {
  const register = (context) => {
    for (const type of [Server, Agent, PassThrough, EventEmitter, Map]) {
      context.registerBean(type, { inject: [], destroyMethod: false });
    }
    context.registerBean(token('Log'), { factory: () => pino({ enabled: false }) });
    context.registerSingleton('mock', new Proxy({}, { get: () => () => {} }));
    context.registerSingleton('console', console);
  };
  expect(await warningsOf(register)).toEqual(NONE);
});

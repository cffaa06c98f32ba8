import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { Bean, describeClass, Service, ApplicationContext, token } from '@vernal/context';
import pino from 'pino';
import { expect, test, vi } from 'vitest';
import { recordingLogger } from './support/context.js';

/** Causes one warning, and debug messages. */
async function run(logger) {
  const context = new ApplicationContext({ logger });
  context.registerBean(token('hidden'), { factory: () => ({ postProcessBeanFactory() {} }) });
  await context.refresh();
  await context.close();
}

const sink = (lines) =>
  new Writable({ write: (chunk, _, done) => (lines.push(String(chunk).trim()), done()) });

test('by default, only warnings are shown', async () => {
  const quiet = ['debug', 'log', 'info', 'error'].map((level) => vi.spyOn(console, level));
  await run();
  expect(console.warn.mock.calls).toEqual([[expect.stringMatching(/^\[vernal\] 'hidden' is a/)]]);
  console.warn.mockClear();
  for (const spy of quiet) {
    expect(spy).not.toHaveBeenCalled();
    spy.mockRestore();
  }
});

test('a console is a logger, and is told of the twelve steps', async () => {
  const [out, err] = [[], []];
  await run(new Console(sink(out), sink(err)));
  expect(out.filter((line) => line.startsWith('Refresh: '))).toHaveLength(12);
  expect(err).toEqual([expect.stringMatching(/^'hidden' is a/)]);
});

test.each([
  ['debug', [20, 40]],
  ['warn', [40]],
])('pino at the level %s is a logger', async (level, levels) => {
  const lines = [];
  await run(pino({ level }, sink(lines)));
  const records = lines.map((line) => JSON.parse(line));
  expect([...new Set(records.map((record) => record.level))]).toEqual(levels);
  expect(records.find((record) => record.level === 40).msg).toMatch(/^'hidden' is a/);
});

test('asks a pino logger for no debug message while that level is off', async () => {
  const logger = pino({ level: 'info' }, sink([]));
  let asked = 0;
  logger.debug = () => asked++;
  await run(logger);
  expect(asked).toBe(0);
});

test('warns when registerBean is given a class whose stereotype has options', () => {
  const warnings = [];
  const context = new ApplicationContext({
    logger: { warn: (it) => warnings.push(it), error() {} },
  });
  context.registerBean(describeClass(class Plain {}, { annotations: [Service()] }));
  context.registerBean(describeClass(class Orders {}, { annotations: [Service({ lazy: true })] }));
  expect(warnings).toEqual([
    "'orders' has none of the options of @Service() on Orders: registerBean() does not read them. Use register().",
  ]);
});

test('warns when registerBean is given a class that has @Bean methods', () => {
  class Shop {
    pool() {}
  }
  const logger = recordingLogger();
  describeClass(Shop, { methods: { pool: { annotations: [Bean()] } } });
  new ApplicationContext({ logger }).registerBean(Shop);
  expect(logger.warnings).toEqual([expect.stringMatching(/^'shop' .*@Bean.*Use register/)]);
});

test.each([
  ['forgets inject', 1, {}],
  ['is lazy, and forgets it', 1, { lazy: true }],
  ['needs no arguments', 0, { inject: [] }],
  ['takes them from getBean', 0, { scope: 'prototype', constructorArgs: [] }],
  ['is left out', 0, { profile: 'prod' }],
  ['is overridden', 0, {}, {}],
])('a component with parameters that %s gets %i warning', async (_, count, options, standIn) => {
  class Orders {
    constructor(pool) {
      this.pool = pool;
    }
  }
  const logger = recordingLogger();
  const context = new ApplicationContext({ logger });
  context.register(describeClass(Orders, { annotations: [Service(options)] }));
  if (standIn) context.override(Orders, standIn);
  expect(await context.validate()).toMatchObject(Array(count).fill({ code: 'MISSING_INJECT' }));
  await context.refresh();
  expect(logger.warnings).toEqual(Array(count).fill(expect.stringMatching(/'orders'.*'inject'/)));
});

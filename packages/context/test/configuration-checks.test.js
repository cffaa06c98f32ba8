import {
  ApplicationContext,
  configurationProperties,
  onProperty,
  token,
  value,
} from '@vernal/context';
import { ResourceBundleMessageSource, StaticMessageSource } from '@vernal/context/messages';
import { XmlApplicationContext } from '@vernal/context/xml';
import { loadEnvironment } from '@vernal/core/config';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-checks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

function contextWith(yaml, { files, ...options } = {}) {
  const directory = folderWith({ 'application.yaml': yaml, ...files });
  const environment = loadEnvironment({ directory, args: [], env: {}, ...options });
  const logged = [];
  const logger = {
    warn: (message) => logged.push(message),
    error: (message) => logged.push(message),
  };
  return { context: new ApplicationContext({ environment, logger }), logged, logger, directory };
}

const problemsOf = async (context) =>
  (await context.validate()).map(({ code, message }) => `${code} ${message}`);

describe.each([
  ['Zod', z, z.optional],
  ['Valibot', v, v.optional],
])('validate() with %s', (_, s, optional) => {
  const Library = s.object({
    maxLoans: optional(s.number()),
    desks: optional(s.array(s.object({ floor: optional(s.number()) }))),
    fees: optional(s.record(s.string(), s.number())),
  });
  function library(yaml, options) {
    const { context } = contextWith(yaml, options);
    context.registerBean(token('Library'), configurationProperties('library', Library));
    return context;
  }

  test('reports the error that binding would throw', async () => {
    expect(await library('library.max-loans: many').validate()).toMatchObject([
      { severity: 'error', code: 'BINDING_FAILED', beanName: 'library' },
    ]);
  });

  test.each([
    ['library.max-laons: 3', {}, /'library\.max-laons' from .*yaml:1 .* Did you mean 'maxLoans'/],
    ['library.desks: [{ flor: 1 }]', {}, /'library\.desks\[0\]\.flor'.* Did you mean 'floor'/],
    ['library.colour: red', {}, /'library\.colour' .* no schema under 'library'\.$/],
    ['', { LIBRARY_MAX_LAONS: '3' }, /'LIBRARY_MAX_LAONS'.* Did you mean 'maxLoans'/],
  ])('warns of the unread key in %j %o', async (yaml, env, message) => {
    expect(await library(yaml, { env }).validate()).toMatchObject([
      { severity: 'warning', code: 'UNREAD_PROPERTY', message: expect.stringMatching(message) },
    ]);
  });

  test('says nothing of keys that are overridden, read by others, or not for us', async () => {
    const yaml = `library: { max-loans: '\${library.base}', base: 1, name: x, open: true, mail.port: 1,
      fees: { a.b: 1 }, desks: [{ floor: 1 }, { floor: 2 }] }`;
    const env = { LIBRARY_DESKS_0_FLOOR: '3', LIBRARY_FEES_A_B: '2', LIBRARY_PATH: '/lib' };
    const context = library(yaml, { env });
    context.registerBean(
      token('Mail'),
      configurationProperties('library.mail', s.object({ port: s.number() })),
    );
    context.registerBean(token('Desk'), {
      inject: [value('${library.name}')],
      factory: (name) => ({ name }),
      conditions: [onProperty('library.open')],
    });
    expect(await problemsOf(context)).toEqual([]);
    await context.refresh();
    expect(await problemsOf(context)).toEqual([]);
  });

  test('leaves alone a bean that is overridden', async () => {
    const context = library('library.max-loans: many');
    context.override('library', {});
    expect(await problemsOf(context)).toEqual([]);
  });
});

describe('an active profile', () => {
  test('that nothing names gets a warning, with the near name', async () => {
    const { context } = contextWith('', {
      activeProfiles: ['prdo'],
      files: { 'application-prod.yml': '' },
    });
    expect(await problemsOf(context)).toEqual([
      expect.stringMatching(/^UNUSED_PROFILE .*'prdo'.* Did you mean 'prod'/),
    ]);
  });

  test('is named by a bean, an element, a document, a file or a group', async () => {
    const yaml =
      "vernal.profiles.group.all: [member]\n---\nvernal.config.activate.on-profile: '!document'";
    const { context, directory } = contextWith(yaml, {
      activeProfiles: ['bean', 'element', 'document', 'file', 'all'],
      files: {
        'application-file.yml': '',
        'beans.xml':
          '<beans xmlns="http://www.springframework.org/schema/beans" profile="element"/>',
      },
    });
    const xml = new XmlApplicationContext(join(directory, 'beans.xml'), {
      environment: context.environment,
    });
    xml.registerBean(class Audit {}, { profile: 'other | bean' });
    expect(await problemsOf(xml)).toEqual([]);
  });
});

test('a warning from loading is listed, and logged once', async () => {
  const { context, logged } = contextWith('vernal.config.import: vault://secrets');
  expect(await problemsOf(context)).toEqual([
    expect.stringMatching(/^DOUBTFUL_CONFIGURATION .*'vault:'/),
  ]);
  expect(logged).toEqual([]);
  await context.refresh();
  await new ApplicationContext({ parent: context }).refresh();
  expect(logged).toEqual([expect.stringContaining("'vault:'")]);
});

test.each([
  ['1', true, true, 0],
  ['ON', true, true, 0],
  ['no', false, true, 0],
  ['off', true, false, 0],
  ['maybe', true, false, 1],
  ['1', 'true', false, 0],
  ['off', undefined, true, 1],
  ['0', undefined, true, 1],
  ['false', undefined, false, 0],
])('onProperty of %j with havingValue %o is %o', async (text, havingValue, holds, warnings) => {
  const { context, logged } = contextWith(`audit: ${text}`);
  context.registerBean(class Audit {}, { conditions: [onProperty('audit', { havingValue })] });
  expect(await context.validate()).toHaveLength(warnings);
  await context.refresh();
  expect([context.containsBean('audit'), logged.length]).toEqual([holds, warnings]);
});

test.each(['20ms', '${stop.within}'])(
  'the time to stop may be %s',
  async (timeoutPerShutdownPhase) => {
    const {
      context: { environment },
      logger,
      logged,
    } = contextWith('stop.within: PT0.02S');
    const context = new ApplicationContext({ environment, logger, timeoutPerShutdownPhase });
    const stuck = { start() {}, stop: () => new Promise(() => {}), isRunning: () => true };
    context.registerSingleton('stuck', stuck);
    await context.refresh();
    const failure = await context.close().catch((error) => error.errors.join());
    expect(`${logged} ${failure}`).toContain('within 20 ms');
  },
);

describe('XML', () => {
  const beans = (body) =>
    `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:context="http://www.springframework.org/schema/context">${body}</beans>`;

  test('reads files by the same rules, and passes their warnings on', async () => {
    const {
      directory,
      logger,
      logged,
      context: { environment },
    } = contextWith('', {
      files: {
        'beans.xml': beans('<context:property-placeholder location="a.yml,b.yml,c.env"/>'),
        'a.yml': 'hosts: [a, b, c]\n---\nspring.config.activate.on-os: linux',
        'b.yml': 'hosts: ["x,y"]',
        'c.env': 'PORT=${UNSET:-80}',
      },
    });
    const context = new XmlApplicationContext(join(directory, 'beans.xml'), {
      environment,
      logger,
    });
    const inject = [value('${hosts}', [String]), value('${PORT}', Number)];
    context.registerBean(token('Found'), { inject, factory: (hosts, port) => ({ hosts, port }) });
    await context.refresh();
    expect(context.getBean('found')).toEqual({ hosts: ['x,y'], port: 80 });
    expect(logged).toEqual([expect.stringContaining('a.yml:3')]);
  });

  test("takes Spring's properties of a message source", async () => {
    const set = {
      basename: 'i18n.texts',
      defaultEncoding: 'ISO-8859-1',
      useCodeAsDefaultMessage: true,
      fallbackToSystemLocale: false,
    };
    const elements = Object.entries(set).map(
      ([name, it]) => `<property name="${name}" value="${it}"/>`,
    );
    const directory = folderWith({
      'beans.xml': beans(`<bean id="messageSource" class="Bundles">${elements.join('')}</bean>`),
      'i18n/texts.properties': Buffer.from('a=thé', 'latin1'),
    });
    const parent = new ApplicationContext();
    parent.registerSingleton(
      'messageSource',
      new StaticMessageSource({ messages: { en: { b: 'B' } } }),
    );
    await parent.refresh();
    const context = new XmlApplicationContext(join(directory, 'beans.xml'), {
      parent,
      classes: { Bundles: ResourceBundleMessageSource },
      resourceRoots: [directory],
    });
    await context.refresh();
    expect(['a', 'b', 'c'].map((code) => context.getMessage(code))).toEqual(['thé', 'B', 'c']);
  });
});

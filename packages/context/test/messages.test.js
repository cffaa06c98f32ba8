import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ApplicationContext, MESSAGE_SOURCE, NoSuchMessageError } from '@vernal/context';
import { ResourceBundleMessageSource, StaticMessageSource } from '@vernal/context/messages';
import { describe, expect, onTestFinished, test } from 'vitest';

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-messages-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

describe('messages from objects', () => {
  const source = new StaticMessageSource({
    messages: {
      '': { brand: 'Shop', hello: 'Hi' },
      en: {
        hello: 'Hello, {0}',
        only: 'English',
        cart: { size: '{n, plural, one {# item} other {# items}}' },
      },
      de: { hello: 'Hallo, {0}', total: '<b>{0, number}</b>' },
      de_AT: { hello: 'Servus, {0}' },
      'zh-TW': { hello: '你好，{0}' },
      it: {},
    },
  });

  test.each([
    ['hello', 'de-AT', 'Servus, Ada'],
    ['hello', new Intl.Locale('de-CH-u-nu-latn'), 'Hallo, Ada'],
    ['hello', 'zh-Hant-TW', '你好，Ada'],
    ['hello', 'ja', 'Hello, Ada'],
    ['hello', undefined, 'Hello, Ada'],
    ['hello', 'it', 'Hi'],
    ['brand', 'de-AT', 'Shop'],
    ['only', 'de', 'English'],
  ])('%s falls back from %s', (code, locale, expected) => {
    expect(source.getMessage(code, ['Ada'], locale)).toBe(expected);
  });

  test('are formatted by the rules of the language that they are in', () => {
    expect(source.getMessage('total', [1234.5], 'de')).toBe('<b>1.234,5</b>');
    expect(source.getMessage('cart.size', { n: 1 })).toBe('1 item');
    expect(source.getMessage('cart.size', { n: 0 }, 'fr')).toBe('0 items');
  });

  test('take their arguments as text', () => {
    expect(source.getMessage('hello', ['{1} <i>'])).toBe('Hello, {1} <i>');
    expect(source.getMessage('hello', [new URL('file:///a')])).toBe('Hello, file:///a');
  });

  test('give a clear error for what is missing or malformed', () => {
    expect(() => source.getMessage('helo')).toThrow(
      "There is no message 'helo' for the locale 'en'. Did you mean 'hello'?",
    );
    expect(() => source.getMessage('toString')).toThrow(NoSuchMessageError);
    expect(() => source.getMessage('hello')).toThrow(
      "The message 'hello' of the locale 'en' cannot be formatted",
    );
    expect(() => source.getMessage('hello', [], 'not a locale')).toThrow('is not a language tag');
    expect(() => source.addMessages({ bad: '{n, plural' }, 'en')).toThrow(
      "The message 'bad' of the locale 'en' is not in ICU's format",
    );
    expect(() => source.addMessages({ bad: 5 })).toThrow('is neither text nor');
  });
});

describe('messages from files', () => {
  async function load(files, options) {
    const context = new ApplicationContext({ resourceRoots: [folderWith(files)] });
    context.registerBean(MESSAGE_SOURCE, {
      factory: () =>
        new ResourceBundleMessageSource({ basenames: ['classpath:messages'], ...options }),
    });
    await context.refresh();
    return context;
  }

  test('come from the first bundle that has them, by locale', async () => {
    const context = await load(
      {
        'messages.properties': 'a=root\nb=root',
        'messages_de_AT.properties': 'a=Österreich',
        'messages_admin.properties': 'a=another bundle',
        'errors.properties': 'b=errors\nc=errors',
      },
      { basenames: ['classpath:messages', 'classpath:errors'] },
    );
    expect(['a', 'b', 'c'].map((code) => context.getMessage(code, [], 'de-AT'))).toEqual([
      'Österreich',
      'root',
      'errors',
    ]);
  });

  const text = 'a=Grüße\r\nb=é\r\n';
  test.each([
    ['with a byte-order mark', `\uFEFF${text}`],
    ['in UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['in a named encoding', Buffer.from(text, 'latin1'), 'latin1'],
  ])('read the same %s', async (_, content, encoding) => {
    const context = await load({ 'messages.properties': content }, { encoding });
    expect([context.getMessage('a'), context.getMessage('b')]).toEqual(['Grüße', 'é']);
  });

  test('fail the refresh if they are missing or malformed', async () => {
    await expect(load({})).rejects.toThrow("The bundle 'classpath:messages' has no file");
    await expect(load({ 'messages_de.properties': 'a={' })).rejects.toThrow(
      /'a' of .*messages_de\.properties/,
    );
    expect(() => new ResourceBundleMessageSource().getMessage('a')).toThrow('have not been read');
  });
});

describe('a context', () => {
  async function withMessages(en, parent) {
    const context = new ApplicationContext({ parent });
    if (en)
      context.registerSingleton('messageSource', new StaticMessageSource({ messages: { en } }));
    await context.refresh();
    return context;
  }

  test('asks its own source, then its ancestors, and only then uses a default', async () => {
    const context = await withMessages(
      { a: 'child' },
      await withMessages(undefined, await withMessages({ a: 'top', b: 'top' })),
    );
    const answers = ['a', 'b', 'c'].map((code) =>
      context.getMessage(code, [1], 'default {0}', 'en'),
    );
    expect(answers).toEqual(['child', 'top', 'default 1']);
    expect(() => context.getMessage('c')).toThrow(NoSuchMessageError);
  });

  test('with no source says what to define, and refuses a bean that is none', async () => {
    const context = await withMessages();
    expect(() => context.getMessage('a')).toThrow("Define a bean named 'messageSource'.");
    expect(context.getMessage('a', [], 'default', undefined)).toBe('default');
    const faulty = new ApplicationContext();
    faulty.registerSingleton('messageSource', {});
    await expect(faulty.refresh()).rejects.toThrow('has no getMessage()');
  });

  test('finds resources by path, URL, root and pattern, and keeps no stale answer', async () => {
    const folder = folderWith({ 'a.sql': 'A', 'c.txt': 'C' });
    const context = new ApplicationContext({ resourceRoots: [folder] });
    const texts = async () =>
      (await context.getResources('classpath:*.sql')).map((it) => it.readText());
    const path = join(folder, 'a.sql');
    for (const location of [path, pathToFileURL(path), 'classpath:a.sql']) {
      expect(context.getResource(location).readText()).toBe('A');
    }
    expect(await texts()).toEqual(['A']);
    writeFileSync(join(folder, 'b.sql'), 'B');
    await context.refresh();
    expect(await texts()).toEqual(['A', 'B']);
  });
});

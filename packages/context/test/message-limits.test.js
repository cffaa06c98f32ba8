import { ResourceBundleMessageSource, StaticMessageSource } from '@vernal/context/messages';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, thrownBy } from '../../core/test/support.js';

const tooLarge = (pattern) => ({
  code: 'CONFIGURATION_TOO_LARGE',
  message: expect.stringMatching(pattern),
});
const sourceOf = (en, limits) => new StaticMessageSource({ messages: { en }, limits });

test("a bundle's file has a limit of size, which can be set", async () => {
  const basenames = [join(folderWith({ 'm.properties': `a=${'x'.repeat(2000)}` }), 'm')];
  const small = new ResourceBundleMessageSource({ basenames, limits: { size: '1KB' } });
  await expect(small.afterPropertiesSet()).rejects.toMatchObject(
    tooLarge(/m\.properties: .* 1,024 bytes.*'limits\.size'/),
  );
  small.limits = { size: '2KB' };
  await small.afterPropertiesSet();
  expect(small.getMessage('a')).toHaveLength(2000);
});

test("a message's braces have a limit of nesting, which can be set", () => {
  const nested = (count) => `${'{0, select, other {'.repeat(count)}x${'}}'.repeat(count)}`;
  expect(sourceOf({ a: nested(250) }).getMessage('a', ['y'])).toBe('x');
  expect(thrownBy(() => sourceOf({ a: nested(251) }))).toMatchObject(
    tooLarge(/message 'a'.* 500 deep.*'limits\.depth'/),
  );
  expect(sourceOf({ a: nested(251) }, { depth: 502 }).getMessage('a', ['y'])).toBe('x');
});

test('braces that are quoted, or stand side by side, are no nesting', () => {
  expect(sourceOf({ a: "'{' '{{' {0}{0}" }, { depth: 1 }).getMessage('a', [1])).toBe('{ {{ 11');
});

test('objects of messages have a limit of nesting, which ends one that holds itself', () => {
  const endless = {};
  endless.again = endless;
  expect(thrownBy(() => sourceOf(endless))).toMatchObject(tooLarge(/500 deep/));
  expect(sourceOf({ a: { b: 'x' } }, { depth: 2 }).getMessage('a.b')).toBe('x');
  expect(thrownBy(() => sourceOf({ a: { b: 'x' } }, { depth: 1 }))).toMatchObject(
    tooLarge(/1 deep/),
  );
});

test.each([{ depth: 0 }, { aliasedValues: 5 }])('the limits %o are refused', (limits) => {
  expect(thrownBy(() => sourceOf({}, limits)).code).toBe('INVALID_ARGUMENT');
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../../../..');
const PACKAGES = [
  'core',
  'expression',
  'beans',
  'aop',
  'context',
  'tx',
  'web',
  'scheduling',
  'cache',
  'cli',
];

/** Text in the source that is written like a code and is none: names of tokens, and YAML's names. */
const NOT_CODES = [
  'BEAN_FACTORY_POST_PROCESSOR',
  'BEAN_POST_PROCESSOR',
  'LOG_STREAM',
  'LOG_TOKENS',
  'MISSING_CHAR',
  'TAG_RESOLVE_FAILED',
  'XML_UNKNOWN',
];

/** The propagations, isolations and phases of transactions. */
const OPTION_VALUES = /^(REQUIRES_NEW|NOT_SUPPORTED|READ_\w+|REPEATABLE_READ|(BEFORE|AFTER)_\w+)$/;

const source = PACKAGES.flatMap((name) => {
  const folder = join(ROOT, 'packages', name, 'src');
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
  return files.map((file) => readFileSync(join(folder, file), 'utf8'));
}).join('\n');
const page = readFileSync(join(ROOT, 'docs/errors.md'), 'utf8');

const found = (text, pattern) =>
  Array.from(text.matchAll(pattern), (match) => match.slice(1).join(' < ')).sort();

test('the errors page lists each code in the source once, and no other', () => {
  const codes = new Set(found(source, /'([A-Z]+(?:_[A-Z]+)+)'/g));
  expect(found(page, /^\| `([A-Z_]+)`/gm)).toEqual(
    [...codes].filter((code) => !NOT_CODES.includes(code) && !OPTION_VALUES.test(code)),
  );
});

test('the errors page lists each error class with its superclass', () => {
  // The command's own classes never reach an application.
  expect(found(page, /^\| `(\w+Error)` +\| `(\w+)`/gm)).toEqual(
    found(source, /class (?!CommandError|Interruption)(\w+) extends (\w*Error)\b/g),
  );
});

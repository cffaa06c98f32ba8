// The check that holds the packages to earlier releases, tried on small releases made up for it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findApiFaults } from '../scripts/compatibility/api/faults.js';
import { runExamples } from '../scripts/compatibility/examples.js';
import { readRelease, Release } from '../scripts/compatibility/release.js';
import { findSampleFaults } from '../scripts/compatibility/samples.js';

function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-compatibility-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

const fenced = (code) => `\`\`\`ts\n${code}\n\`\`\`\n`;

describe('the API', () => {
  const RELEASED = `
    export type Size = 'small' | 'large';
    export interface Options { readonly size?: Size; readonly limit?: number; }
    export interface Receipt { readonly total: number; print(width: string | number): void; }
    export interface Payments { charge(amount: number): void; }
    export abstract class Shop {
      constructor(options?: Options);
      find<T>(key: new () => T): T;
      find(name: string): unknown;
      order(item: string | number, count?: number): Receipt;
      protected abstract open(): void;
    }
    export class Kiosk { name: string; }
    export function price(item: string): number;
    export const VERSION: string;`;

  /** The names that are reported when `edits`, pairs of old and new text, are made to the release. */
  function brokenBy(...edits) {
    const today = edits.reduce((text, [from, to]) => {
      expect(text).toContain(from);
      return text.replace(from, to);
    }, RELEASED);
    const project = folderWith({
      'node_modules/@vernal/shop/package.json': '{ "type": "module", "types": "index.d.ts" }',
      'node_modules/@vernal/shop/index.d.ts': `${today}\nexport {};`,
    });
    const report = `## API Report File for "@vernal/shop"\n\n${fenced(RELEASED)}`;
    const faults = findApiFaults(new Release([['api/shop.api.md', report]]), project);
    return faults.map((fault) => fault.split(': ')[1]);
  }

  test('may gain names, members, overloads, options and choices', () => {
    const faults = brokenBy(
      ['export const', 'export function refund(): void; export const'],
      ["'large'", "'large' | 'huge'"],
      ['limit?: number;', 'limit?: number | string; readonly gift?: boolean;'],
      ['total: number;', 'total: number; readonly tax: number;'],
      ['find(name: string): unknown;', 'find(name: string): object; find(id: number): object;'],
      ['price(item: string)', 'price(item: string | URL, count?: number)'],
      ['charge(amount: number): void;', 'charge(amount: number): unknown; undo?(): void;'],
    );
    expect(faults).toEqual([]);
  });

  test.for([
    ['a removed export', 'export function price', 'declare function price', 'price'],
    ['a removed method', 'print(width', 'show(width', 'Receipt.print'],
    ['a removed option', 'readonly limit?: number;', '', 'Options.limit'],
    ['a removed overload', 'find(name: string): unknown;', '', 'Shop.find'],
    ['a removed choice', "'small' | ", '', 'Size'],
    ["a method's narrowed parameter", 'item: string | number', 'item: string', 'Shop.order'],
    ["an interface's narrowed parameter", 'width: string | ', 'width: ', 'Receipt.print'],
    ['a parameter that became required', 'count?:', 'count:', 'Shop.order'],
    [
      'a constructor that needs more',
      'name: string; }',
      'name: string; constructor(a: 1); }',
      'new Kiosk',
    ],
    ['a changed result', '): number;', '): Promise<number>;', 'price'],
    ["a generic overload's changed result", '=> T): T;', '=> T): T | undefined;', 'Shop.find'],
    ['a changed constant', 'VERSION: string', 'VERSION: number', 'VERSION'],
    ['a field that became read-only', '{ name:', '{ readonly name:', 'Kiosk.name'],
    ['a further method to implement', 'charge(', 'undo(): void; charge(', 'Payments'],
    [
      'a further abstract method',
      'protected abstract',
      'abstract shut(): void; protected abstract',
      'Shop',
    ],
  ])('fails on %s', ([, from, to, name]) => {
    expect(brokenBy([from, to])).toContain(name);
  });
});

describe('the samples', () => {
  const file = 'docs/shop.md';
  const reason = 'The released result was wrong.';
  const faultsOf = (code, ...exceptions) =>
    findSampleFaults(new Release([[file, fenced(code)]], exceptions));

  test('fail on another value, a warning and a type error', async () => {
    expect(await faultsOf("1 + 1; // => 3\nconsole.warn('careful');\nMath.abs('1');")).toEqual([
      expect.stringContaining("docs/shop.md:4: Argument of type 'string'"),
      'docs/shop.md:2: gives 2, not 3',
      'docs/shop.md: careful',
    ]);
  });

  test('are excused only what an exception names', async () => {
    const faults = await faultsOf(
      "1 + 1; // => 3\n2 + 2; // => 5\nconsole.warn('careful');\nconsole.warn('look out');",
      { file, from: '=> 3', to: '=> 2', reason },
      { file, warning: 'careful', reason },
      { file, warning: 'gives 4', reason },
    );
    expect(faults).toEqual([
      'docs/shop.md: an exception expects a warning that did not come: gives 4',
      'docs/shop.md:3: gives 4, not 5',
      'docs/shop.md: look out',
    ]);
  });

  test.for([
    [{ file, from: '1', to: '2' }, 'gives no reason'],
    [{ file, from: '7', to: '2', reason }, 'matches 0 times'],
    [{ file: 'docs/none.md', warning: 'careful', reason }, 'names no released file'],
  ])('refuse the exception %j', ([exception, fault]) => {
    expect(() => faultsOf('1;', exception)).toThrow(fault);
  });
});

test("an example fails when the release's test of it does", async () => {
  const release = new Release([
    ['test/fail-on-warning.js', ''],
    [
      'examples/shop/test/shop.test.js',
      "import { test } from 'vitest';\ntest('sells', () => { throw Error('Sold out.'); });",
    ],
  ]);
  const project = folderWith({ 'package.json': '{ "type": "module" }' });
  await expect(runExamples(release, project)).rejects.toThrow('Error: Sold out.');
});

test('a release is read from history, and a shallow clone is told how to get that', () => {
  const origin = folderWith({ 'README.md': 'Released' });
  const settings = ['user.name=test', 'user.email=', 'commit.gpgsign=false'].flatMap((it) => [
    '-c',
    it,
  ]);
  const git = (...args) =>
    execFileSync('git', [...settings, ...args], { cwd: origin, encoding: 'utf8', stdio: 'pipe' });
  git('init');
  git('add', '.');
  git('commit', '--message=Release');
  const listed = { version: '1.0.0', commit: git('rev-parse', 'HEAD').trim() };
  writeFileSync(join(origin, 'README.md'), 'Later');
  git('commit', '--all', '--message=Later');
  const clone = folderWith();
  git('clone', '--depth=1', pathToFileURL(origin).href, clone);

  expect(readRelease(listed, origin).read('README.md')).toBe('Released');
  expect(() => readRelease(listed, clone)).toThrow("shallow clone. Run 'git fetch --unshallow'");
});

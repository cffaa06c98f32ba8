// Keeps the manual true. CONTRIBUTING.md has the rules for a sample.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { anchorsOf, blocksOf, linksOf } from './docs/markdown.js';
import { root, SampleProject, samplesOf, singlePackageImportsOf } from './docs/samples.js';

const read = (name) => readFileSync(join(root, name), 'utf8').replaceAll('\r\n', '\n');
const within = (folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);

const manual = within('docs').filter((name) => name.endsWith('.md'));
const readmes = [...within('packages'), ...within('examples')].map((it) => `${it}/README.md`);
const pages = new Map(
  ['README.md', 'CONTRIBUTING.md', ...manual, ...readmes].map((name) => [name, read(name)]),
);
const withSamples = [...pages.keys()].filter((name) => samplesOf(pages.get(name)).length > 0);

const onUmbrella = ['README.md', ...manual];

const page = (...samples) => samples.map((code) => `\`\`\`ts\n${code}\n\`\`\`\n`).join('');
const faulty = {
  mistyped: page("import { token } from '@vernal/core';\ntoken<number>(1);"),
  untrue: page("[1]; // => ['1']", "throw new Error('broken');", 'if (!Date.now()) 1; // => 1'),
  noisy: page("console.warn('careful');"),
  endless: page('setInterval(() => {}, 1000);'),
};

let project;
beforeAll(() => {
  project = new SampleProject([...pages, ...Object.entries(faulty)]);
});
afterAll(() => project?.remove());

describe('the samples', () => {
  test('are found in the README, the manual and the packages', () => {
    const expected = ['README.md', 'docs/wiring.md', 'packages/context/README.md'];
    expect(withSamples).toEqual(expect.arrayContaining(expected));
  });

  test('do not escape under another name for their language', () => {
    const languages = [...pages.values()].flatMap(blocksOf).map((block) => block.language);
    expect(languages.filter((it) => /^(typescript|javascript|[cm][jt]s|)$/.test(it))).toEqual([]);
  });

  test.for(onUmbrella)("of %s import only what the README's install gives", (name) => {
    expect(singlePackageImportsOf(pages.get(name))).toEqual([]);
  });

  test.for(withSamples)('of %s compile', (name) => {
    expect(project.typeErrors(name)).toEqual([]);
  });

  test.concurrent.for(withSamples)('of %s run as they claim', async (name, { expect }) => {
    expect(await project.run(name)).toBe('');
  });
});

describe('a faulty sample is caught', () => {
  test('when it does not fit the types of the packages', () => {
    expect(project.typeErrors('mistyped')).toEqual([
      expect.stringMatching(/^mistyped:3: Argument of type 'number'/),
    ]);
  });

  test('when it gives another value, throws, or never reaches a claim', async () => {
    const faults = await project.run('untrue');
    expect(faults).toContain("untrue:2: gives [ 1 ], not [ '1' ]");
    expect(faults).toContain('untrue:4: throws Error: broken');
    expect(faults).toContain('untrue:8: this value was never checked');
  });

  test('when it imports a single package, in any way', () => {
    const text = page(
      "import 'pg';\nimport 'vernal/aop';\nimport type { Key } from '@vernal/core';",
      "await import('@vernal/aop');\nrequire('@vernal/beans/xml');",
    );
    expect(singlePackageImportsOf(text)).toEqual([
      '4: @vernal/core',
      '7: @vernal/aop',
      '8: @vernal/beans/xml',
    ]);
  });

  test('when it warns', async () => {
    expect(await project.run('noisy')).toBe('careful\n');
  });

  test('when it does not exit', async () => {
    expect(await project.run('endless', 500)).toContain('does not exit by itself');
  });
});

describe('the links', () => {
  function leadsSomewhere(name, link) {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(name), path) : name;
    return existsSync(join(root, target)) && (!anchor || anchorsOf(read(target)).includes(anchor));
  }

  test('lead to files and headings that exist', () => {
    const broken = [...pages].flatMap(([name, text]) =>
      linksOf(text).flatMap((link) => (leadsSomewhere(name, link) ? [] : `${name}: ${link}`)),
    );
    expect(broken).toEqual([]);
  });

  test('of the README reach every page of the manual', () => {
    expect(linksOf(pages.get('README.md'))).toEqual(expect.arrayContaining(manual));
  });
});

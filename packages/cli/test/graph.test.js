import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { asShown, AWKWARD, AWKWARD_NAMES, large, SHOP } from './support/applications.js';
import { createProject, projectOf } from './support/project.js';

const graphOf = async (source, args) => {
  const { code, stdout, stderr } = await createProject({ 'app.js': source }).vernal(
    `graph app.js ${args}`,
  );
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
};

it.each([
  ['mermaid', '', 'shop.mmd'],
  ['dot', '--format dot', 'shop.dot'],
])('draws %s, with cycles, scopes and kinds of edge', async (_, args, golden) => {
  await expect(await graphOf(SHOP, args)).toMatchFileSnapshot(`golden/${golden}`);
});

it('writes a file in the format of its extension', async () => {
  const { folder, vernal } = createProject({ 'app.js': SHOP });
  expect(await vernal('graph app.js -o shop.svg')).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(readFileSync(join(folder, 'shop.svg'), 'utf8')).toMatch(/<svg.*>orders<\/text>/s);
});

it('lays out a graph that is too large to take care over', async () => {
  expect((await graphOf(large(250), '-f svg')).match(/class="node"/g)).toHaveLength(250);
});

it('draws faulty wiring as far as it goes', async () => {
  const { vernal } = projectOf(`
    define('a', { inject: [ref('b'), ref('gone')] });
    define('b', { inject: [ref('a')] });
  `);
  expect(await vernal('graph app.js')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('b_a ==> b_b'),
    stderr: expect.stringContaining('The graph may be incomplete'),
  });
});

describe('--focus', () => {
  const focused = async (args) => JSON.parse(await graphOf(SHOP, `--json --focus ${args}`));
  const namesIn = ({ beans }) => beans.map(({ name }) => name);

  it('keeps a bean, what it needs and what needs it, and takes an alias', async () => {
    const description = await focused('dataSource');
    expect(namesIn(description)).toEqual(['orders', 'pool', 'schema']);
    expect(description.edges).toHaveLength(2);
  });

  it('reaches further with --depth, but not sideways', async () => {
    expect(namesIn(await focused('pool --depth 9'))).toEqual([
      'web',
      'orders',
      'billing',
      'pool',
      'schema',
    ]);
  });

  it.each([
    ['ordres', "Did you mean 'orders'?"],
    ['zzz', "No bean is named 'zzz'. Leave out --focus"],
    ['mailer', "The bean 'mailer' was left out: its profile is 'prod'."],
  ])('says why there is no %s', async (name, reason) => {
    const { vernal } = projectOf("define('orders'); define('mailer', { profile: 'prod' })");
    expect(await vernal(`graph app.js --focus ${name}`)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(reason),
    });
  });
});

describe('names stay text', () => {
  const shown = AWKWARD_NAMES.map(asShown);
  const character = (_, code) => String.fromCodePoint(code);

  it('in Mermaid', async () => {
    const [, ...lines] = (await graphOf(AWKWARD, '')).trimEnd().split('\n');
    const boxes = lines.filter((line) => !/^ {2}\w+ --> \w+$/.test(line));
    const labels = boxes.map(
      (it) => /^ {2}b_\w*\["((?:[\p{L}\d]|#\d+;)+)<br>Thing"\]$/u.exec(it)[1],
    );
    expect(labels.map((label) => label.replace(/#(\d+);/g, character))).toEqual(
      shown.map((name) => name.replaceAll('$$', '$\u2060$')),
    );
  });

  it('in DOT, as Graphviz reads it for SVG', async () => {
    const entities = { lt: '<', gt: '>', amp: '&', quot: '"' };
    const decode = (all, code, name) => (code ? character(all, code) : entities[name]);
    const texts = (await graphOf(AWKWARD, '-f svg')).match(/(?<=<text[^>]*>)[^<]*(?=<\/text>)/g);
    const names = texts.filter((it) => it !== 'Thing');
    expect(names.map((it) => it.replace(/&(?:#(\d+)|(\w+));/g, decode)).sort()).toEqual(
      shown.toSorted(),
    );
  });
});

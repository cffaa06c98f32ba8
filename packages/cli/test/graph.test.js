import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { render } from '../src/commands/graph.js';
import { asShown, AWKWARD, AWKWARD_NAMES, EVENTFUL, large, SHOP } from './support/applications.js';
import { createProject, projectOf } from './support/project.js';

const graphOf = async (source, args) => {
  let remove;
  const { vernal } = createProject({ 'app.js': source }, { cleanUp: (it) => (remove = it) });
  const { code, stdout, stderr } = await vernal(`graph app.js ${args}`).finally(remove);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
};

// Each is described once and drawn in this process, since a run of the command takes two more.
let shop, awkward;
beforeAll(async () => {
  shop = JSON.parse(await graphOf(SHOP, '--json'));
  awkward = JSON.parse(await graphOf(AWKWARD, '--json'));
});

it.each([
  ['mermaid', 'shop.mmd'],
  ['dot', 'shop.dot'],
])('draws %s, with cycles, scopes and kinds of edge', async (format, golden) => {
  await expect(`${await render(shop, { format })}\n`).toMatchFileSnapshot(`golden/${golden}`);
});

it('draws an arrow from each event to its listeners, and marks a bean that has a job', async () => {
  const description = JSON.parse(await graphOf(EVENTFUL, '--json'));
  const whole = await render(description, { format: 'mermaid' });
  expect(whole.split('\n  ').slice(1, 8)).toEqual([
    'b_mail["mail"]',
    'b_reports["reports<br>(job)"]',
    'e_OrderPaid["OrderPaid<br>(event)"]',
    'e_bxb["#60;b#62;#34;x#34;#60;#47;b#62;<br>(event)"]',
    'e_OrderPaid -.->|"heard by"| b_mail',
    'e_OrderPaid -.->|"heard by"| b_reports',
    'e_bxb -.->|"heard by"| b_reports',
  ]);
  const focused = await render(description, { format: 'json', focus: 'mail', depth: 1 });
  expect(JSON.parse(focused).events).toEqual([
    { type: 'OrderPaid', listeners: [{ beanName: 'mail', method: 'send' }] },
  ]);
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
  const namesIn = ({ beans }) => beans.map(({ name }) => name);

  it('keeps a bean, what it needs and what needs it, and takes an alias', async () => {
    const description = JSON.parse(
      await render(shop, { format: 'json', focus: 'dataSource', depth: 1 }),
    );
    expect(namesIn(description)).toEqual(['orders', 'pool', 'schema']);
    expect(description.edges).toHaveLength(2);
  });

  it('reaches further with --depth, but not sideways', async () => {
    expect(namesIn(JSON.parse(await graphOf(SHOP, '--json --focus pool --depth 9')))).toEqual([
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
  ])('says why there is no %s', async (focus, reason) => {
    await expect(render(shop, { focus })).rejects.toThrow(reason);
  });

  it('says that a bean was left out, and exits 2', async () => {
    const { vernal } = projectOf("define('mailer', { profile: 'prod' })");
    expect(await vernal('graph app.js --focus mailer')).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining("The bean 'mailer' was left out: its profile is 'prod'."),
    });
  });
});

describe('names stay text', () => {
  const shown = AWKWARD_NAMES.map(asShown);
  const character = (_, code) => String.fromCodePoint(code);

  it('in Mermaid', async () => {
    const [, ...lines] = (await render(awkward, { format: 'mermaid' })).trimEnd().split('\n');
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
    const texts = (await render(awkward, { format: 'svg' })).match(
      /(?<=<text[^>]*>)[^<]*(?=<\/text>)/g,
    );
    const names = texts.filter((it) => it !== 'Thing');
    expect(names.map((it) => it.replace(/&(?:#(\d+)|(\w+));/g, decode)).sort()).toEqual(
      shown.toSorted(),
    );
  });
});

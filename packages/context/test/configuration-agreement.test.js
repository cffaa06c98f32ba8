import { ApplicationContext, token, value } from '@vernal/context';
import { loadEnvironment } from '@vernal/core/config';
import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as v from 'valibot';
import { afterAll, expect, test } from 'vitest';
import { stringify } from 'yaml';
import * as z from 'zod';

const runs = {
  numRuns: Number(process.env.PROPERTY_RUNS ?? 150),
  seed: Number(process.env.PROPERTY_SEED ?? 1),
};
const directory = mkdtempSync(join(tmpdir(), 'vernal-agreement-'));
afterAll(() => rmSync(directory, { recursive: true }));

function load({ yaml = {}, properties = [], env = [], args = [] }) {
  writeFileSync(join(directory, 'application.yaml'), stringify(yaml));
  writeFileSync(
    join(directory, 'application.properties'),
    properties.map((it) => it.join('=')).join('\n'),
  );
  return loadEnvironment({
    directory,
    env: Object.fromEntries(env),
    args: args.map((it) => `--${it.join('=')}`),
  });
}

const SPELLINGS = [
  (words) => words.join('-'),
  (words) => words.join('_'),
  ([first, ...rest]) => first + rest.map((it) => it[0].toUpperCase() + it.slice(1)).join(''),
];
const spelling = fc.constantFrom(...SPELLINGS);
const SOURCES = ['args', 'env', 'properties', 'yaml'];
const text = fc.constantFrom('a', 'b c', 'cn=x,dc=y', '1.10', '007', 'true');

/** A key that each source may set, in a spelling of its own. */
const setting = (content) =>
  fc.record(Object.fromEntries(SOURCES.map((name) => [name, fc.record({ spelling, content })])), {
    requiredKeys: ['yaml'],
  });

function sourcesFor(settings) {
  const sources = { yaml: { app: {} }, properties: [], env: [], args: [] };
  for (const [words, bySource] of settings) {
    for (const [source, { spelling, content }] of Object.entries(bySource)) {
      const flat = Array.isArray(content)
        ? content.map((it, at) => [`[${at}]`, it])
        : [['', content]];
      const nameFor = (index) =>
        source === 'env'
          ? `APP_${words.join('_').toUpperCase()}${index.replace(/\[(\d)\]/, '_$1')}`
          : `app.${spelling(words)}${index}`;
      if (source === 'yaml') sources.yaml.app[spelling(words)] = content;
      else sources[source].push(...flat.map(([index, item]) => [nameFor(index), item]));
    }
  }
  return sources;
}

async function injected(environment, placeholder, type) {
  const context = new ApplicationContext({ environment });
  context.registerBean(token('Holder'), {
    inject: [value(placeholder, type)],
    factory: (it) => ({ it }),
  });
  await context.refresh();
  return context.getBean('holder').it;
}

test('getProperty, placeholders, value() and bind all give what the first source says', async () => {
  const list = fc.array(text, { minLength: 1, maxLength: 3 });
  const winner = (bySource) => bySource[SOURCES.find((name) => bySource[name])].content;
  const agree = async (one, many, spell) => {
    const [ONE, MANY] = [
      ['base', 'url'],
      ['mail', 'host', 'names'],
    ];
    const environment = load(
      sourcesFor([
        [ONE, one],
        [MANY, many],
      ]),
    );
    const [single, items] = [winner(one), winner(many)];
    const [singleKey, listKey] = [ONE, MANY].map((words) => `app.${spell(words)}`);

    expect(environment.getProperty(singleKey)).toBe(single);
    expect(environment.getProperty(listKey, [String])).toEqual(items);
    expect(environment.resolvePlaceholders(`\${${singleKey}} \${${listKey}}`)).toBe(
      `${single} ${items}`,
    );
    for (const at of [0, 1, 2]) {
      expect(environment.resolvePlaceholders(`\${${listKey}[${at}]:none}`)).toBe(
        items[at] ?? 'none',
      );
    }
    expect(await injected(environment, `\${${singleKey}}`, String)).toBe(single);
    expect(await injected(environment, `\${${listKey}}`, [String])).toEqual(items);
    for (const s of [z, v]) {
      const schema = s.object({ [spell(ONE)]: s.string(), [spell(MANY)]: s.array(s.string()) });
      expect(Object.values(environment.bind('app', schema))).toEqual([single, items]);
    }
  };
  await fc.assert(fc.asyncProperty(setting(text), setting(list), spelling, agree), runs);
});

const key = fc.constantFrom(
  ...'a A b a.b a.b.c b.a a-b ab .png x. /u/[id] /[id]/e * 404 0 1 -1 é'.split(' '),
);
const { mapping } = fc.letrec((tie) => ({
  mapping: fc.dictionary(key, tie('node'), { minKeys: 1, maxKeys: 4, noNullPrototype: true }),
  node: fc.oneof(
    { maxDepth: 3 },
    fc.constant('leaf'),
    tie('mapping'),
    fc.array(tie('node'), { minLength: 1, maxLength: 2 }),
  ),
}));

/** Gives each leaf a text of its own, and notes it under its flat key. */
function numbered(node, name, leaves) {
  if (typeof node === 'string') return leaves[leaves.push([name, `v${leaves.length}`]) - 1][1];
  if (Array.isArray(node)) return node.map((it, at) => numbered(it, `${name}[${at}]`, leaves));
  return Object.fromEntries(
    Object.entries(node).map(([own, it]) => [own, numbered(it, `${name}.${own}`, leaves)]),
  );
}
const leavesOf = (node) =>
  typeof node === 'string' ? [node] : Object.values(node).flatMap(leavesOf);

test('every leaf of a file is in the bound record, and has that value for getProperty', () => {
  const holds = (tree) => {
    const leaves = [];
    const environment = load({ yaml: { app: numbered(tree, 'app', leaves) } });
    // Two leaves with one flat key, as `a.b` and `a: { b }` are, are one setting.
    fc.pre(
      new Set(leaves.map(([name]) => name.replace(/\[(\d)\]/g, '.$1'))).size === leaves.length,
    );
    const expected = leaves.map(([, it]) => it).sort();
    for (const s of [z, v]) {
      for (const element of [s.string(), s.unknown()]) {
        expect(leavesOf(environment.bind('app', s.record(s.string(), element))).sort()).toEqual(
          expected,
        );
      }
    }
    expect(leaves.map(([name]) => [name, environment.getProperty(name)])).toEqual(leaves);
  };
  fc.assert(fc.property(mapping, holds), runs);
});

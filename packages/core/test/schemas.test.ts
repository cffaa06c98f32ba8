import { loadEnvironment } from '@vernal/core/config';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { z as z3 } from 'zod/v3';
import { folderWith, thrownBy } from './support.js';

const load = (files, env = {}) => loadEnvironment({ directory: folderWith(files), args: [], env });
const yaml = (text, env) => load({ 'application.yaml': text }, env);
const properties = (text, env) => load({ 'application.properties': text }, env);

const ofZod = (z) => ({
  texts: z.record(z.string(), z.string()),
  levels: z.record(z.string(), z.enum(['warn', 'debug'])),
  lists: z.record(z.string(), z.array(z.number())),
  tables: z.record(z.string(), z.record(z.string(), z.number())),
  anything: z.record(z.string(), z.unknown()),
  hosts: z.record(z.string(), z.object({ timeOut: z.number().default(1) })),
  tls: z.object({ tls: z.object({ version: z.string().default('1.3') }).optional() }),
  nullable: z.object({ limit: z.number().nullable().default(10), proxy: z.string().nullable() }),
  plain: z.object({ limit: z.number().default(10), proxy: z.string() }),
  union: z.union([
    z.object({ tls: z.object({ file: z.string() }) }),
    z.object({ host: z.string(), port: z.number() }),
  ]),
  strict: z.object({ poolSize: z.number().default(1) }).strict(),
  inner: z.object({ a: z.object({ poolSize: z.number().optional() }) }),
  ports: z.array(z.number()),
  copied: z.preprocess((it) => ({ ...it }), z.object({ poolSize: z.number().default(1) })),
});
const valibot = {
  texts: v.record(v.string(), v.string()),
  levels: v.record(v.string(), v.picklist(['warn', 'debug'])),
  lists: v.record(v.string(), v.array(v.number())),
  tables: v.record(v.string(), v.record(v.string(), v.number())),
  anything: v.record(v.string(), v.unknown()),
  hosts: v.record(v.string(), v.object({ timeOut: v.optional(v.number(), 1) })),
  tls: v.object({ tls: v.optional(v.object({ version: v.optional(v.string(), '1.3') })) }),
  nullable: v.object({
    limit: v.optional(v.nullable(v.number()), 10),
    proxy: v.nullable(v.string()),
  }),
  plain: v.object({ limit: v.optional(v.number(), 10), proxy: v.string() }),
  union: v.union([
    v.object({ tls: v.object({ file: v.string() }) }),
    v.object({ host: v.string(), port: v.number() }),
  ]),
  strict: v.strictObject({ poolSize: v.optional(v.number(), 1) }),
  inner: v.object({ a: v.object({ poolSize: v.optional(v.number()) }) }),
  ports: v.array(v.number()),
  copied: v.pipe(
    v.unknown(),
    v.transform((it) => ({ ...it })),
    v.object({ poolSize: v.optional(v.number(), 1) }),
  ),
};
const arkType = {
  texts: type('Record<string, string>'),
  levels: type({ '[string]': "'warn' | 'debug'" }),
  lists: type({ '[string]': 'number[]' }),
  tables: type({ '[string]': { '[string]': 'number' } }),
  anything: type('Record<string, unknown>'),
  hosts: type({ '[string]': { timeOut: 'number = 1' } }),
  tls: type({ 'tls?': { version: "string = '1.3'" } }),
  nullable: type({ limit: 'number | null = 10', proxy: 'string | null' }),
  plain: type({ limit: 'number = 10', proxy: 'string' }),
  union: type({ tls: { file: 'string' } }).or({ host: 'string', port: 'number' }),
  strict: type({ '+': 'reject', poolSize: 'number = 1' }),
  inner: type({ a: { 'poolSize?': 'number' } }),
  ports: type('number[]'),
  copied: type('object').pipe((it) => ({ ...it }), type({ '+': 'delete', poolSize: 'number = 1' })),
};

describe.each([
  ['Zod 4', ofZod(z)],
  ['Zod 3', ofZod(z3)],
  ['Valibot', valibot],
  ['ArkType', arkType],
])('binding with %s', (_, s) => {
  const levels = { shop: 'warn', 'shop.db': 'debug', 'org.web.mvc': 'warn' };

  it.each([
    ['dotted keys', () => yaml('a:\n  shop: warn\n  shop.db: debug\n  org.web.mvc: warn')],
    ['nesting', () => yaml('a:\n  shop: warn\n  shop.db: debug\n  org:\n    web: { mvc: warn }')],
    ['flat keys', () => properties('a.shop=warn\na.shop.db=debug\na.org.web.mvc=warn')],
    ['variables', () => load({}, { A_SHOP: 'warn', A_SHOP_DB: 'debug', A_ORG_WEB_MVC: 'warn' })],
    [
      'both',
      () => yaml('a: { shop: warn, shop.db: warn }', { A_SHOP_DB: 'debug', A_ORG_WEB_MVC: 'warn' }),
    ],
  ])('gives a record every key, from %s', (_, environment) => {
    expect(environment().bind('a', s.texts)).toEqual(levels);
    expect(environment().bind('a', s.levels)).toEqual(levels);
  });

  it.each([
    ['[p, q]', 'a[0]=p'],
    ['[]', 'a='],
    ['p,q', 'a=p,q'],
  ])('finds a section where another source has %s', (list, line) => {
    const below = yaml(`a: ${list}`, { A_POOL_SIZE: '7', A_PROXY: 'x' });
    const above = load({
      'application.properties': line,
      'application.yaml': 'a: { pool-size: 7, proxy: x }',
    });
    for (const environment of [below, above]) {
      expect(environment.bind('a', s.plain)).toEqual({ limit: 10, proxy: 'x' });
      expect(environment.bind('', s.inner)).toMatchObject({ a: { poolSize: 7 } });
      expect(environment.bind('a', s.texts)).toMatchObject({ proxy: 'x' });
    }
  });

  it('finds a list where another source has a section', () => {
    expect(yaml('a: [1, 2]', { A_FILE: 'x' }).bind('a', s.ports)).toEqual([1, 2]);
  });

  it('keeps the punctuation of keys', () => {
    const keys = { '.png': 'a', '/users/[id]': 'b', '/[id]/edit': 'c', 'x.': 'd', '*': 'e' };
    const environment = load({ 'application.json': JSON.stringify({ a: keys }) });
    expect(environment.bind('a', s.texts)).toEqual(keys);
    expect(environment.bind('a', s.anything)).toEqual(keys);
    expect(properties('a[/api/v1.2]=x').bind('a', s.texts)).toEqual({ '/api/v1.2': 'x' });
  });

  it.each([
    ['a mapping', () => yaml('a:\n  api.example.test: { time-out: 5 }')],
    ['flat keys', () => properties('a.api.example.test.time-out=5')],
    ['a dotted key in a mapping', () => yaml('a:\n  api.example.test.time-out: 5')],
    ['brackets', () => properties('a[api.example.test].time-out=5')],
    ['a variable', () => yaml('a:\n  api.example.test: {}', { A_API_EXAMPLE_TEST_TIME_OUT: '5' })],
  ])('ends the key of a record of objects before a field, in %s', (_, environment) => {
    expect(environment().bind('a', s.hosts)).toEqual({ 'api.example.test': { timeOut: 5 } });
  });

  it('fills records of lists and of records', () => {
    expect(properties('a.x.y[0]=1\na.x.z=2,3').bind('a', s.lists)).toEqual({
      'x.y': [1],
      'x.z': [2, 3],
    });
    expect(yaml('a: { x.y: { z: 1 }, p.q: 2 }').bind('a', s.tables)).toEqual({
      'x.y': { z: 1 },
      p: { q: 2 },
    });
  });

  it('gives what is not described as it was written', () => {
    const a = { 'x.y': 1, list: [{ 'k.l': null }, []], none: null, empty: {}, n: { 0: 'z' } };
    expect(yaml(JSON.stringify({ a })).bind('a', s.anything)).toEqual(a);
    expect(properties('a.x.y=1\na.p=2\na.p.q=3').bind('a', s.anything)).toEqual({
      x: { y: '1' },
      p: '2',
      'p.q': '3',
    });
  });

  it('turns a section on with {}', () => {
    expect(yaml('a: { tls: {} }').bind('a', s.tls)).toEqual({ tls: { version: '1.3' } });
    expect(yaml('a: {}').bind('a', s.tls)).toEqual({});
  });

  it('gives null only to a schema that allows it', () => {
    const environment = yaml('a: { limit: null, proxy: null }');
    expect(environment.bind('a', s.nullable)).toEqual({ limit: null, proxy: null });
    expect(environment.bind('a', s.plain)).toEqual({ limit: 10, proxy: '' });
  });

  it('converts inside a union, and invents no key for another branch', () => {
    expect(properties('a.host=h\na.port=1').bind('a', s.union)).toStrictEqual({
      host: 'h',
      port: 1,
    });
  });

  it('reaches a field behind a function that copies the input', () => {
    expect(load({}, { A_POOL_SIZE: '20' }).bind('a', s.copied)).toEqual({ poolSize: 20 });
  });

  it('follows the rule for lists', () => {
    expect(yaml('a: [1, 2]', { A_1: '9' }).bind('a', s.ports)).toEqual([1, 9]);
    expect(thrownBy(() => yaml('a: [1]', { A_5: '9' }).bind('a', s.ports)).code).toBe(
      'INCOMPLETE_LIST',
    );
  });

  it('names the variable or the line of a fault', () => {
    expect(() => load({}, { A_POOL_SZIE: '3' }).bind('a', s.strict)).toThrow('(A_POOL_SZIE in ');
    expect(() => yaml('a:\n  pool-size: 1\n  other: 2').bind('a', s.strict)).toThrow(
      /\([^,]*yaml:3\)/,
    );
    expect(() => properties('a.x=warn\na.y.z=loud').bind('a', s.levels)).toThrow(
      /a\.y\.z \(.*properties:2\)/,
    );
    expect(() => yaml('a:\n  - 1\n  - x').bind('a', s.ports)).toThrow(/a\[1\] \(.*yaml:3\)/);
  });
});

describe('a schema that describes itself', () => {
  it('is run once', () => {
    const check = vi.fn(() => true);
    const pool = z.object({ size: z.number().default(1) });
    const schema = z.object({ port: z.number(), on: z.boolean(), ids: z.array(z.int()), pool });
    const environment = load({}, { A_PORT: '1', A_ON: 'yes', A_IDS: '1,2' });
    expect(environment.bind('a', schema.refine(check))).toEqual({
      port: 1,
      on: true,
      ids: [1, 2],
      pool: { size: 1 },
    });
    expect(check).toHaveBeenCalledOnce();
  });

  it('is given good values under a fallback', () => {
    expect(properties('a=1,2').bind('a', z.array(z.number()).catch([]))).toEqual([1, 2]);
  });

  it('is probed where it cannot say what it takes', () => {
    const schema = z.object({ day: z.date(), id: z.bigint(), n: z.number() });
    expect(properties('day=2030-01-31\nid=5\nn=1').bind('', schema)).toEqual({
      day: new Date('2030-01-31'),
      id: 5n,
      n: 1,
    });
    expect(properties('day=2030-01-31').bind('', type({ day: 'Date' }))).toEqual({
      day: new Date('2030-01-31'),
    });
  });

  it('has its preprocessing given the text', () => {
    const schema = z.object({
      on: z.preprocess((text) => text === 'true', z.boolean()),
      ids: z.preprocess((text) => text.split(';'), z.array(z.string())),
    });
    expect(properties('on=true\nids=a;b').bind('', schema)).toEqual({ on: true, ids: ['a', 'b'] });
  });

  it('is given every key where it takes any object', () => {
    expect(yaml('a: { b: x, c: { d: y } }').bind('a', type('object'))).toEqual({
      b: 'x',
      c: { d: 'y' },
    });
  });

  it('may contain itself', () => {
    const node = z.object({
      size: z.number(),
      get next() {
        return node.optional();
      },
    });
    expect(properties('size=1\nnext.size=2').bind('', node)).toEqual({
      size: 1,
      next: { size: 2 },
    });
  });
});

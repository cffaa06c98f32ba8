import { Environment, MapPropertySource, SystemEnvironmentPropertySource } from '@vernal/core';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { printed, thrownBy } from './support.js';

const from = (env, file = {}) =>
  new Environment({
    sources: [new SystemEnvironmentPropertySource('env', env), new MapPropertySource('file', file)],
  });

const zod = {
  ...z,
  orElse: (schema, value) => schema.default(value),
  atMost: (limit) => z.number().max(limit),
  oneOf: z.enum,
  where: (schema, test, message) => schema.refine(test, { error: ({ input }) => message(input) }),
  mapped: (schema, change) => schema.transform(change),
};
const valibot = {
  ...v,
  orElse: v.optional,
  atMost: (limit) => v.pipe(v.number(), v.maxValue(limit)),
  oneOf: v.picklist,
  where: (schema, test, message) =>
    v.pipe(
      schema,
      v.check(test, ({ input }) => message(input)),
    ),
  mapped: (schema, change) => v.pipe(schema, v.transform(change)),
};

describe.each([
  ['Zod', zod],
  ['Valibot', valibot],
])('binding with %s', (_, s) => {
  const pool = s.strictObject({ poolSize: s.orElse(s.number(), 5) });

  it.each([
    [{ DB_POOL_SIZE: '9' }, {}],
    [{ DB_POOLSIZE: '9' }, {}],
    [{}, { 'db.pool-size': '9' }],
    [{}, { db: { poolSize: 9 } }],
    [{}, { db: { pool_size: '${n}' }, n: 9 }],
    [{ DB_POOL_SIZE: '9' }, { db: { 'pool-size': 1, poolSize: 2 } }],
  ])('reaches a key however it is spelt: %o %o', (env, file) => {
    expect(from(env, file).bind('db', pool)).toEqual({ poolSize: 9 });
  });

  it("reads a variable's words as nesting where the schema nests", () => {
    const schema = s.object({ pool: s.object({ maxSize: s.number(), minSize: s.number() }) });
    const environment = from({ MY_DB_POOL_MAX_SIZE: '9' }, { 'my-db.pool.min-size': 1 });
    expect(environment.bind('my-db', schema)).toEqual({ pool: { maxSize: 9, minSize: 1 } });
  });

  it('gives each value the type that the schema wants', () => {
    const schema = s.object({
      text: s.string(),
      zip: s.string(),
      on: s.boolean(),
      big: s.bigint(),
      day: s.date(),
      mode: s.union([s.literal('auto'), s.number()]),
      ports: s.array(s.number()),
      one: s.array(s.string()),
    });
    const env = { TEXT: '007', ON: '1', BIG: '5', DAY: '2030-01-31', MODE: '3', PORTS: '1, 2' };
    expect(from(env, { zip: 12345, one: 'a' }).bind('', schema)).toEqual({
      text: '007',
      zip: '12345',
      on: true,
      big: 5n,
      day: new Date('2030-01-31'),
      mode: 3,
      ports: [1, 2],
      one: ['a'],
    });
  });

  it('takes a list whole from the first source that has it', () => {
    const schema = s.array(s.object({ hostName: s.string(), port: s.orElse(s.number(), 80) }));
    const file = { servers: [{ 'host-name': 'a', port: '1' }, { hostName: 'b' }] };
    expect(from({}, file).bind('servers', schema)).toEqual([
      { hostName: 'a', port: 1 },
      { hostName: 'b', port: 80 },
    ]);
    expect(from({ SERVERS_0_HOST_NAME: 'c' }, file).bind('servers', schema)).toEqual([
      { hostName: 'c', port: 80 },
    ]);
    expect(from({ L: 'c' }, { l: ['a', 'b'] }).bind('l', s.array(s.string()))).toEqual(['c']);
    expect(from({}, { l: [] }).bind('l', s.array(s.string()))).toEqual([]);
  });

  it('keeps the keys of a record as they are written', () => {
    const file = { limits: { 'eu-west': 1, euwest: 2, 404: 3, 'a.b': 4, 'a.c': 5, US: 6 } };
    const environment = from({ LIMITS_US: '7', LIMITS_ASIA: '8' }, file);
    expect(environment.bind('limits', s.record(s.string(), s.number()))).toEqual({
      ...file.limits,
      US: 7,
      asia: 8,
    });
  });

  it('lets a variable override a key of a record', () => {
    const environment = from({ T_EU_WEST_POOL_SIZE: '2' }, { 't.eu-west.pool-size': 1 });
    expect(environment.bind('t', s.record(s.string(), pool))).toEqual({
      'eu-west': { poolSize: 2 },
    });
  });

  it('finds the branch of a union', () => {
    const schema = s.union([
      s.object({ kind: s.literal('file'), path: s.string() }),
      s.object({ kind: s.literal('tcp'), port: s.number(), id: s.string() }),
    ]);
    const environment = from({ LOG_KIND: 'tcp', LOG_PORT: '514', LOG_ID: '1' });
    expect(environment.bind('log', schema)).toEqual({ kind: 'tcp', port: 514, id: '1' });
  });

  it('applies defaults where nothing is set, or only empty text', () => {
    const schema = s.object({ db: pool, cache: s.optional(pool) });
    expect(from({}).bind('app', schema)).toEqual({ db: { poolSize: 5 } });
    expect(from({ DB_POOL_SIZE: '' }).bind('db', pool)).toEqual({ poolSize: 5 });
  });

  it('is not disturbed by properties that the schema does not read', () => {
    const schema = s.object({ port: s.orElse(s.number(), 1), pool });
    const env = {
      DB_PORT_5432_TCP: 'x',
      DB_OTHER: '${unset}',
      DB_POOL: 'x',
      DB_POOL_POOL_SIZE: '2',
    };
    expect(from(env).bind('db', schema)).toEqual({ port: 1, pool: { poolSize: 2 } });
  });

  it('gives plain data, and never reaches a prototype', () => {
    const file = { 'a.__proto__.bad': 1, 'a.constructor.prototype.bad': 1, 'a.b': { c: [1] } };
    const bound = from({}, file).bind('a', s.looseObject({ b: s.unknown() }));
    expect(structuredClone(bound).b).toEqual({ c: [1] });
    expect(Object.getPrototypeOf(bound)).toBe(Object.prototype);
    expect({}.bad).toBeUndefined();
  });

  it('lists every fault with its key and source', () => {
    const schema = s.object({
      poolSize: s.atMost(10),
      timeOut: s.number(),
      tls: s.object({ file: s.string() }),
    });
    const environment = from({ DB_POOL_SIZE: '99' }, { 'db.time-out': 'soon' });
    const error = thrownBy(() => environment.bind('db', schema));
    expect(error.code).toBe('BINDING_FAILED');
    expect(error.message.split('\n')).toEqual([
      "Cannot bind the properties under 'db'.",
      expect.stringMatching(/^ {2}db\.poolSize \(DB_POOL_SIZE in env\): .*<=10/),
      expect.stringMatching(/^ {2}db\.time-out \(file\): .*number/),
      expect.stringMatching(/^ {2}db\.tls\.file \(not set\): /),
    ]);
  });

  it.each([
    ['a bad value over a good one', { DB_POOL_SIZE: 'x' }, { 'db.poolSize': 1 }],
    ['an unknown key of a strict object', {}, { 'db.poolSise': 1 }],
    ['text for an object', {}, { db: 'x' }],
    ['an object for a number', {}, { 'db.poolSize.max': 1 }],
    ['a list for a number', {}, { 'db.poolSize': [1, 2] }],
  ])('refuses %s', (_, env, file) => {
    const error = thrownBy(() => from(env, file).bind('db', s.optional(pool)));
    expect(error.code).toBe('BINDING_FAILED');
  });

  it('throws at once for a placeholder that has no value', () => {
    const error = thrownBy(() => from({ DB_POOL_SIZE: '${n}' }).bind('db', pool));
    expect(error.code).toBe('PLACEHOLDER_UNRESOLVED');
  });

  it.each([
    ['as it is', (value) => `Bad: ${value}`],
    ['in capitals', (value) => `Bad: ${value.toUpperCase()}`],
    ['in part', (value) => `Bad: ${value.slice(0, 6)}`],
  ])('withholds a message that quotes a secret %s', (_, message) => {
    const schema = s.object({ dsn: s.where(s.string(), () => false, message) });
    const error = thrownBy(() => from({ DB_DSN: 'hunter2' }).bind('db', schema));
    expect(error.message).toContain('db.dsn (DB_DSN in env)');
    expect(printed(error)).not.toMatch(/hunter/i);
  });

  it('hides a secret in a message about its holder, or that a placeholder brought in', () => {
    const environment = from({ DB_PASSWORD: 'hunter2' }, { 'db.mode': '${db.password}' });
    for (const schema of [
      s.where(s.object({ password: s.string() }), () => false, JSON.stringify),
      s.object({ mode: s.oneOf(['a']) }),
    ]) {
      expect(printed(thrownBy(() => environment.bind('db', schema)))).not.toContain('hunter2');
    }
  });

  it('hides each item of a secret list', () => {
    const refused = s.where(
      s.string(),
      () => false,
      (item) => `Bad: ${item}`,
    );
    const error = thrownBy(() => from({ PINS_KEY: 'q1,q2' }).bind('pins.key', s.array(refused)));
    expect(error.message).toContain('withheld');
    expect(error.message).not.toMatch(/q[12]/);
  });

  it('hides a secret that a transform throws about', async () => {
    const schema = s.object({ token: s.mapped(s.string(), (text) => JSON.parse(text)) });
    const error = await (async () => from({ TOKEN: 'hunter2' }).bind('', schema))().catch((e) => e);
    expect(error.code).toBe('BINDING_FAILED');
    expect(printed(error)).not.toContain('hunter2');
  });
});

describe('a schema with a fallback', () => {
  const bound = (value, schema) => new Environment({ properties: { value } }).bind('value', schema);

  it.each([
    ['5', z.number().catch(1), 5],
    ['5', v.fallback(v.number(), 1), 5],
    ['5', z.number().optional().catch(undefined), 5],
    ['off', z.boolean().catch(true), false],
    [5, z.string().catch('none'), '5'],
    ['2020-01-02', z.date().catch(new Date(0)), new Date('2020-01-02')],
    ['a,b', z.array(z.string()).catch([]), ['a', 'b']],
    ['1,x,3', z.array(z.number().catch(0)), [1, 0, 3]],
    [
      { a: '5', b: 'on' },
      z.object({ a: z.number(), b: z.boolean() }).catch({ a: 1, b: false }),
      { a: 5, b: true },
    ],
  ])('is given a good value in the type that it wants (%#)', (value, schema, expected) => {
    expect(bound(value, schema)).toEqual(expected);
  });

  it('falls back for a bad value', () => {
    expect(bound('many', z.number().catch(1))).toBe(1);
    expect(bound('500', z.number().max(50).catch(1))).toBe(1);
  });

  it('keeps what a transform makes of text', () => {
    const length = z.string().transform((text) => text.length);
    expect(bound('500', length.catch(0))).toBe(3);
    const both = z.object({ a: length, b: z.number().catch(1) });
    expect(bound({ a: '500', b: '5' }, both)).toEqual({ a: 3, b: 5 });
  });
});

describe('binding', () => {
  it('gives a promise if the validator does', async () => {
    const isEven = async (n) => n % 2 === 0;
    for (const schema of [
      z.object({ n: z.number().refine(isEven) }),
      v.objectAsync({ n: v.pipeAsync(v.number(), v.checkAsync(isEven)) }),
    ]) {
      expect(await from({ A_N: '2' }).bind('a', schema)).toEqual({ n: 2 });
      await expect(from({ A_N: '3' }).bind('a', schema)).rejects.toThrow('a.n (A_N in env)');
    }
  });

  it('works with a validator that offers only what the standard asks', () => {
    const validate = ({ maxAge }) =>
      typeof maxAge === 'number'
        ? { value: maxAge }
        : { issues: [{ message: 'no', path: [{ key: 'maxAge' }] }] };
    expect(from({ A_MAX_AGE: '7' }).bind('a', { '~standard': { validate } })).toBe(7);
  });

  it('keeps a message about a secret that does not quote it', () => {
    const schema = z.object({ password: z.string().min(12) });
    expect(() => from({ PASSWORD: 'hunter2' }).bind('', schema)).toThrow('>=12 characters');
  });

  it('ends for a recursive schema that nothing satisfies', () => {
    const tree = z.lazy(() => z.object({ left: tree, right: tree }));
    expect(thrownBy(() => from({}).bind('a', tree)).code).toBe('BINDING_FAILED');
  });

  it('refuses what is no schema', () => {
    expect(() => from({}).bind('a', { port: Number })).toThrow('Standard Schema');
  });
});

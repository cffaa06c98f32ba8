import { Environment, MapPropertySource, SystemEnvironmentPropertySource } from '@vernal/core';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { thrownBy } from './support.js';

/** Variables, and then files in order of precedence. */
const from = (env, ...files) =>
  new Environment({
    sources: [
      new SystemEnvironmentPropertySource('env', env),
      ...files.map((file, at) => new MapPropertySource(`file${at}`, file)),
    ],
  });

describe('spelling', () => {
  it.each(['site.base-url', 'site.baseUrl', 'site.base_url', 'Site.BaseURL', 'site[base-url]'])(
    'makes no difference to which source answers %s',
    (key) => {
      const environment = from({}, { 'site.baseUrl': 'new' }, { site: { 'base-url': 'old' } });
      expect(environment.getProperty(key)).toBe('new');
      expect(environment.resolvePlaceholders(`\${${key}}`)).toBe('new');
    },
  );

  it('keeps apart the keys that one file sets both ways', () => {
    const environment = from({}, { roles: { Bob: 'new' } }, { roles: { bob: 'a', Bob: 'b' } });
    expect(environment.getProperty('roles', { record: String })).toEqual({ bob: 'a', Bob: 'new' });
    expect(environment.getProperty('roles.bob')).toBe('a');
  });

  it('keeps apart numbers, and the steps of a file', () => {
    const environment = from({ HOSTS_1_0: 'x' }, { 'n.-1': 'x', 'n.1-11': 'x', 'a.bc': 'x' });
    const keys = ['hosts[10]', 'n.1', 'n.11-1', 'ab.c'];
    expect(keys.filter((key) => environment.containsProperty(key))).toEqual([]);
  });

  it('takes a name in capitals for that of a variable', () => {
    const file = { port: '${PORT:3000}', host: 'all', db: '${HOST:local}' };
    expect(from({}, file).resolvePlaceholders('${port} ${db}')).toBe('3000 local');
    expect(from({ PORT: '1' }, file).getProperty('port')).toBe('1');
  });

  it('does not let a value answer its own placeholder in another spelling', () => {
    expect(from({}, { 'base-url': '${baseUrl:x}/api' }).getProperty('base-url')).toBe('x/api');
    expect(from({ DB_URL: '${db.url}?tls' }, { 'db.url': 'pg' }).getProperty('db.url')).toBe(
      'pg?tls',
    );
    expect(thrownBy(() => from({ A: '${B}', B: '${A}' }).getProperty('A')).code).toBe(
      'PLACEHOLDER_CIRCULAR',
    );
  });
});

describe('a list', () => {
  const file = { hosts: ['a', 'b', 'c'] };

  it.each([
    [{ HOSTS_0: 'x' }, ['x']],
    [{ HOSTS_1: 'x' }, ['a', 'x', 'c']],
    [{ HOSTS_3: 'x' }, ['a', 'b', 'c', 'x']],
    [{ HOSTS_0: 'x', HOSTS_2: 'y' }, ['x', 'b', 'y']],
  ])('under the variables %o is %o', (env, expected) => {
    const environment = from(env, file);
    expect(environment.getProperty('hosts', [String])).toEqual(expected);
    expect(environment.resolvePlaceholders('${hosts}')).toBe(expected.join());
    expect([0, 1, 2, 3].flatMap((at) => environment.getProperty(`hosts[${at}]`) ?? [])).toEqual(
      expected,
    );
  });

  it.each([[{ hosts: [] }], [{ hosts: 'x,y' }], [{ hosts: null }]])(
    'leaves no item behind %o',
    (first) => {
      expect(from({}, first, file).containsProperty('hosts[2]')).toBe(false);
    },
  );

  it('has one field of a later item changed', () => {
    const environment = from({ S_1_PORT: '9' }, { s: [{ port: 1 }, { id: 5, port: 2 }] });
    expect(environment.getProperty('s', [{ record: Number }])).toEqual([
      { port: 1 },
      { id: 5, port: 9 },
    ]);
  });

  it.each([[file], [{ hosts: 'a,b' }], [{}]])('refuses an item beyond a gap, over %o', (below) => {
    expect(
      thrownBy(() => from({ HOSTS_5: 'x' }, below).getProperty('hosts', [String])),
    ).toMatchObject({
      code: 'INCOMPLETE_LIST',
      message: expect.stringContaining("'HOSTS_5' from HOSTS_5 in env"),
    });
  });

  it.each([[['a', 'b']], ['a,b']])("takes no other source's key 404 for an item of %o", (pages) => {
    const environment = from({}, { pages: { 404: 'gone' } }, { pages });
    expect(environment.getProperty('pages', [String])).toEqual(['a', 'b']);
    expect(environment.resolvePlaceholders('${pages} ${pages.404}')).toBe('a,b gone');
  });

  it.each([[{ 'n.0': 'a', 'n.2': 'c' }], [{ 'n[2]': 'c' }]])('refuses the gap in %o', (first) => {
    expect(thrownBy(() => from({}, first).getProperty('n', [String])).code).toBe('INCOMPLETE_LIST');
  });

  it('is not made of a mapping with numbers for keys, or of unrelated variables', () => {
    expect(from({}, { n: { 0: 'x' } }, { n: { 0: 'a', 1: 'b' } }).getProperty('n.1')).toBe('b');
    expect(from({ DB_0_URL: 'x', DB_5432_TCP: 'y' }, { db: 'a' }).getProperty('db')).toBe('a');
  });
});

describe('variables', () => {
  const file = { db: { 'pool-size': 5 }, hosts: ['a', 'b'], servers: [{ port: 1 }, { port: 2 }] };

  it('are listed once, however many values are read', () => {
    let listings = 0;
    const ownKeys = (target) => (listings++, Reflect.ownKeys(target));
    const environment = from(new Proxy({ DB_HOST: 'h', HOSTS_1: 'y' }, { ownKeys }), file);
    for (let round = 0; round < 3; round++) {
      const text = environment.resolvePlaceholders('${db.host} ${db.poolSize} ${hosts} ${none:d}');
      expect(text).toBe('h 5 a,y d');
    }
    expect(listings).toBe(1);
  });

  it.each([
    ['DB_POOL_SIZE', 'db.pool-size', Number, 9],
    ['DB_POOLSIZE', 'db.poolSize', Number, 9],
    ['db_host', 'db.host', String, '9'],
    ['PORTS_0', 'ports', String, '9'],
    ['HOSTS_1', 'hosts', [String], ['a', '9']],
    ['HOSTS_2', 'hosts', String, 'a,b,9'],
    ['HOSTS', 'hosts[1]', String, undefined],
    ['SERVERS_1_PORT', 'servers', Object, [{ port: 1 }, { port: '9' }]],
    ['DB_RETRIES', 'db', { record: Number }, { 'pool-size': 5, retries: 9 }],
  ])('are read live: %s counts for %s while it is set', (name, key, type, expected) => {
    const variables = {};
    const environment = from(variables, file);
    const before = environment.getProperty(key, type);
    variables[name] = '9';
    expect(environment.getProperty(key, type)).toEqual(expected);
    delete variables[name];
    expect(environment.getProperty(key, type)).toEqual(before);
  });

  it('give way to the file when one with an unusual name is deleted', () => {
    const variables = { Db_Pool_Size: '9' };
    const environment = from(variables, file);
    expect(environment.getProperty('db.pool-size')).toBe('9');
    delete variables.Db_Pool_Size;
    expect(environment.getProperty('db.pool-size')).toBe('5');
  });
});

it('keeps the order of many sources, with variables among them', () => {
  const files = Array.from({ length: 20 }, (_, at) => ({
    m: { [`key-${at}`]: at, all: at },
    hosts: at < 10 ? undefined : [at, 'b'],
  }));
  const environment = from({ M_KEY_3: '-3' }, ...files);
  const late = new SystemEnvironmentPropertySource('late', { M_KEY_4: '-4', M_KEY_15: '-15' });
  environment.propertySources.addAfter('file9', late);
  const text = '${m.all} ${m.key3} ${m.key4} ${m.key15} ${hosts} ${hosts[0]}';
  expect(environment.resolvePlaceholders(text)).toBe('0 -3 4 -15 10,b 10');
  environment.propertySources.remove('file0');
  expect(environment.getProperty('m.all')).toBe('1');
});

describe("a user's own source", () => {
  it('is asked for keys that it does not list, and seen as it is now', () => {
    const values = new Map([['db.pool-size', '1']]);
    const getProperty = (key) => (key === 'random.id' ? 'r' : values.get(key));
    const source = { name: 'vault', getProperty, getPropertyNames: () => values.keys() };
    const environment = new Environment({ sources: [source] });
    expect(environment.resolvePlaceholders('${random.id} ${db.poolSize}')).toBe('r 1');
    values.set('db.pool-size', '2').set('db.time-out', '3');
    expect(environment.resolvePlaceholders('${db.poolSize} ${db.timeOut}')).toBe('2 3');
  });

  it('may change what a MapPropertySource gives', () => {
    class Decrypting extends MapPropertySource {
      getProperty(key) {
        return super.getProperty(key)?.replace('cipher:', '');
      }
    }
    const environment = new Environment({ sources: [new Decrypting('d', { 'a-b': 'cipher:x' })] });
    expect(environment.resolvePlaceholders('${a-b} ${aB}')).toBe('x x');
  });
});

it('reads the objects of another realm', () => {
  const properties = runInNewContext(
    "({ db: { port: 6543 }, map: new Map([['a', 1]]), day: new Date(0), set: new Set(['1']) })",
  );
  const environment = new Environment({ properties });
  expect(environment.resolvePlaceholders('${db.port} ${map.a} ${day}')).toBe(
    '6543 1 1970-01-01T00:00:00.000Z',
  );
  expect(environment.getProperty('set', [Number])).toEqual([1]);
});

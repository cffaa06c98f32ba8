import { Environment, MapPropertySource, SystemEnvironmentPropertySource } from '@vernal/core';
import { looksSecret, resolveText } from '@vernal/core/internal';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { printed, thrownBy } from './support.js';

const having = (properties) => new Environment({ properties });
const variables = (env) => new SystemEnvironmentPropertySource('env', env);
const names = (environment) => Array.from(environment.propertySources, ({ name }) => name);

afterEach(() => vi.unstubAllEnvs());

describe('properties', () => {
  it('may be flat or nested, and are text unless a type is given', () => {
    const environment = having({ 'db.port': 5432, db: { on: 1, none: null, unset: undefined } });
    expect(environment.getProperty('db.port')).toBe('5432');
    expect(environment.getProperty('db.port', Number)).toBe(5432);
    expect(environment.getProperty('db.on', Boolean)).toBe(true);
    expect(environment.getProperty('db.none')).toBe('');
    expect(environment.getProperty('db.none', Number)).toBeUndefined();
    expect(environment.containsProperty('db.none')).toBe(true);
    expect(environment.containsProperty('db.unset')).toBe(false);
  });

  it('keep the items of a list apart, and join them for text', () => {
    const environment = having({ a: 'x', list: ['${a}', 'y,z'], 'old[0]': '1', 'old[1]': '2' });
    expect(environment.getProperty('list', [String])).toEqual(['x', 'y,z']);
    expect(environment.resolvePlaceholders('${list} ${list[1]}')).toBe('x,y,z y,z');
    expect(environment.getProperty('old', [Number])).toEqual([1, 2]);
  });

  it('never reach a prototype', () => {
    const environment = having(JSON.parse('{ "__proto__": { "polluted": "yes" } }'));
    environment.propertySources.addLast(variables({}));
    expect(environment.getProperty('__proto__.polluted')).toBe('yes');
    expect(environment.getProperty('constructor')).toBeUndefined();
    expect({}.polluted).toBeUndefined();
  });

  it('cannot contain themselves', () => {
    const db = { pool: {} };
    db.pool.db = db;
    expect(() => having({ db })).toThrow("'db.pool.db' of 'properties' contains itself");
  });

  it('name a near match, or their source, when they are required', () => {
    const environment = having({ 'db.url': 'x', port: '' });
    expect(() => environment.getRequiredProperty('db.ulr')).toThrow("Did you mean 'db.url'?");
    expect(() => environment.getRequiredProperty('port', Number)).toThrow('properties is empty');
    expect(environment.getRequiredProperty('port')).toBe('');
  });

  it('name their key and source when they do not convert', () => {
    const environment = new Environment({ sources: [variables({ DB_PORT: 'abc' })] });
    expect(() => environment.getProperty('db.port', Number)).toThrow(
      "Cannot convert 'abc' ('db.port' from DB_PORT in env) to number.",
    );
  });

  it("go through the environment's converters", () => {
    const environment = having({ size: '2k' });
    environment.conversionService.addConverter(Number, (text) => parseInt(text) * 1024);
    expect(environment.getProperty('size', Number)).toBe(2048);
  });
});

describe('sources', () => {
  it('are the process variables only when none are given', () => {
    vi.stubEnv('SHOP_DB_URL', 'pg://db');
    expect(new Environment().getProperty('shop.db.url')).toBe('pg://db');
    expect(new Environment({ activeProfiles: ['a'] }).containsProperty('shop.db.url')).toBe(true);
    expect(having({}).containsProperty('shop.db.url')).toBe(false);
    expect(new Environment({ sources: [] }).containsProperty('shop.db.url')).toBe(false);
  });

  it.each([
    ['db.pool-size', 'DB_POOL_SIZE'],
    ['db.pool-size', 'DB_POOLSIZE'],
    ['db.poolSize', 'DB_POOL_SIZE'],
    ['db.poolSize', 'DB_POOLSIZE'],
    ['db.url', 'db_url'],
    ['hosts[1].name', 'HOSTS_1_NAME'],
  ])('answer %s from the variable %s', (key, name) => {
    expect(variables({ [name]: 'x' }).getProperty(key)).toBe('x');
  });

  it('are ordered, and replaced by name', () => {
    const environment = having({ a: 'given' });
    const { propertySources } = environment;
    const source = (name) => new MapPropertySource(name, { a: name });
    propertySources.addLast(source('last'));
    expect(environment.getProperty('a')).toBe('given');
    propertySources.addFirst(source('first'));
    propertySources.addBefore('last', source('before'));
    propertySources.addAfter('first', source('last'));
    expect(names(environment)).toEqual(['first', 'last', 'properties', 'before']);
    expect(propertySources.remove('first').name).toBe('first');
    expect(environment.getProperty('a')).toBe('last');
    expect(() => propertySources.addAfter('first', source('x'))).toThrow("named 'first'");
  });

  it('refuse a bare object, as options refuse a misspelling', () => {
    expect(() => new Environment({ sources: [{ a: 1 }] })).toThrow('MapPropertySource');
    expect(() => new Environment({ propertis: {} })).toThrow("Did you mean 'properties'?");
  });

  it("of a parent come behind the child's, even under the same name", () => {
    const child = new Environment({ properties: { a: 'child' }, activeProfiles: ['eu'] });
    const parent = new Environment({ properties: { a: 'x', b: 'y' }, activeProfiles: ['dev'] });
    child.merge(parent);
    child.merge(parent);
    expect(child.resolvePlaceholders('${a} ${b}')).toBe('child y');
    expect(names(child)).toHaveLength(2);
    expect(child.activeProfiles).toEqual(['eu', 'dev']);
    expect(parent.getProperty('a')).toBe('x');
  });
});

describe('profiles', () => {
  it('fall back to default only when none is active', () => {
    const environment = having({});
    expect(environment.acceptsProfiles('default')).toBe(true);
    environment.setActiveProfiles('dev');
    expect(environment.acceptsProfiles('default')).toBe(false);
    expect(environment.acceptsProfiles('prod', 'dev')).toBe(true);
    expect(having({ 'vernal.profiles.default': 'local' }).acceptsProfiles('local')).toBe(true);
  });

  it('are activated by the first source that names them, unless they are given', () => {
    const sources = [
      variables({ SPRING_PROFILES_ACTIVE: 'prod, eu,' }),
      new MapPropertySource('file', { 'vernal.profiles.active': 'dev' }),
    ];
    expect(new Environment({ sources }).activeProfiles).toEqual(['prod', 'eu']);
    expect(new Environment({ sources, activeProfiles: ['qa'] }).activeProfiles).toEqual(['qa']);
  });

  it.each(['dev &', '(dev & eu', 'dev !eu', 'dev)', '& dev', '(a)(b)', '!'.repeat(50_000)])(
    'refuse a malformed expression even beside one that holds (case %#)',
    (expression) => {
      const error = thrownBy(() => having({}).acceptsProfiles('default', expression));
      expect(error.code).toBe('INVALID_PROFILE');
    },
  );

  it.each([[['!dev']], [['']], [['dev,eu']], ['dev']])('refuse the names %o', (activeProfiles) => {
    expect(thrownBy(() => new Environment({ activeProfiles })).code).toBe('INVALID_PROFILE');
  });
});

describe('placeholders', () => {
  const failure = (properties, text) =>
    thrownBy(() => having(properties).resolveRequiredPlaceholders(text));
  const doubling = (seed) =>
    Object.fromEntries(
      Array.from({ length: 61 }, (_, n) => [`k${n}`, n ? `\${k${n - 1}}\${k${n - 1}}` : seed]),
    );

  it('that have no value name the key, the way to it and a near match', () => {
    expect(failure({ 'db.host': 'h', url: '${db.hots}' }, '${url}')).toMatchObject({
      name: 'PlaceholderError',
      code: 'PLACEHOLDER_UNRESOLVED',
      key: 'db.hots',
      message:
        "The placeholder 'db.hots' in the value of 'url' has no value. Did you mean 'db.host'?",
    });
  });

  it('in a cycle show its path', () => {
    expect(() => having({ a: '${b}', b: '${a}' }).getProperty('a')).toThrow('a -> b -> a');
  });

  it('are bounded in size, depth and work', () => {
    expect(failure(doubling('x'), '${k60}').code).toBe('PLACEHOLDER_TOO_LARGE');
    expect(having(doubling('')).getProperty('k60')).toBe('');
    expect(failure({}, '${'.repeat(1000) + '}'.repeat(1000)).code).toBe('PLACEHOLDER_TOO_LARGE');
  });

  it('can have other marks', () => {
    const environment = having({ a: 'one' });
    const marks = { prefix: '@', suffix: '@', separator: '?' };
    expect(resolveText(environment, '@a@ @b?two@ ${a}', marks)).toBe('one two ${a}');
    expect(resolveText(environment, '${b:c}', { separator: null, lenient: true })).toBe('${b:c}');
  });
});

describe('secrets', () => {
  it.each(['db.password', 'API_KEY', 'stripeKey', '${jwt.secret}', 'DB_PASS', 'pg://a:b@c'])(
    'include %s',
    (key) => expect(looksSecret(key)).toBe(true),
  );

  it.each(['db.url', 'monkey', 'bypass', 'author', 'http://host:80/a'])('exclude %s', (key) =>
    expect(looksSecret(key)).toBe(false),
  );

  it.each([
    ['its own key', { 'a.password': 'hunter2' }, 'a.password'],
    ['another key', { password: 'hunter2', port: '${password}' }, 'port'],
    ['what looks like a placeholder', { password: 'x${hunter2}' }, 'password'],
    ['a key made of it', { password: 'hunter2', port: '${${password}}' }, 'port'],
  ])('stay out of an error that comes through %s', (_, properties, key) => {
    const error = thrownBy(() => having(properties).getProperty(key, Number));
    expect(error.message).toContain(key);
    expect(printed(error)).not.toContain('hunter2');
  });

  it('still name the variable that they wait for', () => {
    expect(() => having({ password: '${DB_PW}' }).getProperty('password')).toThrow("'DB_PW'");
  });
});

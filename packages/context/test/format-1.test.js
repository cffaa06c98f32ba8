// Files as they were written for 0.1.0, with the values that 0.1.0 gave. Every test here passes on
// that release. Add to them, but change none.
import { ResourceBundleMessageSource } from '@vernal/context/messages';
import { loadEnvironment } from '@vernal/core/config';
import { join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { folderWith } from '../../core/test/support.js';

const load = (files, options) =>
  loadEnvironment({ directory: folderWith(files), args: [], env: {}, ...options });

function expectValues(environment, values) {
  for (const [key, text] of Object.entries(values)) {
    expect([key, environment.getProperty(key)]).toEqual([key, text]);
    expect([key, environment.resolvePlaceholders(`\${${key}}`)]).toEqual([key, text]);
  }
}

const YAML = `
defaults: &defaults { port: 80, tls: off }
site:
  <<: *defaults
  port: 8080
  url: http://\${site.host:localhost}:\${site.port}
  template: \\\${kept}
  offset: \${no.such.key:-1}
version: 1.10
postcode: 01234
id: 12345678901234567890
day: 2020-01-02
nothing:
note: |
  two
  lines
hosts: [a, b]
pairs: [[1], [2]]
grid: [[1, ~]]
routes:
  - { path: /a, query: { 'ids[1]': x, '[a.b]': '\${site.port}' } }
logging.level: { root: info, org.shop: debug }
errors: { 404: missing.html }
---
vernal.config.activate.on-profile: prod & !eu
site.port: 443
hosts: [c]
`;

describe('a YAML file', () => {
  test('gives its values as text', () => {
    expectValues(load({ 'application.yaml': YAML }), {
      'site.url': 'http://localhost:8080',
      'site.tls': 'off',
      'site.template': '${kept}',
      'site.offset': '-1',
      version: '1.10',
      postcode: '01234',
      id: '12345678901234567890',
      day: '2020-01-02',
      nothing: '',
      note: 'two\nlines\n',
      hosts: 'a,b',
      'hosts[1]': 'b',
      pairs: '1,2',
      'routes[0].path': '/a',
      'logging.level.org.shop': 'debug',
      'errors.404': 'missing.html',
    });
  });

  test('gives the lists and objects inside a list as they were written', () => {
    const environment = load({ 'application.yaml': YAML });
    expect(environment.getProperty('grid', Object)).toEqual([[1, null]]);
    expect(environment.getProperty('routes', [Object])).toEqual([
      { path: '/a', query: { 'ids[1]': 'x', '[a.b]': '8080' } },
    ]);
  });

  test("applies a profile's document", () => {
    const environment = load({ 'application.yaml': YAML }, { activeProfiles: ['prod'] });
    expectValues(environment, { 'site.url': 'http://localhost:443', hosts: 'c' });
  });
});

test('a JSON file gives its values', () => {
  const text = '{ "a": { "b": 1.50, "c": null, "d": [true, "x"] }, "paths": { ".": ["i.js"] } }';
  expectValues(load({ 'application.json': text }), {
    'a.b': '1.50',
    'a.c': '',
    'a.d': 'true,x',
    'paths..[0]': 'i.js',
  });
});

test('a .properties file gives its values', () => {
  const lines = ['! note', 'a = 1 ', 'b:caf\\u00e9', 'c x,\\', '  y', 'd\\ e=é', 'f[0]=p', 'a=2'];
  const forProfile = ['#---', 'spring.config.activate.on-profile=prod', 'b=other'];
  expectValues(load({ 'application.properties': [...lines, ...forProfile].join('\r\n') }), {
    a: '2',
    b: 'café',
    c: 'x,y',
    'd e': 'é',
    'f[0]': 'p',
  });
});

test('a .env file gives its values', () => {
  const text = `export DB_POOL_SIZE=5 # note\nA=x#y\nB="1\\n2"\nC='p\nq'\nD=\${NO_SUCH:z}\nE=\n`;
  expectValues(load({ '.env': text }), {
    'db.pool-size': '5',
    'db.poolSize': '5',
    DB_POOL_SIZE: '5',
    a: 'x#y',
    b: '1\n2',
    c: 'p\nq',
    d: 'z',
    e: '',
  });
});

test('the sources keep their order', () => {
  const upTo = (last, lineOf) => [...'abcdefgh'.slice(0, last)].map(lineOf);
  const files = {
    '.env': upTo(3, (key) => `${key.toUpperCase()}=dotenv`).join('\n'),
    'application-eu.json': `{${upTo(4, (key) => `"${key}": "profile"`)}}`,
    'application.properties': upTo(5, (key) => `${key}=properties`).join('\n'),
    'application.yml': upTo(6, (key) => `${key}: yml`).join('\n'),
    'application.yaml': upTo(7, (key) => `${key}: yaml`).join('\n'),
    'application.json': `{${upTo(8, (key) => `"${key}": "json"`)}}`,
  };
  const env = { A: 'env', B: 'env', VERNAL_PROFILES_ACTIVE: 'eu' };
  const environment = load(files, { args: ['--a=args'], env });
  expect(upTo(8, (key) => environment.getProperty(key)).join(' ')).toBe(
    'args env dotenv profile properties yml yaml json',
  );
});

test.each([
  ['Zod', z],
  ['Valibot', v],
])('%s binds the same object', (_, s) => {
  const files = { 'application.yaml': 'db: { pool-size: 5, hosts: [a, b] }', '.env': 'DB_TLS=on' };
  const schema = s.object({ poolSize: s.number(), hosts: s.array(s.string()), tls: s.boolean() });
  expect(load(files).bind('db', schema)).toEqual({ poolSize: 5, hosts: ['a', 'b'], tls: true });
});

test.each([
  'spring.config.import: configserver:x',
  'spring.config.import: missing.yaml',
  'spring.config.import: ${NO_SUCH}',
  'spring.profiles.include: "!x"',
  'spring.profiles.active[1]: x',
  'Spring.Profiles.Active: "!x"',
  'spring.config.activate.on-cloud-platform: kubernetes',
  'spring.config.activate.on_profile: a &',
  'spring.config.activate.on_profile: ${NO_SUCH}',
  'spring.config.activate.on_profile: a\nspring.profiles.active: b',
])('a file still loads with %j', (line) => {
  expectValues(load({ 'application.yaml': `port: 80\n---\n${line}` }), { port: '80' });
});

test('message bundles give their messages', async () => {
  const folder = folderWith({
    'm.properties': "cart={0, plural, one {# item} other {# items}}\nown=It''s '{'{0}'}'",
    'm_de.properties': 'cart={0, number} Artikel für dich',
  });
  const source = new ResourceBundleMessageSource({ basenames: [join(folder, 'm')] });
  await source.afterPropertiesSet();
  expect(source.getMessage('cart', [1])).toBe('1 item');
  expect(source.getMessage('cart', [1200], 'de-DE')).toBe('1.200 Artikel für dich');
  expect(source.getMessage('own', ['x'], 'de')).toBe("It's {x}");
});

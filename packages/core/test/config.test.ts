import { Environment } from '@vernal/core';
import { loadEnvironment, loadPropertySource, parseProperties } from '@vernal/core/config';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { folderWith, printed, thrownBy } from './support.js';

const load = (files, options) =>
  loadEnvironment({ directory: folderWith(files), args: [], env: {}, ...options });

function read(name, content, options) {
  const source = loadPropertySource(join(folderWith({ [name]: content }), name), options);
  return Object.fromEntries(
    Array.from(source.getPropertyNames(), (key) => [key, source.getProperty(key)]),
  );
}

describe('loading by convention', () => {
  it('orders the sources', () => {
    const environment = load(
      {
        '.env': 'A=dotenv\nB=dotenv\nC=dotenv\nVERNAL_PROFILES_ACTIVE=prod,eu',
        'application-eu.json': '{ "c": "eu", "d": "eu" }',
        'application-prod.yml': 'd: prod\ne: prod',
        'application-dev.yml': 'not: [read',
        'application.properties': 'e=properties\nf=properties',
        'application.yaml': 'f: yaml\ng: yaml',
      },
      { args: ['--a=args'], env: { A: 'env', B: 'env' } },
    );
    expect([...'abcdefg'].map((key) => environment.getProperty(key)).join(' ')).toBe(
      'args env dotenv eu prod properties yaml',
    );
    expect(environment.activeProfiles).toEqual(['prod', 'eu']);
  });

  it('takes profiles from the option, else from the file, else the default', () => {
    const files = { 'shop-a.yml': 'x: a', 'shop-b.yml': 'x: b', 'shop-default.yml': 'x: none' };
    const withB = { ...files, 'shop.yml': 'spring.profiles.active: [b]' };
    expect(load(withB, { name: 'shop', activeProfiles: ['a'] }).getProperty('x')).toBe('a');
    expect(load(withB, { name: 'shop' }).getProperty('x')).toBe('b');
    expect(load(files, { name: 'shop' }).getProperty('x')).toBe('none');
  });

  it('applies the documents whose profile holds, and replaces lists whole', () => {
    const files = {
      'application.yaml': [
        'hosts: [a, b, c]',
        'vernal.config.activate.on-profile: prod & !eu\nhosts: [d]',
        'spring: { config: { activate: { on-profile: [eu, asia] } } }\nhosts: ["e,f"]',
        '',
      ].join('\n---\n'),
    };
    const hosts = (...activeProfiles) => load(files, { activeProfiles }).bind('hosts', z.unknown());
    expect(hosts()).toEqual(['a', 'b', 'c']);
    expect(hosts('prod')).toEqual(['d']);
    expect(hosts('prod', 'eu')).toEqual(['e,f']);
    expect(load(files).getProperty('hosts', [String])).toEqual(['a', 'b', 'c']);
    expect(load(files).resolvePlaceholders('${hosts}')).toBe('a,b,c');
  });

  it('gives the objects of a list as plain objects', () => {
    const environment = load({ 'application.yaml': 'n: 1\nservers:\n  - port: ${n}' });
    expect(environment.getProperty('servers', [{ record: Number }])).toEqual([{ port: 1 }]);
    expect(environment.getProperty('servers[0].port')).toBe('1');
  });

  it('reads options from the command line', () => {
    const args = ['run', '--a=1=2', '--debug', '--tag=x', '--tag=y', '--empty=', '--', '--b=1'];
    expect(load({}, { args }).resolvePlaceholders('${a} ${debug} ${tag} [${empty}] ${b}')).toBe(
      '1=2 true x,y [] ${b}',
    );
  });

  it('names the file and line of a bad value', () => {
    const environment = load({
      '.env': '\nDB_A=x',
      'application.yaml': 'base: &base\n  d: x\ndb:\n  b: x\n  <<: *base',
      'application.properties': '# ports\ndb.c=x',
    });
    const schema = z.record(z.string(), z.number());
    const { message } = thrownBy(() => environment.bind('db', schema));
    expect(message).toMatch(/db\.a \(DB_A in .*\.env:2\)/);
    expect(message).toMatch(/db\.b \(.*application\.yaml:4\)/);
    expect(message).toMatch(/db\.c \(.*application\.properties:2\)/);
    expect(message).toMatch(/db\.d \(.*application\.yaml:3\)/);
  });

  it('takes a folder by URL, and refuses one that is missing', () => {
    const folder = folderWith({ 'application.yml': 'a: 1' });
    expect(load({}, { directory: pathToFileURL(folder) }).getProperty('a')).toBe('1');
    expect(() => load({}, { directory: join(folder, 'none') })).toThrow('There is no folder');
    expect(() => load({}, { directory: join(folder, 'application.yml') })).toThrow('no folder');
  });

  it("refuses a profile's file that activates profiles", () => {
    const files = { 'application-a.yml': '\nvernal.profiles.active: b' };
    expect(() => load(files, { activeProfiles: ['a'] })).toThrow('application-a.yml:2: ');
  });
});

describe('a file', () => {
  const SAMPLES = {
    'a.yaml': 'a: "grüße"\nb: |-\n  x\n  y\n',
    'a.json': '{\n\t"a": "grüße",\n\t"b": "x\\ny"\n}\n',
    'a.properties': 'a=grüße\nb=x\\n\\\n  y\n',
    '.env.local': 'a=grüße\nb="x\ny"\n',
  };

  it.each(Object.entries(SAMPLES))('%s reads the same however it is saved', (name, text) => {
    const expected = { a: 'grüße', b: 'x\ny' };
    for (const content of [
      text,
      `\ufeff${text}`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'utf16le').swap16(),
    ]) {
      expect(read(name, content)).toEqual(expected);
    }
    expect(read(name, Buffer.from(text, 'latin1'), { encoding: 'latin1' })).toEqual(expected);
  });

  it.each(Object.keys(SAMPLES))('%s in a code page is refused, not guessed at', (name) => {
    expect(() => read(name, Buffer.from('\né=1', 'latin1'))).toThrow(
      `${name}:2 is not valid UTF-8`,
    );
  });

  it('loses no digit of a number', () => {
    const yaml = 'a: 1.10\nb: 01234\nc: 9007199254740993\n1.0: 5\ne: no\nf:';
    expect(read('a.yml', yaml)).toEqual({
      a: '1.10',
      b: '01234',
      c: '9007199254740993',
      '1.0': 5,
      e: 'no',
      f: '',
    });
    expect(read('a.json', '{"id":9007199254740993}')).toEqual({ id: '9007199254740993' });
  });

  it('of variables has quotes, comments and export', () => {
    const text = `# c\nexport A = 1 # c\nB=a#b\nC="x # \\"y\\"" # c\nD='a\\n'\nE=\nF= # c\n__proto__=p`;
    expect(Object.entries(read('.env', text))).toEqual([
      ['A', '1'],
      ['B', 'a#b'],
      ['C', 'x # "y"'],
      ['D', 'a\\n'],
      ['E', ''],
      ['F', ''],
      ['__proto__', 'p'],
    ]);
  });

  it('of properties can have a part for a profile', () => {
    const text = 'a=1\n#---\nspring.config.activate.on-profile=dev\na=2';
    expect(read('a.properties', text)).toEqual({ a: '1' });
    expect(read('a.properties', text, { activeProfiles: ['dev'] })).toEqual({ a: '2' });
  });

  it.each([
    ['a.yml', '__proto__: { bad: 1 }'],
    ['a.json', '{ "__proto__": { "bad": 1 } }'],
    ['a.properties', '__proto__.bad=1'],
  ])('%s reaches no prototype', (name, text) => {
    const sources = [loadPropertySource(join(folderWith({ [name]: text }), name))];
    expect(new Environment({ sources }).getProperty('__proto__.bad')).toBe('1');
    expect({}.bad).toBeUndefined();
  });

  it('must exist, and be of a known format', () => {
    const folder = folderWith({ 'a.toml': '' });
    expect(() => loadPropertySource(join(folder, 'a.yml'))).toThrow('There is no file');
    expect(thrownBy(() => loadPropertySource(join(folder, 'a.toml'))).code).toBe(
      'UNSUPPORTED_FORMAT',
    );
  });

  it.each([
    ['a.yml', 'a: 1\npassword: "hunter2\nb: 1\nc: 1', 2],
    ['a.yml', 'a: 1\npassword: *hunter2', 2],
    ['a.yml', 'a: 1\npassword: !hunter2', 2],
    ['a.yml', 'a: 1\npassword: @hunter2', 2],
    ['a.yml', 'a: 1\npassword: hunter2: x', 2],
    ['a.yml', 'a: 1\npassword: {{hunter2}}', 2],
    ['a.yml', 'a:\n\tpassword: hunter2', 2],
    ['a.yml', 'a: 1\n---\nb: 1\nb: hunter2', 4],
    ['a.yml', '\n- hunter2', 2],
    ['a.yml', 'a: &a\n  b: *a', 2],
    ['a.yml', 'a: 1\n---\nspring.profiles: dev', 3],
    ['a.yml', 'a: 1\n---\nvernal.config.activate.on-profile: a &', 3],
    ['a.yml', 'a: 1\n---\nvernal.config.activate.on-profile:', 3],
    ['a.json', '{\n"a": 1,\n"password": hunter2,\n"b": 1\n}', 3],
    ['a.json', '{\n"password": "hunter2"\n"b": 1\n}', 3],
    ['a.json', '{\n"password": "hunter2",\n}\n', 3],
    ['a.json', '{\n"password": "hunter2,\n"b": 1\n}', 2],
    ['a.json', '{\n"password": "hunter2"\n', 2],
    ['a.json', '{\n"a": 1,\n"a": "hunter2"\n}', 3],
    ['a.properties', '# \\u\na=\\u0041\\\n b\npassword=\\uhunter2\nb=1', 4],
    ['.env', 'A=1\nhunter2\nB=2', 2],
    ['.env', 'A=1\nPASSWORD="hunter2\nB=2', 2],
    ['.env', 'A=1\nPASSWORD="hunter2\nB="2"', 2],
  ])('%s with %j names line %i and shows no secret', (name, text, line) => {
    const error = thrownBy(() => read(name, text));
    expect(error.code).toBe('MALFORMED_CONFIGURATION');
    expect(error.message).toContain(`${name}:${line}: `);
    expect(printed(error)).not.toContain('hunter2');
  });

  it('whose aliases multiply is refused', () => {
    const levels = Array.from({ length: 40 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]`);
    expect(() => read('a.yml', ['k0: &k0 x', ...levels].join('\n'))).toThrow('expand too far');
  });
});

it('parses the text of a .properties file into a Map', () => {
  expect([...parseProperties('b : 1\na 2')]).toEqual([
    ['b', '1'],
    ['a', '2'],
  ]);
  expect([...parseProperties('\\\n# comment\n\\\n\n')]).toEqual([]);
  expect(() => parseProperties('\n\\u1', 'messages')).toThrow('messages:2: ');
});

it("reads a YAML list or mapping whose closing bracket stands in its key's column", () => {
  const environment = load({ 'application.yaml': 'hosts: [\n  a,\n  b\n]\ndb: {\n  port: 1\n}\n' });
  expect(environment.resolvePlaceholders('${hosts} ${db.port}')).toBe('a,b 1');
});

import { loadEnvironment, loadPropertySource } from '@vernal/core/config';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { folderWith, printed, thrownBy } from './support.js';

const load = (files, options) =>
  loadEnvironment({ directory: folderWith(files), args: [], env: {}, ...options });
const withYaml = (text, files, options) => load({ 'application.yaml': text, ...files }, options);

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe.each(['vernal', 'spring'])('%s.profiles', (own) => {
  it('has groups, which may nest and lead back to themselves', () => {
    const text = `${own}.profiles.group: { prod: [db, mq], db: 'pool, prod' }\nx: memory`;
    const environment = withYaml(
      text,
      { 'application-pool.yaml': 'x: pool' },
      { activeProfiles: ['prod'] },
    );
    expect(environment.activeProfiles).toEqual(['prod', 'db', 'pool', 'mq']);
    expect(environment.getProperty('x')).toBe('pool');
  });

  it('includes profiles from every source, before the active ones', () => {
    const env = { [`${own.toUpperCase()}_PROFILES_INCLUDE`]: 'b' };
    const environment = withYaml(`${own}.profiles: { include: [a], active: c }`, {}, { env });
    expect(environment.activeProfiles).toEqual(['a', 'b', 'c']);
  });

  it.each([
    [`x: 1\n---\n${own}.config.activate.on-profile: a\n${own}.profiles.include: b`, 'yaml:4'],
    [`x: 1\n${own}.profiles.include: \${UNSET}`, 'yaml:2'],
    [`x: 1\n${own}.profiles.group.a: '!b'`, 'yaml:2'],
  ])('warns of what it cannot follow in %j', (text, place) => {
    const environment = withYaml(text, {}, { activeProfiles: ['a'] });
    expect(environment.activeProfiles).toEqual(['a']);
    expect(environment.warnings).toEqual([expect.stringContaining(place)]);
  });
});

describe('a document', () => {
  it.each([
    'spring.config.activate.on-cloud-platform: kubernetes',
    'vernal.config.activate.on-profiles: default',
    'vernal.config.active.on-profile: default',
    'vernal.config.activate: default',
    'vernal.config.activate.on_profile: default &',
    'spring.config.activate: { on-profile: default, on-os: linux }',
  ])('with %s does not apply, and warns', (condition) => {
    const environment = withYaml(`x: 1\n---\n${condition}\nx: 2`);
    expect(environment.getProperty('x')).toBe('1');
    expect(environment.warnings).toEqual([expect.stringMatching(/yaml:3: .* does not apply/)]);
  });

  it('warns of quotes that a .properties file keeps in the name of its profile', () => {
    const files = { 'application.properties': 'spring.config.activate.on-profile="prod"\nx=1' };
    expect(load(files).warnings).toEqual([expect.stringMatching(/properties:1: The quotes/)]);
  });

  it('wins over an earlier one in any spelling', () => {
    expect(withYaml('batchSize: 1\n---\nbatch-size: 2').getProperty('batchSize')).toBe('2');
  });

  it('is not started by a banner in a .properties file', () => {
    const text = 'x=1\n#---\n# live\nspring.config.activate.on-profile=live\n# Storage\n#---\nx=2';
    const x = (...activeProfiles) =>
      load({ 'application.properties': text }, { activeProfiles }).getProperty('x');
    expect([x(), x('live')]).toEqual(['1', '2']);
  });
});

describe('an import', () => {
  it('wins over its document, and loses to a later import and a later document', () => {
    const environment = withYaml(
      'vernal.config.import: [a.yml, conf/b.json]\nw: 0\nx: 0\ny: 0\n---\nz: 3',
      {
        'a.yml': 'x: 1\ny: 1',
        'conf/b.json': '{ "y": 2, "z": 2, "spring.config.import": "c.properties" }',
        'conf/c.properties': 'v=4\nvernal.config.import=../application.yaml,b.json',
      },
    );
    expect(environment.resolvePlaceholders('${v}${w}${x}${y}${z}')).toBe('40123');
    expect(environment.warnings).toEqual([]);
  });

  it.each([
    ['file:./${name}.yml', { 'site.yml': 'x: 1' }],
    ['classpath:/site.yml', { 'site.yml': 'x: 1' }],
    ['site.yml', { 'site.yml': 'x: 0', 'site-default.yml': 'x: 1' }],
    ['site.yml', { 'site.yml': 'vernal.profiles.active: a', 'application-a.yml': 'x: 1' }],
    ['conf/', { 'conf/application.json': '{ "x": 1 }' }],
    ['optional:file:site[.properties]', { site: 'x=1' }],
    ['.env.local', { '.env.local': 'X=1' }],
    ['configtree:run/*/', { 'run/a/x': '0', 'run/b/x': '1' }],
    ['optional:none.yml, optional:configtree:none/, site.yml', { 'site.yml': 'x: 1' }],
  ])('of %s is followed (%#)', (location, files) => {
    const environment = withYaml(`name: site\nvernal.config.import: "${location}"`, files);
    expect([environment.getProperty('x'), environment.warnings]).toEqual(['1', []]);
  });

  it('can be asked for by a variable', () => {
    const env = { VERNAL_CONFIG_IMPORT: 'site.yml' };
    expect(withYaml('x: 0', { 'site.yml': 'x: 1' }, { env }).getProperty('x')).toBe('1');
  });

  it.each([
    ['optional:configserver:http://user:hunter2@localhost', "not 'configserver:'"],
    ['none.yml', 'There is no'],
    ['bad.yml', 'bad.yml:1'],
    ['a.toml', 'is unknown'],
    ['conf/*/a.yml', "A '*'"],
    ['${UNSET}', 'has no value'],
  ])('of %s is passed over with a warning', (location, reason) => {
    const text = `x: 1\nvernal.config.import: "${location}"`;
    const environment = withYaml(text, { 'bad.yml': '- hunter2', 'a.toml': '' });
    expect(environment.getProperty('x')).toBe('1');
    expect(environment.warnings).toEqual([expect.stringContaining(reason)]);
    expect(environment.warnings[0]).toMatch(/application\.yaml:2: An import is passed over/);
    expect(environment.warnings[0]).not.toContain('hunter2');
  });

  it('of mounted secrets has literal values, less their last newline', () => {
    const directory = folderWith({
      'application.yaml': 'vernal.config.import: configtree:run/\nurl: pg://${db.user}',
      'run/..data/db/user': 'a${b}\\${c}\n',
      'run/MAIL_PORT': 'hunter2\n\n',
      'run/store.p12': Buffer.from([0x30, 0x82, 0xff]),
    });
    symlinkSync('..data/db', join(directory, 'run/db'));
    symlinkSync('.', join(directory, 'run/loop'));
    const environment = loadEnvironment({ directory, args: [], env: {} });
    expect(environment.getProperty('url')).toBe('pg://a${b}\\${c}');
    expect(environment.getProperty('mail.port')).toBe('hunter2\n');
    expect(printed(thrownBy(() => environment.getProperty('mail.port', Number)))).not.toContain(
      'hunter2',
    );
    expect(environment.warnings).toEqual([expect.stringContaining("'store.p12' is passed over")]);
  });

  it('in a file that is loaded by itself warns', () => {
    const file = join(folderWith({ 'a.yml': 'vernal.config.import: b.yml' }), 'a.yml');
    expect(loadPropertySource(file).warnings).toEqual([expect.stringContaining('a.yml:1')]);
  });
});

describe('.env', () => {
  const x = (line, env = {}) => load({ '.env': `${line}\nEMPTY=` }, { env }).getProperty('X');

  it.each([
    ['X=${A:-4100}', '4100'],
    ['X=${EMPTY:-a}', 'a'],
    ['X=${A:-${B:-b}c}', 'bc'],
    ['X=${A:--1}', '-1'],
    ['X=${A:-}', ''],
    ['X=${SET:-a}${SET:?no}', 'ss'],
    ['X=${X:-3000}', '3000'],
    ['X=${X:3000}', '3000'],
  ])('reads %s as %j', (line, expected) => expect(x(line, { SET: 's' })).toBe(expected));

  it.each(['A', 'EMPTY'])('fails with its own message where %s is demanded', (name) => {
    expect(() => x(`X=\${${name}:?Ask the operators}`)).toThrow('has no value. Ask the operators');
  });

  it('keeps that syntax to itself', () => {
    const environment = withYaml('n: ${unset:-1}\nport: ${X}', { '.env': 'X=${A:-80}\nY=${n}' });
    expect(environment.resolvePlaceholders('${n} ${port} ${Y}')).toBe('-1 80 -1');
  });

  it('is passed over if it is a folder', () => {
    expect(withYaml('x: 1', { '.env/pyvenv.cfg': '' }).getProperty('x')).toBe('1');
  });
});

describe('loading', () => {
  it('prints nothing, whatever variables are set', () => {
    const printers = ['log', 'dir', 'warn'].map((name) => vi.spyOn(console, name));
    vi.stubEnv('LOG_STREAM', 'stdout').stubEnv('LOG_TOKENS', '1');
    expect(withYaml('password: hunter2\nvernal.config.import: vault://').warnings).toHaveLength(1);
    expect(printers.flatMap(({ mock }) => mock.calls)).toEqual([]);
    expect([process.env.LOG_STREAM, process.env.LOG_TOKENS]).toEqual(['stdout', '1']);
  });

  it('reads a UTF-8 file rightly beside one in a code page', () => {
    const files = { 'application.properties': Buffer.from('drink=thé', 'latin1') };
    const environment = withYaml('city: Köln', files, { encoding: 'latin1' });
    expect(environment.resolvePlaceholders('${drink} ${city}')).toBe('thé Köln');
  });

  it('reads a line of a .properties file that is nearly as long as the limit', () => {
    const environment = load({ 'application.properties': `a=${'x'.repeat(20_000_000)}` });
    expect(environment.getProperty('a').length).toBe(20_000_000);
  });

  it('merges mappings in the order that YAML gives', () => {
    const text = 'a: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2 }\nc: { x: 3, <<: [*a, *b], "<<": 4 }';
    expect(withYaml(text).getProperty('c', { record: Number })).toEqual({
      x: 3,
      y: 1,
      z: 2,
      '<<': 4,
    });
  });

  const nested = (depth) => `${'{"n":'.repeat(depth)}1${'}'.repeat(depth)}`;
  describe.each([
    ['application.json', nested],
    ['application.yaml', nested],
    ['application.properties', (depth) => `n${'.n'.repeat(depth - 1)}=1`],
    ['.env', (depth) => `N${'_N'.repeat(depth - 1)}=1`],
  ])('%s', (name, textOf) => {
    const key = (depth) => `n${'.n'.repeat(depth - 1)}`;

    it('has a limit of nesting, which can be set', () => {
      expect(load({ [name]: textOf(500) }).getProperty(key(500))).toBe('1');
      expect(thrownBy(() => load({ [name]: textOf(50_000) }))).toMatchObject({
        code: 'CONFIGURATION_TOO_LARGE',
        message: expect.stringMatching(/:1: .*nested more than 500 deep.*'limits\.depth'/),
      });
      expect(() => load({ [name]: textOf(4) }, { limits: { depth: 3 } })).toThrow('than 3 deep');
    });

    it('has a limit of size, which can be set', () => {
      const files = { [name]: textOf(1) + '\n'.repeat(2000) };
      expect(() => load(files, { limits: { size: '1KB' } })).toThrow(/1,024 bytes.*'limits\.size'/);
      expect(load(files, { limits: { size: '2KB' } }).getProperty('n')).toBe('1');
    });
  });

  it.each([{ depth: 0 }, { size: null, dept: 1 }, { depth: '5' }, 5])(
    'refuses the limits %o',
    (limits) => {
      expect(thrownBy(() => load({}, { limits })).code).toBe('INVALID_ARGUMENT');
    },
  );
});

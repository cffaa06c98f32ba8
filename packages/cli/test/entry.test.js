import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { application, createProject, projectOf, ROOT } from './support/project.js';

async function described({ vernal }, args) {
  const { stdout, stderr, code } = await vernal(`graph --json ${args}`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

const beansOf = async (project, args) =>
  (await described(project, args)).beans.filter((it) => !it.infrastructure).map(({ name }) => name);
const edgesOf = async (project, args) =>
  (await described(project, args)).edges.map(({ from, to }) => `${from} -> ${to}`);

const xml = (body) => `<beans xmlns="http://www.springframework.org/schema/beans"
  xmlns:context="http://www.springframework.org/schema/context">${body}</beans>`;

describe('a JavaScript entry', () => {
  it.each([
    [
      'an async function',
      'app.js',
      "export default async () => make(await import('@vernal/context'))",
    ],
    ['CommonJS', 'app.cjs', "module.exports = make(require('@vernal/context'))"],
  ])('may be %s', async (_, name, exporting) => {
    const make = `function make({ ApplicationContext }) {
      const context = new ApplicationContext();
      context.registerBean(class Clock {});
      return context;
    }`;
    expect(await beansOf(createProject({ [name]: `${make}\n${exporting}` }), name)).toEqual([
      'clock',
    ]);
  });

  it.each([
    ['export const context = 1', 'has no default export'],
    ['export default {}', 'is a plain object, not an ApplicationContext'],
    ['export default class App {}', 'is a class, not an ApplicationContext'],
    ['export default () => {}', 'gives undefined, not an ApplicationContext'],
    [application('await context.refresh()'), 'is a context that has been refreshed'],
  ])('is refused if it gives no fresh context (%#)', async (source, reason) => {
    expect(await createProject({ 'app.js': source }).vernal('check app.js')).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(reason),
    });
  });
});

it.each([
  ['app.js', 'const = 1'],
  ['app.js', "import { nothing } from '@vernal/context'"],
  ['app.cjs', 'const = 1'],
  ['app.ts', 'const = 1'],
])('says where %s goes wrong with %j', async (name, source) => {
  const { vernal } = createProject({ [name]: `\n${source}` });
  const { code, stdout, stderr } = await vernal(`check ${name}`);
  expect(code).toBe(1);
  expect(stdout + stderr).toContain(`${name}:2`);
  expect(stdout).not.toContain('node_modules');
});

describe('a TypeScript entry', () => {
  const sources = (options) => ({
    'app/src/clock.ts': 'export class Clock {}\nexport interface Zone {}',
    'app/src/app.ts': `
      import 'reflect-metadata';
      import { ApplicationContext, Component } from '@vernal/context';
      import { Clock, Zone } from '~/clock.js';
      const spy = (...args: unknown[]): void => void (kind = args.length === 1 ? 'legacy' : 'standard');
      let kind = '';
      @spy @Component(${options})
      class Orders {
        constructor(readonly clock: Clock) {}
        @((): void => {}) zone?: Zone;
      }
      const context = new ApplicationContext();
      context.register(Orders);
      context.registerBean(Clock, { name: kind });
      export default context;
    `,
  });
  const tsconfig = (options) => ({
    compilerOptions: {
      target: 'ES2022',
      module: 'NodeNext',
      paths: { '~/*': ['./src/*'] },
      types: [],
      lib: ['ES5'],
      ...options,
    },
  });
  const INJECT = '{ inject: [Clock] }';
  const LEGACY = { experimentalDecorators: true };
  const METADATA = { ...LEGACY, emitDecoratorMetadata: true };

  it.each([
    ['standard', 'module', {}, INJECT],
    ['standard', 'commonjs', {}, INJECT],
    ['legacy', 'module', LEGACY, INJECT],
    ['legacy', 'module', METADATA, ''],
    ['legacy', 'commonjs', METADATA, ''],
  ])(
    'has %s decorators in a %s package whose tsconfig says %j',
    async (kind, type, options, inject) => {
      const project = createProject({
        ...sources(inject),
        'package.json': { type },
        'app/tsconfig.json': tsconfig(options),
      });
      expect(await edgesOf(project, 'app/src/app.ts')).toEqual([`orders -> ${kind}`]);
    },
  );

  it('may be a .cts file', async () => {
    const project = createProject({ 'app.cts': application("define('clock')") });
    expect(await beansOf(project, 'app.cts')).toEqual(['clock']);
  });

  it('follows the references of a tsconfig that has no files of its own', async () => {
    const project = createProject({
      ...sources(INJECT),
      'app/tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
      'app/tsconfig.app.json': tsconfig(LEGACY),
    });
    expect(await edgesOf(project, 'app/src/app.ts')).toEqual(['orders -> legacy']);
  });

  it('takes the tsconfig that is named', async () => {
    const project = createProject({ ...sources(INJECT), 'app/other.json': tsconfig(LEGACY) });
    expect(await edgesOf(project, 'app/src/app.ts --tsconfig app/other.json')).toEqual([
      'orders -> legacy',
    ]);
  });

  it('is refused if it needs a compiler that is not installed', async () => {
    const files = { ...sources(''), 'app/tsconfig.json': tsconfig(METADATA) };
    const { vernal } = createProject(files, { isInstalled: false });
    expect(await vernal('check app/src/app.ts', { NODE_PATH: '' })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("needs the project's own 'typescript'"),
    });
  });
});

describe('an XML entry', () => {
  const decorated = (vernal) => ({
    'app/beans.xml': xml(`<context:annotation-config/>
      <bean id="clock" class="Clock"/><bean id="orders" class="com.example.Orders"/>`),
    'app/classes.ts': `
      import { Autowired } from '${vernal}';
      export class Clock {}
      export const UNRELATED = 1;
      class Orders { @Autowired(Clock) clock!: Clock; }
      export default { 'com.example.Orders': Orders };
    `,
  });

  it.each(['module', 'commonjs'])(
    'takes class names from --classes, in a %s package',
    async (type) => {
      const project = createProject({ ...decorated('@vernal/context'), 'package.json': { type } });
      expect(await edgesOf(project, 'app/beans.xml --classes app/classes.ts')).toEqual([
        'orders -> clock',
      ]);
    },
  );

  it("is read by the project's own copy of Vernal", async () => {
    const project = createProject(decorated('@vernal/context'));
    for (const name of ['core', 'expression', 'beans', 'aop', 'context']) {
      for (const part of ['dist', 'package.json']) {
        const copy = join(project.folder, 'app/node_modules/@vernal', name, part);
        cpSync(join(ROOT, 'packages', name, part), copy, { recursive: true });
      }
    }
    expect(await edgesOf(project, 'app/beans.xml --classes app/classes.ts')).toEqual([
      'orders -> clock',
    ]);
  });

  it('needs no Vernal beside it, and may name modules', async () => {
    const files = {
      'beans [1].xml': xml('<bean id="clock" class="./clock.ts#Clock"/>'),
      'clock.ts': 'export class Clock { zone?: string }',
    };
    const { vernal } = createProject(files, { isInstalled: false });
    expect(await vernal(['check', 'beans [1].xml'], { NODE_PATH: '' })).toEqual({
      code: 0,
      stdout: 'No problems found.\n',
      stderr: '',
    });
  });

  it('points to --classes when a class is unknown', async () => {
    const { vernal } = createProject({ 'beans.xml': xml('<bean class="com.example.Orders"/>') });
    expect((await vernal('check beans.xml')).stdout).toContain('--classes <module>');
  });

  it("is drawn without the container's own beans", async () => {
    const { vernal } = createProject({
      'beans.xml': `<beans xmlns="http://www.springframework.org/schema/beans"
        xmlns:aop="http://www.springframework.org/schema/aop">
        <bean id="audit" class="./audit.js#Audit"/>
        <aop:config><aop:aspect ref="audit">
          <aop:before method="record" pointcut="execution(* place(..))"/>
        </aop:aspect></aop:config>
      </beans>`,
      'audit.js': 'export class Audit { record() {} }',
    });
    const { stdout } = await vernal('graph beans.xml');
    // Two nodes, and the arrow from the advisor to its aspect.
    expect(stdout.match(/b_\w+/g)).toEqual(['b_audit', 'b_aopbefore0', 'b_aopbefore0', 'b_audit']);
  });

  it('has its faults reported with their lines', async () => {
    const { vernal } = createProject({ 'beans.xml': xml('\n<bean id="a" clas="A"/>') });
    expect(await vernal('check beans.xml')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('beans.xml:3'),
    });
    expect(await vernal('graph beans.xml')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('beans.xml:3'),
    });
  });
});

describe('--profile', () => {
  const BEANS = "for (const name of ['dev', 'prod', 'eu']) define(name, { profile: name })";

  it("replaces the application's own profiles", async () => {
    const project = projectOf(
      BEANS,
      "{ environment: new Environment({ properties: {}, activeProfiles: ['dev'] }) }",
    );
    expect(await beansOf(project, 'app.js --profile prod -p eu')).toEqual(['prod', 'eu']);
  });

  it('is known when configuration is loaded, as are the arguments after --', async () => {
    const project = createProject({
      'application-prod.yaml': 'first: fromFile',
      'app.js': application(`
        const environment = (await import('@vernal/core/config')).loadEnvironment();
        for (const key of ['first', 'second', 'profile']) define(environment.getProperty(key) ?? 'unset');
      `),
    });
    expect(await beansOf(project, 'app.js --profile=prod,eu -- --second=fromArgument')).toEqual([
      'fromFile',
      'fromArgument',
      'unset',
    ]);
  });

  it('is refused if it is no name', async () => {
    expect(await projectOf(BEANS).vernal('check app.js --profile !dev')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--profile: '),
    });
  });
});

import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exec } from '../support/checks.js';
import { writeJson } from '../support/projects.js';
import { SERVER } from './expected.js';

const COMPILER_OPTIONS = {
  target: 'ES2022',
  module: 'NodeNext',
  strict: true,
  types: [],
  skipDefaultLibCheck: true,
  rootDir: '.',
  outDir: 'out',
};

/** Node 22.12 says this whenever CommonJS loads an ES module. */
const REQUIRE_WARNING = /^.*ExperimentalWarning: CommonJS module .*\n.*\n.*\n/;

/** A copy of the application, in a folder under the one where Vernal and the tools are installed. */
export class Project {
  #modules;
  #node;

  constructor(installation, tarballs, { name, node, type = 'module', compilerOptions }) {
    this.folder = join(installation, name.replace(/\W+/g, '-'));
    this.tarballs = tarballs;
    this.#modules = join(installation, 'node_modules');
    this.#node = node ?? process.versions.node;
    cpSync(join(import.meta.dirname, 'app'), this.folder, { recursive: true });
    this.writeJson('package.json', { private: true, type });
    this.writeJson('tsconfig.json', {
      compilerOptions: { ...COMPILER_OPTIONS, ...compilerOptions },
      include: ['*.ts'],
    });
  }

  write(file, text) {
    writeFileSync(join(this.folder, file), text);
  }

  writeJson(file, content) {
    writeJson(this.folder, file, content);
  }

  /** The path of an installed file, such as `typescript/bin/tsc`. */
  installed(path) {
    return join(this.#modules, path);
  }

  exec(program, ...args) {
    return exec(this.folder, program, ...args);
  }

  /** Runs an installed command. */
  tool(name, ...args) {
    return this.exec(this.installed(`.bin/${name}`), ...args);
  }

  expectNoWarning(stderr) {
    assert.equal(
      this.#node.startsWith('22.12.') ? stderr.replace(REQUIRE_WARNING, '') : stderr,
      '',
    );
  }

  /** Runs the application, which must print what is expected and no warning. */
  async expectRun(program, ...args) {
    const { stdout, stderr } = await this.exec(program, ...args);
    this.expectNoWarning(stderr);
    assert.deepEqual(JSON.parse(stdout), SERVER);
  }

  /** Writes a test of the application, for a runner that has global `test` and `expect`. */
  writeTest() {
    const body = `expect(await run()).toEqual(${JSON.stringify(SERVER)});`;
    this.write(
      'server.test.ts',
      `import { run } from './server.js';\ntest('the application', async () => { ${body} });\n`,
    );
  }
}

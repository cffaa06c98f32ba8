import { ClassResolver, describeClass } from '@vernal/core';
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { folderWith } from './support.js';

/** Bundles this package as `core.mjs`, for a program that Node itself runs. */
async function addCore(folder) {
  const library = dirname(createRequire(import.meta.url).resolve('import-meta-resolve'));
  symlinkSync(library, join(folder, 'node_modules/import-meta-resolve'), 'junction');
  const entryPoints = [join(import.meta.dirname, '../src/index.ts')];
  await build({ entryPoints, bundle: true, format: 'esm', outfile: join(folder, 'core.mjs') });
}

class Orders {}

describe('a class name in the table', () => {
  const resolver = new ClassResolver({}, new ClassResolver({ 'shop.Orders': Orders }));

  it('resolves at once, through the parent too', () => {
    expect(resolver.resolve('shop.Orders')).toBe(Orders);
    expect(resolver.find('constructor')).toBeUndefined();
    expect(() => resolver.resolve('shop.Order')).toThrow("Did you mean 'shop.Orders'?");
  });

  it("is the class's name, ahead of a described name and its own", () => {
    expect(resolver.nameOf(Orders)).toBe('shop.Orders');
    expect(resolver.nameOf(describeClass(class {}, { name: 'a.B' }))).toBe('a.B');
    expect(resolver.nameOf(Date)).toBe('Date');
  });

  it('must stand for a class', () => {
    expect(() => new ClassResolver({ A: undefined })).toThrow('import each other');
  });
});

describe('a module path', () => {
  it('is relative to the file that names it, and is then known', async () => {
    const folder = folderWith({ 'a/m.mjs': 'export class A {}\nexport const limit = 1;' });
    const resolver = new ClassResolver();
    const base = join(folder, 'a/beans.xml');
    const type = await resolver.resolve('./m.mjs#A', base);
    expect(type.name).toBe('A');
    expect(resolver.resolve('./m.mjs#A', base)).toBe(type);
    expect(await resolver.resolve('./m.mjs#A', pathToFileURL(base).href)).toBe(type);
    await expect(resolver.resolve('./m.mjs#limit', base)).rejects.toThrow("no class named 'limit'");
    await expect(resolver.resolve('./none.mjs#A', base)).rejects.toThrow("import './none.mjs'");
  });

  it('may name a built-in module, but no code of its own', async () => {
    const resolver = new ClassResolver();
    expect(await resolver.resolve('node:events#EventEmitter')).toBe(EventEmitter);
    await expect(resolver.resolve('data:text/javascript,export class A{}#A')).rejects.toThrow(
      'only files and packages',
    );
  });

  // The test runner has a loader of its own, so packages are resolved by Node itself.
  it('gives the class that the naming file would import from a package', async () => {
    const manifest = (exports) => JSON.stringify({ exports });
    const folder = folderWith({
      'node_modules/dual/package.json': manifest({ import: './a.mjs', require: './a.cjs' }),
      'node_modules/dual/a.mjs': 'export class Pool {}',
      'node_modules/dual/a.cjs': 'exports.Pool = class {};',
      'node_modules/modern/package.json': manifest({ import: './a.mjs' }),
      'node_modules/modern/a.mjs': 'export class Pool {}',
      'app/node_modules/old/index.js': 'module.exports = (() => ({ Pool: class {} }))();',
      'app/node_modules/nested/package.json': manifest({ import: './a.mjs', require: './a.cjs' }),
      'app/node_modules/nested/a.mjs': 'export class Pool {}',
      'app/node_modules/nested/a.cjs': 'exports.Pool = class {};',
      'app/main.mjs': `
        import { ClassResolver } from '../core.mjs';
        for (const name of ['dual', 'modern', 'old', 'nested']) {
          const module = await import(name);
          const type = await new ClassResolver().resolve(name + '#Pool', import.meta.url);
          console.log(name, type === (module.Pool ?? module.default.Pool));
        }`,
    });
    await addCore(folder);
    const output = execFileSync(process.execPath, [join(folder, 'app/main.mjs')]);
    expect(String(output)).toBe('dual true\nmodern true\nold true\nnested true\n');
  });

  it.each([
    [[], '', 'default'],
    [['--conditions=development'], '', 'development'],
    [['--conditions', 'development'], '', 'development'],
    [['-C', 'other', '-C', 'development'], '', 'development'],
    [[], '--no-deprecation --conditions="development"', 'development'],
    [[], '-C development', 'development'],
    [['--no-addons'], '', 'plain'],
    [['--preserve-symlinks'], '', 'default'],
  ])('heeds the flags %j and NODE_OPTIONS=%j as an import does', async (flags, options, entry) => {
    const exports = {
      development: './development.mjs',
      'node-addons': './default.mjs',
      default: './plain.mjs',
    };
    const folder = folderWith({
      'linked/package.json': JSON.stringify({ exports }),
      ...Object.fromEntries(
        ['development', 'default', 'plain'].map((name) => [
          `linked/${name}.mjs`,
          `export class Pool { static entry = '${name}'; }`,
        ]),
      ),
      'node_modules/.keep': '',
      'main.mjs': `
        import { Pool } from 'pools';
        import { ClassResolver } from './core.mjs';
        const type = await new ClassResolver().resolve('pools#Pool', import.meta.url);
        console.log(type.entry, type === Pool);`,
    });
    symlinkSync(join(folder, 'linked'), join(folder, 'node_modules/pools'), 'junction');
    await addCore(folder);
    const env = { NODE_OPTIONS: options };
    const output = execFileSync(process.execPath, [...flags, 'main.mjs'], { cwd: folder, env });
    expect(String(output)).toBe(`${entry} true\n`);
  });
});

import { ResourceLoader } from '@vernal/core';
import { decodeText } from '@vernal/core/internal';
import { build } from 'esbuild';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { folderWith, printed, thrownBy } from './support.js';

const loader = new ResourceLoader();
const texts = async (resources) => (await resources).map((resource) => resource.readText());

describe('a resource', () => {
  it('is found by path and by file: URL', () => {
    const path = join(folderWith({ 'a b#1.txt': 'é' }), 'a b#1.txt');
    const url = pathToFileURL(path);
    for (const location of [
      path,
      relative('.', path),
      url,
      url.href,
      `file:${relative('.', path)}`,
    ]) {
      const resource = loader.getResource(location);
      expect(resource.url.href).toBe(url.href);
      expect(resource.readText()).toBe('é');
      expect([...resource.readBytes()]).toEqual([0xc3, 0xa9]);
    }
  });

  it('finds its neighbours', () => {
    const resource = loader.getResource(join(folderWith({ 'a/b': 'b', c: 'c' }), 'a/main'));
    expect(resource.createRelative('../c').readText()).toBe('c');
    expect(resource.createRelative('/b').readText()).toBe('b');
    expect(() => resource.createRelative('classpath:b')).toThrow('not a relative path');
  });

  it('on the class path comes from the first root that has it, as do its neighbours', () => {
    const roots = [folderWith({ 'x/a': '1' }), folderWith({ 'x/a': '2', 'x/b': '3' })];
    const resource = new ResourceLoader({ roots }).getResource('classpath:/x/a');
    expect(resource.readText()).toBe('1');
    expect(resource.createRelative('b').readText()).toBe('3');
    expect(() => resource.createRelative('c').readText()).toThrow(`in ${roots.join(' or ')}`);
    expect(loader.getResource('classpath:package.json').description).toBe('package.json');
  });

  it('says why it cannot be read', () => {
    const folder = folderWith({});
    const missing = loader.getResource(join(folder, 'none'));
    expect(missing.exists()).toBe(false);
    expect(thrownBy(() => missing.readText()).code).toBe('RESOURCE_NOT_FOUND');
    expect(() => loader.getResource(folder).readText()).toThrow('it is a folder');
  });

  it.each(['unknown://me:hunter2@nowhere/a', 'data:,a', 'jar:file:a.jar!/b'])(
    'is refused for the scheme of %s',
    (location) => {
      const error = thrownBy(() => loader.getResource(location));
      expect(error.code).toBe('UNSUPPORTED_LOCATION');
      expect(printed(error)).not.toContain('hunter2');
    },
  );
});

describe('a pattern', () => {
  it('gives files in order, under a folder with any name', async () => {
    const files = { 'v (1)/b.xml': 'b', 'v (1)/a.xml': 'a', 'v (1)/c/d.xml': 'd', 'v (1)/e': 'e' };
    const folder = join(folderWith(files), 'v (1)');
    expect(await texts(loader.getResources(`${folder}/**/*.xml`))).toEqual(['a', 'b', 'd']);
    expect(await texts(loader.getResources(`${pathToFileURL(folder)}/?.xml`))).toEqual(['a', 'b']);
    expect(await texts(loader.getResources(`${folder}/{e,c}`))).toEqual(['e']);
    expect(await loader.getResources(`${folder}/none/*`)).toEqual([]);
  });

  it('searches every root only with classpath*:', async () => {
    const roots = [folderWith({}), folderWith({ a: '1' }), folderWith({ a: '2' })];
    const rooted = new ResourceLoader({ roots });
    expect(await texts(rooted.getResources('classpath*:*'))).toEqual(['1', '2']);
    expect(await texts(rooted.getResources('classpath*:a'))).toEqual(['1', '2']);
    expect(await texts(rooted.getResources('classpath:*'))).toEqual(['1']);
  });

  it('without a wildcard gives its one resource, even if that is missing', async () => {
    const found = await loader.getResources(join(folderWith({}), 'none'));
    expect(found.map((resource) => resource.exists())).toEqual([false]);
  });
});

describe('decoding', () => {
  const text = 'a=é€\nb=2\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  const decode = (bytes, encoding) => decodeText(bytes, { encoding, description: 'a.txt' });

  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`), 'latin1'],
    ['UTF-16LE with a mark', utf16(`\ufeff${text}`), undefined],
    ['UTF-16BE with a mark', utf16(`\ufeff${text}`).swap16(), undefined],
    ['UTF-16LE', utf16(text), undefined],
    ['UTF-16BE', utf16(text).swap16(), 'UTF-16'],
    ['a named encoding', Buffer.from('a=\xe9\x80\nb=2\n', 'latin1'), 'windows-1252'],
  ])('reads %s', (_, bytes, encoding) => expect(decode(bytes, encoding)).toBe(text));

  it('refuses invalid bytes, naming their line', () => {
    const bytes = Buffer.concat([Buffer.from('\ufffd\r\n\n'), Buffer.from('é\nz', 'latin1')]);
    expect(() => decode(bytes)).toThrow('a.txt:3 is not valid UTF-8');
    expect(() => decode(utf16(text).subarray(0, 13))).toThrow('a.txt:2 is not valid UTF-16LE');
  });

  it('refuses an encoding that it does not have', () => {
    expect(() => decode(Buffer.from('a'), 'klingon')).toThrow("'klingon' is not supported");
    expect(() => decode(Buffer.from([0xff, 0xfe, 0, 0]))).toThrow("'utf-32' is not supported");
  });
});

it('bundles for a browser, where properties work and files are refused', async () => {
  const { outputFiles, metafile } = await build({
    entryPoints: [join(import.meta.dirname, '../src/index.ts')],
    bundle: true,
    minify: true,
    platform: 'browser',
    globalName: 'core',
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes('node_modules'))).toEqual([]);
  const core = runInNewContext(`${outputFiles[0].text};core`, { URL });
  expect(new core.Environment().resolvePlaceholders('${PATH:none}')).toBe('none');
  const error = thrownBy(() => new core.ResourceLoader().getResource('a'));
  expect(error.code).toBe('UNSUPPORTED_RUNTIME');
});

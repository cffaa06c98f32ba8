// What the scripts know of the repository's layout. Only Node's own modules are imported, since
// `ensure-built.js` uses this before anything is installed.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '../..');

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/**
 * The entries in a manifest's `exports`. Those of `@vernal/beans` are
 * `{ subpath: './xml', types: './dist/xml/index.d.ts', code: './dist/xml/index.js' }` and the like.
 */
export function entriesOf(manifest) {
  return Object.entries(manifest.exports)
    .filter(([, target]) => target.default)
    .map(([subpath, target]) => ({ subpath, types: target.types, code: target.default }));
}

/** The published packages. `name` is `beans` for `@vernal/beans`. */
export function packages(repository = root) {
  return readdirSync(join(repository, 'packages'), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => {
      const folder = join(repository, 'packages', name);
      const manifest = readJson(folder, 'package.json');
      const entries = entriesOf(manifest).map((entry) => ({
        ...entry,
        specifier: manifest.name + entry.subpath.slice(1),
        isPublic: !entry.subpath.endsWith('/internal'),
      }));
      return { name, folder, manifest, entries };
    });
}

// Makes the root package, `vernal`, which is what an install from git gives: a copy of each
// package's `dist`, in which they import each other by path.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { packages, readJson, root } from '../support/workspace.js';
import { findSpecifiers } from './specifiers.js';

const dist = join(root, 'dist');
const parts = packages();
const entries = parts.flatMap(({ name, entries }) =>
  entries.map((entry) => ({ ...entry, code: entry.code.replace('./dist/', `./dist/${name}/`) })),
);

/** The root's manifest is written by hand, and has to say what the packages' do. */
function checkManifest({ exports, typesVersions, dependencies }) {
  const faults = [];
  for (const { specifier, code } of entries.filter((entry) => entry.isPublic)) {
    const subpath = specifier.replace('@vernal', '.');
    if (exports[subpath] !== code) faults.push(`exports needs "${subpath}": "${code}"`);
    const [name, types] = [subpath.slice(2), code.replace(/\.js$/, '.d.ts')];
    if (typesVersions['*'][name]?.[0] !== types) {
      faults.push(`typesVersions needs "${name}": ["${types}"]`);
    }
  }
  for (const { manifest } of parts) {
    for (const [name, range] of Object.entries(manifest.dependencies ?? {})) {
      if (name.startsWith('@vernal/') || dependencies[name] === range) continue;
      faults.push(`dependencies needs "${name}": "${range}", as in ${manifest.name}`);
    }
  }
  if (faults.length > 0) throw new Error(`In the root package.json:\n  ${faults.join('\n  ')}`);
}

function importByPath(file) {
  let text = readFileSync(file, 'utf8');
  for (const { name, start, end } of findSpecifiers(file, text).reverse()) {
    if (!name.startsWith('@vernal/')) continue;
    const entry = entries.find(({ specifier }) => specifier === name);
    if (!entry) throw new Error(`${file} imports '${name}', which no package exports.`);
    // Every target is in another package's folder, so the path starts with `..`.
    const path = relative(dirname(file), join(root, entry.code)).replaceAll(sep, '/');
    text = text.slice(0, start) + path + text.slice(end);
  }
  writeFileSync(file, text);
}

checkManifest(readJson(root, 'package.json'));
rmSync(dist, { recursive: true, force: true });
for (const { name, folder } of parts) {
  cpSync(join(folder, 'dist'), join(dist, name), { recursive: true });
}
for (const file of readdirSync(dist, { recursive: true })) {
  if (/\.(js|d\.ts)$/.test(file)) importByPath(join(dist, file));
}

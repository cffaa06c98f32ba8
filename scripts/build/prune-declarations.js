import { posix } from 'node:path';
import { findSpecifiers } from './specifiers.js';

/** The declaration files that `entries` lead to, each with what it imports from other packages. */
function reach(entries, bundle) {
  const reached = new Map(entries.map((entry) => [entry, []]));
  for (const [file, packages] of reached) {
    for (const { name } of findSpecifiers(file, bundle[file].source)) {
      const next = posix.join(posix.dirname(file), name).replace(/\.js$/, '.d.ts');
      if (!name.startsWith('.')) packages.push(name);
      else if (!reached.has(next)) reached.set(next, []);
    }
  }
  return reached;
}

/**
 * A Rollup plugin that drops each declaration file which none of `entries` leads to. It refuses public
 * declarations that lead to an `/internal` entry, whose types would make every user install Node's.
 */
export function pruneDeclarations(entries) {
  return {
    name: 'prune-declarations',
    generateBundle(_options, bundle) {
      const publicEntries = entries.filter((entry) => !entry.endsWith('internal.d.ts'));
      for (const [file, packages] of reach(publicEntries, bundle)) {
        const leak = packages.find((name) => name.endsWith('/internal'));
        if (leak)
          this.error(`${file} is public, and imports '${leak}'. Mark the export @internal.`);
      }
      const reached = reach(entries, bundle);
      for (const file of Object.keys(bundle)) {
        if (file.endsWith('.d.ts') && !reached.has(file)) delete bundle[file];
      }
    },
  };
}

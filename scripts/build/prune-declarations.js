import { posix } from 'node:path';
import { findSpecifiers } from './specifiers.js';

/** A Rollup plugin that drops each declaration file which none of `entries` leads to. */
export function pruneDeclarations(entries) {
  return {
    name: 'prune-declarations',
    generateBundle(_options, bundle) {
      const reached = new Set(entries);
      for (const file of reached) {
        for (const { name } of findSpecifiers(file, bundle[file].source)) {
          if (!name.startsWith('.')) continue;
          reached.add(posix.join(posix.dirname(file), name).replace(/\.js$/, '.d.ts'));
        }
      }
      for (const file of Object.keys(bundle)) {
        if (file.endsWith('.d.ts') && !reached.has(file)) delete bundle[file];
      }
    },
  };
}

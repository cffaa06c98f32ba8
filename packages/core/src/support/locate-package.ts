import { importLibrary } from './libraries.js';
import { findBuiltIn } from './node.js';

/** What Yarn's Plug'n'Play adds to `node:module`. */
interface PlugAndPlay {
  findPnpApi?(path: string): {
    resolveRequest(name: string, from: string, options: { conditions: Set<string> }): string | null;
  } | null;
}

/**
 * The URL that `import` would load for a package, in the file whose URL is `from`. A package can
 * have an entry for each condition, with a copy of each class. Node resolves an import only from
 * the current file, through `import.meta`, which would also stop Jest from compiling this package.
 */
export async function locatePackage(specifier: string, from: string): Promise<string> {
  const modules = findBuiltIn('node:module')!;
  const { fileURLToPath, pathToFileURL } = findBuiltIn('node:url')!;
  const flags = nodeFlags();
  const conditions = importConditions(flags);
  try {
    const issuer = fileURLToPath(from);
    const yarn = (modules as PlugAndPlay).findPnpApi?.(issuer);
    const path = yarn?.resolveRequest(specifier, issuer, { conditions });
    if (path) return pathToFileURL(path).href;
    const { moduleResolve } = await importLibrary('import-meta-resolve');
    const keepsLinks = flags.includes('--preserve-symlinks');
    return moduleResolve(specifier, new URL(from), conditions, keepsLinks).href;
  } catch {
    // Only `require` finds a path with no extension, and a bundled program may lack the library.
    const path = modules.createRequire(from).resolve(specifier);
    return path === specifier ? path : pathToFileURL(path).href;
  }
}

function nodeFlags(): string[] {
  const inVariable = process.env.NODE_OPTIONS?.match(/(?:"[^"]*"|\S)+/g) ?? [];
  return [...inVariable.map((flag) => flag.replaceAll('"', '')), ...process.execArgv];
}

/** The runtime does not tell which conditions it heeds, so they are read from its flags. */
function importConditions(flags: readonly string[]): Set<string> {
  const conditions = new Set(['node', 'import']);
  for (const runtime of ['bun', 'deno']) if (process.versions[runtime]) conditions.add(runtime);
  if (process.features.require_module !== false) conditions.add('module-sync');
  if (!flags.includes('--no-addons')) conditions.add('node-addons');
  flags.forEach((flag, index) => {
    const [isCondition, name = flags[index + 1]] =
      /^(?:-C|--conditions(?:=(.*))?)$/.exec(flag) ?? [];
    if (isCondition && name) conditions.add(name);
  });
  return conditions;
}

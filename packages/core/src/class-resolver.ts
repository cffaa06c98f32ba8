import { VernalError } from './errors.js';
import type { Class, Key } from './key.js';
import { isKey } from './key.js';
import { classInfo } from './metadata/class-info.js';
import { originalClassOf } from './metadata/wrappers.js';
import { locatePackage } from './support/locate-package.js';
import { didYouMean } from './support/near-matches.js';
import { requireBuiltIn } from './support/node.js';

const MODULE_EXPORT = /^([^#]+|#[^#]+)#([^#{}\s]+)$/;

/**
 * Finds classes by name: in a table such as `{ 'shop.Orders': Orders }`, or as a module path with
 * an export, such as `./orders.js#Orders` or `pg#Pool`.
 */
export class ClassResolver {
  readonly #classes: Map<string, Key>;
  readonly #parent: ClassResolver | undefined;
  readonly #loaded = new Map<string, Key>();
  #names: Map<Key, string> | undefined;

  constructor(classes: Readonly<Record<string, Key>> = {}, parent?: ClassResolver) {
    this.#classes = new Map(Object.entries(classes));
    this.#parent = parent;
    for (const [name, type] of this.#classes) {
      if (isKey(type)) continue;
      const reason = `The class given for '${name}' is ${type === undefined ? type : typeof type}.`;
      throw new VernalError('INVALID_ARGUMENT', `${reason} Two files may import each other.`);
    }
  }

  /** The class of this name, if it is in the table or was loaded before. */
  find(name: string, base?: string): Key | undefined {
    return (
      this.#classes.get(name) ??
      this.#loaded.get(`${base}\0${name}`) ??
      this.#parent?.find(name, base)
    );
  }

  /**
   * The class of this name, or a promise of it if a module has to be imported. A module path is
   * relative to `base`, the path or URL of the file that names it, or else to the working folder.
   */
  resolve(name: string, base?: string): Key | Promise<Key> {
    const known = this.find(name, base);
    if (known) return known;
    const [, specifier, exportName] = MODULE_EXPORT.exec(name) ?? [];
    if (specifier && exportName) {
      return importClass(specifier, exportName, base).then((type) => {
        this.#loaded.set(`${base}\0${name}`, type);
        return type;
      });
    }
    const fix =
      didYouMean(name, this.#knownNames()) ??
      "Add it to the 'classes' option, or write a module path such as './orders.js#Orders'.";
    throw new VernalError('CLASS_NOT_FOUND', `No class is named '${name}'. ${fix}`);
  }

  /** The class's qualified name: from the table, else from its description, else its own. */
  nameOf(type: Class): string {
    this.#names ??= namesByClass(this.#classes);
    return this.#names.get(type) ?? this.#parent?.nameOf(type) ?? classInfo(type).name ?? type.name;
  }

  #knownNames(): string[] {
    return [...this.#classes.keys(), ...(this.#parent ? this.#parent.#knownNames() : [])];
  }
}

/** The first name of each class. One that a decorator has wrapped goes by its wrapper's name. */
function namesByClass(classes: Iterable<readonly [string, Key]>): Map<Key, string> {
  const named = [...classes].reverse().map(([name, key]): [Key, string] => [key, name]);
  const originals = named.map(([key, name]): [Key, string] => [
    typeof key === 'function' ? originalClassOf(key) : key,
    name,
  ]);
  return new Map([...originals, ...named]);
}

/** Whether the name has the form `module#Export`. */
export function isModuleClassName(name: string): boolean {
  return MODULE_EXPORT.test(name);
}

async function importClass(specifier: string, exportName: string, base?: string): Promise<Key> {
  let module: Record<string, unknown>;
  try {
    const location = await locate(specifier, base);
    module = await import(/* @vite-ignore */ /* webpackIgnore: true */ location);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new VernalError('CLASS_NOT_FOUND', `Cannot import '${specifier}': ${reason}`, { cause });
  }
  // Node cannot always see the names that a CommonJS module exports, but has them under `default`.
  const exports: Record<string, unknown> = { ...Object(module.default), ...module };
  const type = Object.hasOwn(exports, exportName) ? exports[exportName] : undefined;
  if (isKey(type)) return type;
  const hint = didYouMean(exportName, Object.keys(exports)) ?? '';
  const reason = `'${specifier}' exports no class named '${exportName}'. ${hint}`;
  throw new VernalError('CLASS_NOT_FOUND', reason.trimEnd());
}

/** Resolves the specifier as the naming file would, not as this package would. */
async function locate(specifier: string, base = './'): Promise<string> {
  if (/^(node|file):/.test(specifier)) return specifier;
  // A name can come from configuration, which must not be able to bring in code of its own.
  if (/^[a-z][a-z\d+.-]+:/i.test(specifier))
    throw new Error('only files and packages can be named.');
  const { pathToFileURL } = requireBuiltIn('node:url', 'A module path as a class name');
  const from = base.startsWith('file:') ? base : pathToFileURL(base).href;
  if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, from).href;
  // What cannot be found is left to `import`, which may have a loader for it, or says why not.
  return locatePackage(specifier, from).catch(() => specifier);
}

import { VernalError } from '../errors.js';
import { requireBuiltIn } from '../support/node.js';
import { requireKnownOptions } from '../support/options.js';
import { findFiles, isPattern } from './glob.js';
import { FILE_ACCESS, FileResource, findOnClassPath, schemeOf, type Resource } from './resource.js';

/** Finds files by path, by `file:` URL or by `classpath:` name. It never uses the network. */
export class ResourceLoader {
  readonly #roots: readonly string[];

  /** `roots` are the folders that `classpath:` searches, in order: by default the working one. */
  constructor(options: { readonly roots?: readonly string[] } = {}) {
    requireKnownOptions('ResourceLoader', options, ['roots']);
    const { roots = [] } = options;
    if (!Array.isArray(roots)) {
      throw new VernalError('INVALID_ARGUMENT', "Give 'roots' as a list of folders.");
    }
    this.#roots = roots.length > 0 ? [...roots] : ['.'];
  }

  /** The resource, whether or not it exists. A relative path starts at the working folder. */
  getResource(location: string | URL): Resource {
    const { scheme, path } = parseLocation(location);
    if (scheme !== 'file') return findOnClassPath({ roots: this.#absoluteRoots(), name: path });
    const { resolve } = requireBuiltIn('node:path', FILE_ACCESS);
    return new FileResource(resolve(path) + (path.endsWith('/') ? '/' : ''));
  }

  /**
   * The files that match `*`, `**`, `?` and `{a,b}`, sorted by path. `classpath*:` gathers from
   * every root, and `classpath:` from the first that has a match. Any other location without a
   * wildcard gives its one resource, existing or not.
   */
  async getResources(pattern: string | URL): Promise<Resource[]> {
    const { scheme, path } = parseLocation(pattern);
    if (scheme !== 'classpath*') {
      const literal = this.getResource(pattern);
      if (!isPattern(path) || literal.exists()) return [literal];
    }
    const { join } = requireBuiltIn('node:path', FILE_ACCESS);
    const found = new Map<string, Resource>();
    for (const folder of scheme === 'file' ? ['.'] : this.#absoluteRoots()) {
      for (const file of isPattern(path) ? await findFiles(folder, path) : [join(folder, path)]) {
        const resource = new FileResource(file);
        if (resource.exists()) found.set(file, resource);
      }
      if (scheme === 'classpath' && found.size > 0) break;
    }
    return [...found.values()];
  }

  #absoluteRoots(): string[] {
    const { resolve } = requireBuiltIn('node:path', FILE_ACCESS);
    return this.#roots.map((root) => resolve(parseLocation(root).path));
  }
}

function parseLocation(location: string | URL): { scheme: string; path: string } {
  const text = location instanceof URL ? location.href : location;
  if (typeof text !== 'string' || text === '') {
    throw new VernalError('INVALID_ARGUMENT', 'A location is a path or a URL, and is not empty.');
  }
  const scheme = schemeOf(text);
  if (!scheme) return { scheme: 'file', path: text };
  const rest = text.slice(scheme.length + 1);
  if (scheme === 'classpath' || scheme === 'classpath*') {
    return { scheme, path: rest.replace(/^\/+/, '') };
  }
  if (scheme === 'file') return { scheme, path: rest.startsWith('/') ? pathOfUrl(text) : rest };
  // The rest is left out, since a URL can hold a password.
  const fix = "Use a path, 'file:', 'classpath:' or 'classpath*:'.";
  throw new VernalError('UNSUPPORTED_LOCATION', `A '${scheme}:' location is never read. ${fix}`);
}

function pathOfUrl(url: string): string {
  const { fileURLToPath } = requireBuiltIn('node:url', FILE_ACCESS);
  try {
    // Here a `?` is a wildcard, and starts no query.
    return fileURLToPath(url.replaceAll('?', '%3F'));
  } catch (cause) {
    throw new VernalError('UNSUPPORTED_LOCATION', `'${url}' names no local file.`, { cause });
  }
}

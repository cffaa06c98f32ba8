import { VernalError } from '../errors.js';
import { requireBuiltIn } from '../support/node.js';
import { decodeText } from './decode-text.js';

/** Something to read, which may or may not exist. */
export interface Resource {
  /** Names it in messages: a file's path, from the working folder if it lies within. */
  readonly description: string;
  readonly url: URL;
  exists(): boolean;
  readBytes(): Uint8Array;
  /** UTF-8, unless the bytes show UTF-16 or an encoding is named. A byte-order mark is dropped. */
  readText(encoding?: string): string;
  /** The resource at a path from this one's folder. As in Spring, a leading `/` is ignored. */
  createRelative(path: string): Resource;
}

/** The folders that a `classpath:` name is searched in, and the name. */
export interface ClassPathEntry {
  readonly roots: readonly string[];
  readonly name: string;
}

export const FILE_ACCESS = 'Reading a file';

/** A file, given by its absolute path. */
export class FileResource implements Resource {
  readonly description: string;
  readonly url: URL;
  readonly #path: string;
  readonly #entry: ClassPathEntry | undefined;

  constructor(path: string, entry?: ClassPathEntry) {
    this.#path = path;
    this.#entry = entry;
    this.description = shortPath(path);
    this.url = requireBuiltIn('node:url', FILE_ACCESS).pathToFileURL(path);
  }

  exists(): boolean {
    return requireBuiltIn('node:fs', FILE_ACCESS).existsSync(this.#path);
  }

  readBytes(): Uint8Array {
    const { readFileSync } = requireBuiltIn('node:fs', FILE_ACCESS);
    try {
      return readFileSync(this.#path);
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      if (code !== 'ENOENT' && code !== 'ENOTDIR') {
        const reason = code === 'EISDIR' ? 'it is a folder.' : message;
        const fault = `Cannot read ${this.description}: ${reason}`;
        throw new VernalError('RESOURCE_UNREADABLE', fault, { cause });
      }
      const entry = this.#entry;
      const place = entry ? `'${entry.name}' in ${entry.roots.join(' or ')}` : this.#path;
      throw new VernalError('RESOURCE_NOT_FOUND', `There is no file ${place}.`, { cause });
    }
  }

  readText(encoding?: string): string {
    return decodeText(this.readBytes(), { encoding, description: this.description });
  }

  createRelative(path: string): Resource {
    if (schemeOf(path)) {
      const reason = `'${path}' is not a relative path. Give it to a ResourceLoader.`;
      throw new VernalError('UNSUPPORTED_LOCATION', reason);
    }
    const { dirname, join } = requireBuiltIn('node:path', FILE_ACCESS);
    const beside = (own: string): string => join(own.endsWith('/') ? own : dirname(own), path);
    const entry = this.#entry;
    if (entry) return findOnClassPath({ roots: entry.roots, name: beside(entry.name) });
    return new FileResource(beside(this.#path));
  }
}

/** The file from the first root that has it. If none has, it is a missing file of the first. */
export function findOnClassPath(entry: ClassPathEntry): Resource {
  const { join } = requireBuiltIn('node:path', FILE_ACCESS);
  const candidates = entry.roots.map((root) => new FileResource(join(root, entry.name), entry));
  return candidates.find((candidate) => candidate.exists()) ?? candidates[0]!;
}

/** The location's scheme in lower case. One letter is a Windows drive, not a scheme. */
export function schemeOf(location: string): string | undefined {
  return /^([a-z][a-z\d+.-]+\*?):/i.exec(location)?.[1]!.toLowerCase();
}

function shortPath(path: string): string {
  const { relative } = requireBuiltIn('node:path', FILE_ACCESS);
  const short = relative('.', path);
  return short === '' || short.startsWith('..') ? path : short;
}

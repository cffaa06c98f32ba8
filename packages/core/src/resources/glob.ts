import { VernalError } from '../errors.js';
import { importLibrary } from '../support/libraries.js';
import { requireBuiltIn } from '../support/node.js';
import { FILE_ACCESS } from './resource.js';

const WILDCARD = /[*?{]/;

/** Whether the path has `*`, `?` or `{a,b}`. Brackets alone are ordinary in file names. */
export function isPattern(path: string): boolean {
  return WILDCARD.test(path);
}

/** The absolute paths of the files that match, sorted so that every machine gives one order. */
export async function findFiles(folder: string, pattern: string): Promise<string[]> {
  const { join, resolve, sep } = requireBuiltIn('node:path', FILE_ACCESS);
  const portable = pattern.replaceAll(sep, '/');
  // The folders ahead of the first wildcard are taken literally, whatever characters they have.
  const split = portable.lastIndexOf('/', portable.search(WILDCARD)) + 1;
  const cwd = resolve(folder, portable.slice(0, split));
  const { glob } = await importLibrary('tinyglobby').catch((cause) => {
    const reason =
      "A pattern needs the package 'tinyglobby'. A bundled program must install it too.";
    throw new VernalError('UNSUPPORTED_RUNTIME', reason, { cause });
  });
  const files = await glob(portable.slice(split), { cwd, expandDirectories: false });
  return files.sort().map((file) => join(cwd, file));
}

import { flatten, type Flattened } from '../environment/tree/flatten.js';
import { liveRoot } from '../environment/tree/roots.js';
import { VernalError } from '../errors.js';
import { FILE_ACCESS, FileResource } from '../resources/resource.js';
import { requireBuiltIn } from '../support/node.js';
import { FileSource } from './file-source.js';
import { beyondLimit } from './limits.js';
import { readText, statOf, type ReadOptions } from './read-file.js';

/**
 * A folder of mounted secrets: each file's path is a key, and its text the value. A name in
 * capitals, such as `DB_PASSWORD`, answers keys as a variable does.
 */
export function readConfigTree(
  path: string,
  options: ReadOptions,
  isForProfile: boolean,
): FileSource {
  const values = new Map<string, string>();
  const files = new Map<string, string>();
  const warnings: string[] = [];
  for (const [key, file] of filesUnder(path, [], options)) {
    try {
      values.set(key, readText(file, options).replace(/\r?\n$/, ''));
      files.set(key, file.description);
    } catch (error) {
      // A keystore among the secrets is no text, and must not cost the others.
      if (!(error instanceof VernalError)) throw error;
      warnings.push(`The property '${key}' is passed over. ${error.message}`);
    }
  }
  const { description: name } = new FileResource(path);
  const origins = { name, getOrigin: (key: string) => files.get(key) };
  const layer = { source: origins, syntax: 'literal', isForProfile } as const;
  const isVariable = (key: string): boolean => /^[A-Z][A-Z\d_]*$/.test(key);
  const names = [...values.keys()].filter(isVariable);
  const root = liveRoot({ ...layer, isVariable: true }, names, (key) => values.get(key));
  const variables: Flattened = { root, byName: new Map(root.settings.map((it) => [it.name, it])) };
  const others = flatten(layer, new Map([...values].filter(([key]) => !isVariable(key))));
  const source = new FileSource(name, [others, variables]);
  source.warnings.push(...warnings);
  return source;
}

/** The names in a folder. Kubernetes keeps the versions of a volume under those with `..`. */
export function namesIn(folder: string): string[] {
  try {
    const names = requireBuiltIn('node:fs', FILE_ACCESS).readdirSync(folder);
    return names.filter((name) => !name.startsWith('..')).sort();
  } catch (cause) {
    const reason = `Cannot read ${folder}: ${(cause as Error).message}`;
    throw new VernalError('RESOURCE_UNREADABLE', reason, { cause });
  }
}

/** `above` has the real paths of the folders on the way, since a link may lead back to one. */
function filesUnder(
  folder: string,
  above: readonly string[],
  options: ReadOptions,
): [key: string, file: FileResource][] {
  const { join } = requireBuiltIn('node:path', FILE_ACCESS);
  const real = requireBuiltIn('node:fs', FILE_ACCESS).realpathSync(folder);
  if (above.includes(real)) return [];
  if (above.length >= options.limits.depth) throw beyondLimit(folder, 'depth', options.limits);
  return namesIn(folder).flatMap((name): [string, FileResource][] => {
    const path = join(folder, name);
    const stats = statOf(path);
    // A link that leads nowhere is reported when it is read. A pipe or a socket is no secret.
    if (!stats || stats.isFile()) return [[name, new FileResource(path)]];
    const inside = stats.isDirectory() ? filesUnder(path, [...above, real], options) : [];
    return inside.map(([key, file]) => [`${name}.${key}`, file]);
  });
}

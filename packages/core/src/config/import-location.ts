import { VernalError } from '../errors.js';
import { ResourceLoader } from '../resources/resource-loader.js';
import { FILE_ACCESS, schemeOf, type Resource } from '../resources/resource.js';
import { requireBuiltIn } from '../support/node.js';

/** What one entry of `config.import` names. */
export interface ImportLocation {
  readonly kind: 'file' | 'configtree';
  /** Absolute, and with no slash at its end. */
  readonly path: string;
  readonly isOptional: boolean;
  /** The format that a hint such as `[.yaml]` gives. */
  readonly extension: string | undefined;
}

/**
 * A plain path starts beside the file that imports it. One after `file:`, `classpath:` or
 * `configtree:` starts at the folder of the configuration.
 */
export function importLocation(text: string, importer: Resource, folder: Resource): ImportLocation {
  const { resolve } = requireBuiltIn('node:path', FILE_ACCESS);
  const [, optional, location = '', extension] = /^(optional:)?(.*?)(?:\[\.(\w+)\])?$/s.exec(text)!;
  const scheme = schemeOf(location);
  if (scheme && !['file', 'classpath', 'configtree'].includes(scheme)) {
    // The rest is left out, since a URL can hold a password.
    const reason = `Only files and 'configtree:' can be imported, not '${scheme}:'.`;
    throw new VernalError('UNSUPPORTED_LOCATION', reason);
  }
  const rest = scheme ? location.slice(scheme.length + 1) : location;
  const isUrl = scheme === 'file' && rest.startsWith('//');
  const path = isUrl
    ? pathOf(new ResourceLoader().getResource(location))
    : resolve(
        pathOf(scheme ? folder : importer.createRelative('./')),
        scheme === 'classpath' ? `./${rest}` : rest,
      );
  const kind = scheme === 'configtree' ? scheme : 'file';
  return { kind, path: resolve(path), isOptional: optional !== undefined, extension };
}

export function pathOf({ url }: Resource): string {
  return requireBuiltIn('node:url', FILE_ACCESS).fileURLToPath(url);
}

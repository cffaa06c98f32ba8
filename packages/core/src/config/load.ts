import { Environment } from '../environment/environment.js';
import {
  SystemEnvironmentPropertySource,
  type PropertySource,
} from '../environment/property-source.js';
import { VernalError } from '../errors.js';
import { ResourceLoader } from '../resources/resource-loader.js';
import type { Resource } from '../resources/resource.js';
import { requireKnownOptions } from '../support/options.js';
import { commandLineSource } from './command-line.js';
import { ConfigFile, DotenvSource, READERS } from './config-file.js';

/** What {@link loadPropertySource} can be told. */
export interface LoadPropertySourceOptions {
  /** The profiles that choose among files and among a file's documents. A later one wins. */
  readonly activeProfiles?: readonly string[];
  /** For files that are neither UTF-8 nor UTF-16, such as `windows-1252`. */
  readonly encoding?: string;
}

/** What {@link loadEnvironment} can be told. */
export interface LoadEnvironmentOptions extends LoadPropertySourceOptions {
  /** The folder of the files: by default the working one. */
  readonly directory?: string | URL;
  /** By default `process.argv.slice(2)`. */
  readonly args?: readonly string[];
  /** By default `process.env`, which is never changed. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The files' base name: by default `application`. */
  readonly name?: string;
}

const FILE_OPTIONS = ['activeProfiles', 'encoding'];
const OPTIONS = [...FILE_OPTIONS, 'directory', 'args', 'env', 'name'];

/**
 * Loads configuration by convention. The first of these to have a key answers it: the command line,
 * the process's variables, `.env`, `application-<profile>`, `application`. No file has to exist.
 */
export function loadEnvironment(options: LoadEnvironmentOptions = {}): Environment {
  requireKnownOptions('loadEnvironment', options, OPTIONS);
  const { args = process.argv.slice(2), env = process.env, name = 'application' } = options;
  const { encoding } = options;
  const folder = openFolder(options.directory ?? '.');
  const filesNamed = (base: string): ConfigFile[] =>
    [...READERS.keys()].flatMap((extension) => {
      const resource = folder.createRelative(`./${base}.${extension}`);
      return resource.exists() ? new ConfigFile(resource, extension, encoding, base !== name) : [];
    });

  const dotenv = folder.createRelative('.env');
  const overrides = [
    commandLineSource(args),
    new SystemEnvironmentPropertySource('systemEnvironment', env),
    ...(dotenv.exists() ? [new DotenvSource(dotenv, encoding)] : []),
  ];
  const common = filesNamed(name);

  // The profiles are settled first, by all that does not itself depend on one.
  const early = new Environment({
    sources: [...overrides, ...common.map((file) => file.toSource())],
    activeProfiles: options.activeProfiles,
  });
  const { activeProfiles, defaultProfiles } = early;
  const profiles = activeProfiles.length > 0 ? activeProfiles : defaultProfiles;
  const specific = profiles.toReversed().flatMap((profile) => filesNamed(`${name}-${profile}`));
  const files = [...specific, ...common].map((file) => file.toSource(early));
  return new Environment({ sources: [...overrides, ...files], activeProfiles, defaultProfiles });
}

/** Loads one file, which must exist: `.yaml`, `.yml`, `.json`, `.properties` or `.env`. */
export function loadPropertySource(
  location: string | URL | Resource,
  options: LoadPropertySourceOptions = {},
): PropertySource {
  requireKnownOptions('loadPropertySource', options, FILE_OPTIONS);
  const { activeProfiles, encoding } = options;
  const isResource = typeof location === 'object' && !(location instanceof URL);
  const resource = isResource ? location : new ResourceLoader().getResource(location);
  const { pathname } = resource.url;
  const extension = pathname.slice(pathname.lastIndexOf('.') + 1).toLowerCase();
  if (READERS.has(extension)) {
    const profiles = new Environment({ sources: [], activeProfiles });
    return new ConfigFile(resource, extension, encoding).toSource(profiles);
  }
  if (extension === 'env' || /\/\.env\.[^/]*$/.test(pathname)) {
    return new DotenvSource(resource, encoding);
  }
  const fix = 'Its name must end in .yaml, .yml, .json, .properties or .env.';
  const reason = `The format of ${resource.description} is unknown. ${fix}`;
  throw new VernalError('UNSUPPORTED_FORMAT', reason);
}

function openFolder(directory: string | URL): Resource {
  // With a slash at its end, a path exists only if it is a folder.
  const folder = new ResourceLoader().getResource(`${String(directory) || '.'}/`);
  if (folder.exists()) return folder;
  const reason = `There is no folder ${folder.description} to load configuration from.`;
  throw new VernalError('RESOURCE_NOT_FOUND', reason);
}

import { Environment } from '../environment/environment.js';
import { noteProfile } from '../environment/profile-settings.js';
import {
  SystemEnvironmentPropertySource,
  type PropertySource,
} from '../environment/property-source.js';
import { originOf } from '../environment/tree/branch.js';
import { Place } from '../environment/tree/place.js';
import { VernalError } from '../errors.js';
import { ResourceLoader } from '../resources/resource-loader.js';
import type { Resource } from '../resources/resource.js';
import { isInstanceOf } from '../support/objects.js';
import { requireKnownOptions } from '../support/options.js';
import { commandLineSource } from './command-line.js';
import { ConfigFile, READERS } from './config-file.js';
import { namesIn } from './config-tree.js';
import { DotenvSource } from './dotenv-source.js';
import { FileLoader, formatOf, importsIn, unknownFormat } from './file-loader.js';
import { FileSource } from './file-source.js';
import { pathOf } from './import-location.js';
import { limitsOf, type ConfigLimits } from './limits.js';
import { isFolder } from './read-file.js';

/** What {@link loadPropertySource} can be told. */
export interface LoadPropertySourceOptions {
  /** The profiles that choose among files and among a file's documents. A later one wins. */
  readonly activeProfiles?: readonly string[];
  /** For files that are neither UTF-8 nor UTF-16, such as `windows-1252`. */
  readonly encoding?: string;
  /** Bounds on the size and the nesting of each file. */
  readonly limits?: ConfigLimits;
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

const FILE_OPTIONS = ['activeProfiles', 'encoding', 'limits'];
const OPTIONS = [...FILE_OPTIONS, 'directory', 'args', 'env', 'name'];

/**
 * Loads configuration by convention. The first of these to have a key answers it: the command line,
 * the process's variables, `.env`, `application-<profile>`, `application`. No file has to exist.
 * It prints nothing: what it passes over is in the environment's `warnings`.
 */
export function loadEnvironment(options: LoadEnvironmentOptions = {}): Environment {
  requireKnownOptions('loadEnvironment', options, OPTIONS);
  const { args = process.argv.slice(2), env = process.env, name = 'application' } = options;
  const folder = openFolder(options.directory ?? '.');
  const reading = {
    encoding: options.encoding,
    isEncodingShared: true,
    limits: limitsOf(options.limits),
  };
  const site = { ...reading, folder, name, parsed: new Map() };

  const warnings: string[] = [];
  const dotenv = folder.createRelative('.env');
  // A Python virtual environment is often a folder of that name.
  const hasDotenv = dotenv.exists() && !isFolder(dotenv.url);
  const overrides = [
    Object.assign(commandLineSource(args), { warnings }),
    new SystemEnvironmentPropertySource('systemEnvironment', env),
    ...(hasDotenv ? [new DotenvSource(dotenv, reading)] : []),
  ];

  for (const profile of profilesWithFiles(folder, name)) noteProfile(overrides[0]!, profile);

  // The profiles are settled first, by all that does not itself depend on one.
  const early = new Environment({
    sources: [...overrides, ...new FileLoader(site, overrides).load([])],
    activeProfiles: options.activeProfiles,
  });
  const { activeProfiles, defaultProfiles } = early;
  const profiles = activeProfiles.length > 0 ? activeProfiles : defaultProfiles;
  const files = new FileLoader(site, overrides, profiles).load(warnings);
  return new Environment({ sources: [...overrides, ...files], activeProfiles, defaultProfiles });
}

/** Loads one file, which must exist: `.yaml`, `.yml`, `.json`, `.properties` or `.env`. */
export function loadPropertySource(
  location: string | URL | Resource,
  options: LoadPropertySourceOptions = {},
): PropertySource {
  requireKnownOptions('loadPropertySource', options, FILE_OPTIONS);
  const reading = { encoding: options.encoding, limits: limitsOf(options.limits) };
  const isResource = typeof location === 'object' && !isInstanceOf(location, URL);
  const resource = isResource ? location : new ResourceLoader().getResource(location);
  const format = formatOf(resource);
  if (format === 'env') return new DotenvSource(resource, reading);
  if (!READERS.has(format)) throw unknownFormat(resource);

  const { activeProfiles } = new Environment({
    sources: [],
    activeProfiles: options.activeProfiles,
  });
  const file = new ConfigFile(resource, format, reading);
  const documents = file.documentsFor(activeProfiles.length > 0 ? activeProfiles : ['default']);
  const source = new FileSource(resource.description, documents);
  for (const profile of file.profiles) noteProfile(source, profile);
  source.warnings.push(...file.warnings);
  for (const { settings } of importsIn(new Place(documents.map(({ root }) => root)))) {
    const reason = 'An import is passed over, since only loadEnvironment() follows them.';
    source.warnings.push(`${originOf(settings[0]!)}: ${reason}`);
  }
  return source;
}

/** `prod`, if there is an `application-prod.yaml`. A misspelt profile is held against these. */
function profilesWithFiles(folder: Resource, name: string): string[] {
  try {
    return namesIn(pathOf(folder)).flatMap((file) => {
      const [, profile, extension = ''] = /^-(.+)\.(\w+)$/.exec(file.slice(name.length)) ?? [];
      return file.startsWith(name) && READERS.has(extension) ? profile! : [];
    });
  } catch {
    // A folder's files may be readable though the folder cannot be listed.
    return [];
  }
}

function openFolder(directory: string | URL): Resource {
  // With a slash at its end, a path exists only if it is a folder.
  const folder = new ResourceLoader().getResource(`${String(directory) || '.'}/`);
  if (folder.exists()) return folder;
  const reason = `There is no folder ${folder.description} to load configuration from.`;
  throw new VernalError('RESOURCE_NOT_FOUND', reason);
}

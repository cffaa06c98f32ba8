import {
  ResourceLoader,
  VernalError,
  type Environment,
  type Properties,
  type Resource,
} from '@vernal/core';
import { loadPropertySource, parseProperties } from '@vernal/core/config';
import { beyondLimit, readText, type Limits } from '@vernal/core/config/internal';
import {
  addWarning,
  isInstanceOf,
  isPattern,
  isPlainObject,
  isPromise,
  schemeOf,
} from '@vernal/core/internal';
import type { SourceLocation } from '../../model/bean-definition.js';
import { invalidArgument } from '../../model/errors/errors.js';
import type { Awaitable } from '../../model/contracts.js';
import { placing } from '../document/faults.js';
import { propertyLimitsOf, type XmlLimits } from '../document/limits.js';
import { splitCommas } from '../document/text.js';

/** Where a bean that reads properties was declared. A `ParserContext` has all of it. */
export interface PropertiesOrigin {
  readonly source?: SourceLocation;
  readonly environment?: Environment;
  readonly resourceLoader?: ResourceLoader;
  readonly limits?: XmlLimits;
}

type Location = string | URL | Resource;

const OTHER_FORMATS = /\.(ya?ml|json|env)$/i;

/** The base of the beans that gather properties from files and from their own definition. */
export abstract class PropertiesLoaderSupport {
  /** A relative path is sought beside the declaring file, then under `classpath:`. */
  location: string | URL | Resource | undefined = undefined;
  /** A list, or text with commas. A later file wins. */
  locations: string | Iterable<string | URL | Resource> | undefined = undefined;
  /** An object, a `Map`, or the text of a `.properties` file. */
  properties: Properties | string | undefined = undefined;
  propertiesArray: Iterable<Properties | string> | undefined = undefined;
  /** Whether the local properties win over the files. */
  localOverride = false;
  ignoreResourceNotFound = false;
  /** By default UTF-8, or else Latin-1 for a `.properties` file that is not valid UTF-8. */
  fileEncoding: string | undefined = undefined;

  protected readonly origin: PropertiesOrigin;
  readonly #loader: ResourceLoader;

  constructor(origin: PropertiesOrigin = {}) {
    this.origin = origin;
    this.#loader = origin.resourceLoader ?? new ResourceLoader();
  }

  /** Hands all the properties to `use`. The result is a promise only if a location is a pattern. */
  protected withProperties<T>(use: (properties: Map<string, unknown>) => T): Awaitable<T> {
    const found = this.#placing(() => this.#locations().map((location) => this.#find(location)));
    const finish = (resources: Resource[][]): T =>
      use(this.#placing(() => this.#merge(resources.flat())));
    const isAsync = found.some((resources) => isPromise(resources));
    return isAsync ? Promise.all(found).then(finish) : finish(found as Resource[][]);
  }

  #placing<T>(action: () => T): T {
    const { source } = this.origin;
    return source ? placing({ source }, action) : action();
  }

  #locations(): Location[] {
    const { location, locations = [] } = this;
    const all = [location ?? [], typeof locations === 'string' ? locations : [...locations]].flat();
    return all.flatMap<Location>((it) =>
      typeof it === 'string'
        ? splitCommas(this.origin.environment?.resolvePlaceholders(it) ?? it)
        : it,
    );
  }

  #find(location: Location): Awaitable<Resource[]> {
    if (location instanceof URL) return this.#find(location.href);
    if (typeof location !== 'string') return [location];
    const places = this.#placesOf(location);
    // A placeholder that has no value leaves a file that is missing, not a pattern.
    const isSearch =
      isPattern(location.replaceAll('${', '')) || schemeOf(location) === 'classpath*';
    if (isSearch) return this.#search(places);
    const resources = places.map((place) => this.#loader.getResource(place));
    return [resources.find((resource) => resource.exists()) ?? resources[0]!];
  }

  #placesOf(location: string): string[] {
    if (schemeOf(location) || /^[a-z]:/i.test(location)) return [location];
    const file = this.origin.source?.url;
    const canBeBeside = file?.startsWith('file:') && !location.startsWith('/');
    const beside = canBeBeside && this.#loader.getResource(file!).createRelative(location).url.href;
    return [beside || location, `classpath:${location}`];
  }

  async #search(patterns: readonly string[]): Promise<Resource[]> {
    for (const pattern of patterns) {
      const resources = await this.#loader.getResources(pattern);
      if (resources.length > 0) return resources;
    }
    return [];
  }

  #merge(resources: readonly Resource[]): Map<string, unknown> {
    const local = [...(this.propertiesArray ?? []), this.properties ?? {}].flatMap(entriesOf);
    const files = resources
      .filter((resource) => !this.ignoreResourceNotFound || resource.exists())
      .map((resource) => this.#read(resource));
    return merged(this.localOverride ? [...files, local] : [local, ...files]);
  }

  #read(resource: Resource): [string, unknown][] {
    const { pathname } = resource.url;
    const encoding = this.fileEncoding || undefined;
    const limits = propertyLimitsOf(this.origin.limits);
    if (OTHER_FORMATS.test(pathname)) {
      const { environment } = this.origin;
      const source = loadPropertySource(resource, {
        encoding,
        limits,
        activeProfiles: environment?.activeProfiles,
      });
      if (environment) for (const it of source.warnings ?? []) addWarning(environment, it);
      return Array.from(source.getPropertyNames(), (key) => [key, source.getProperty(key)]);
    }
    if (/\.xml$/i.test(pathname)) {
      const reason = `${resource.description} is in Java's XML format for properties.`;
      throw new VernalError('UNSUPPORTED_FORMAT', `${reason} Save it as .properties or .yaml.`);
    }
    const { description } = resource;
    const entries = [...parseProperties(readJavaText(resource, encoding, limits), description)];
    const isTooDeep = entries.some(([key]) => key.split(/\.\[?|\[/).length > limits.depth);
    if (isTooDeep) throw beyondLimit(description, 'depth', limits);
    return entries;
  }
}

/** A later group wins. Its list replaces an earlier one whole, items and all. */
function merged(groups: readonly [string, unknown][][]): Map<string, unknown> {
  const all = new Map<string, unknown>();
  for (const entries of groups) {
    const lists = new Set(entries.filter(([, value]) => Array.isArray(value)).map(([key]) => key));
    for (const key of lists.size > 0 ? all.keys() : []) {
      if (lists.has(String(key).replace(/\[\d+\].*/s, ''))) all.delete(key);
    }
    for (const [key, value] of entries) all.set(key, value);
  }
  return all;
}

function readJavaText(resource: Resource, encoding: string | undefined, limits: Limits): string {
  try {
    return readText(resource, { limits, encoding });
  } catch (error) {
    if (encoding || !(error instanceof VernalError) || error.code !== 'INVALID_ENCODING')
      throw error;
    return readText(resource, { limits, encoding: 'latin1' });
  }
}

function entriesOf(properties: Properties | string): [string, unknown][] {
  if (typeof properties === 'string') return [...parseProperties(properties)];
  if (isInstanceOf(properties, Map)) return [...(properties as Map<string, unknown>)];
  if (isPlainObject(properties)) return Object.entries(properties);
  throw invalidArgument(
    "'properties' must be <props>, a <map>, or the text of a .properties file.",
  );
}

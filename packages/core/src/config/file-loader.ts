import { Lookup } from '../environment/lookup.js';
import { NAMESPACES, noteProfile } from '../environment/profile-settings.js';
import type { PropertySource } from '../environment/property-source.js';
import { readProperty } from '../environment/property.js';
import { originOf } from '../environment/tree/branch.js';
import { itemsAt, Place } from '../environment/tree/place.js';
import { stepsOf } from '../environment/tree/steps.js';
import { splitList } from '../conversion/text.js';
import { VernalError } from '../errors.js';
import { FILE_ACCESS, FileResource, type Resource } from '../resources/resource.js';
import { requireBuiltIn } from '../support/node.js';
import { ConfigFile, READERS, type Document } from './config-file.js';
import { namesIn, readConfigTree } from './config-tree.js';
import { DotenvSource } from './dotenv-source.js';
import { FileSource } from './file-source.js';
import { importLocation, pathOf, type ImportLocation } from './import-location.js';
import { isFolder, type ReadOptions } from './read-file.js';

/** The folder of the configuration, and the files that have been parsed. */
export interface Site extends ReadOptions {
  readonly folder: Resource;
  /** The files' base name. */
  readonly name: string;
  readonly parsed: Map<string, ConfigFile>;
}

/** The format that a file's name gives: a key of `READERS`, `env`, or one that is unknown. */
export function formatOf({ url: { pathname } }: Resource): string {
  const extension = pathname.slice(pathname.lastIndexOf('.') + 1).toLowerCase();
  return !READERS.has(extension) && /\/\.env\.[^/]*$/.test(pathname) ? 'env' : extension;
}

export function unknownFormat({ description }: Resource): VernalError {
  const fix = 'Its name must end in .yaml, .yml, .json, .properties or .env.';
  return new VernalError('UNSUPPORTED_FORMAT', `The format of ${description} is unknown. ${fix}`);
}

/** The places where the sources say what to import. */
export function importsIn(place: Place): Place[] {
  const places = NAMESPACES.map((it) => place.at(stepsOf(`${it}.config.import`)));
  return places.filter(({ branches }) => branches.length > 0);
}

/**
 * Gathers the files and all that they import, under one set of profiles. With no `profiles`, it
 * gathers what applies under any. Every list of sources here has the one that wins first.
 */
export class FileLoader {
  /** Each file counts once, which also ends a cycle of imports. */
  readonly #seen = new Set<string>();
  /** What the placeholders in an import's location can see. */
  readonly #known: PropertySource[];

  constructor(
    readonly site: Site,
    readonly overrides: readonly PropertySource[],
    readonly profiles?: readonly string[],
  ) {
    this.#known = [...overrides];
  }

  /** `warnings` is given those about the imports that the overrides ask for. */
  load(warnings: string[]): PropertySource[] {
    const { folder } = this.site;
    const files = this.#filesIn(folder, false);
    const ofOverrides = importsIn(new Lookup({ propertySources: this.overrides }).root);
    const own = files.flatMap((file) => this.#sourcesOf(file));
    return [...this.#import(ofOverrides, folder, false, warnings), ...own];
  }

  #filesIn(folder: Resource, isForProfile: boolean): ConfigFile[] {
    const stem = pathOf(folder.createRelative(`./${this.site.name}`));
    const formats = [...READERS.keys()].map((it) => [`.${it}`, it] as const);
    return this.#filesNamed(stem, formats, isForProfile);
  }

  /** The files of each profile, the last one's first, and then those that hold for all. */
  #filesNamed(
    stem: string,
    formats: readonly (readonly [ending: string, format: string])[],
    isForProfile: boolean,
  ): ConfigFile[] {
    const files = [...(this.profiles?.toReversed() ?? []), undefined].flatMap((profile) =>
      formats.flatMap(([ending, format]) => {
        const path = `${stem}${profile === undefined ? '' : `-${profile}`}${ending}`;
        const resource = new FileResource(path);
        if (!resource.exists() || !this.#isFirstUse(path)) return [];
        const { parsed } = this.site;
        const file =
          parsed.get(path) ??
          new ConfigFile(resource, format, this.site, isForProfile || !!profile);
        parsed.set(path, file);
        if (profile !== undefined) file.profiles.add(profile);
        return file;
      }),
    );
    for (const file of files) {
      this.#known.push(new FileSource(file.resource.description, file.documentsFor(this.profiles)));
    }
    return files;
  }

  /** An import wins over its own document, and loses to the next. So it may cut a file in two. */
  #sourcesOf(file: ConfigFile): PropertySource[] {
    const { resource } = file;
    const sources: PropertySource[] = [];
    const warnings = [...file.warnings];
    let run: Document[] = [];
    const endRun = (): void => {
      const source = new FileSource(resource.description, run);
      source.warnings.push(...warnings.splice(0));
      for (const profile of file.profiles) noteProfile(source, profile);
      sources.unshift(source);
      run = [];
    };
    for (const document of file.documentsFor(this.profiles)) {
      const { root } = document;
      const isForProfile = root.layer.isForProfile!;
      const imported = this.#import(importsIn(new Place([root])), resource, isForProfile, warnings);
      run.push(document);
      if (imported.length > 0) endRun();
      sources.unshift(...imported);
    }
    if (run.length > 0 || sources.length === 0) endRun();
    return sources;
  }

  /** A file loads whatever becomes of its imports, so a fault in one is a warning. */
  #import(
    places: readonly Place[],
    importer: Resource,
    isForProfile: boolean,
    warnings: string[],
  ): PropertySource[] {
    const attempt = <T>(place: Place, action: () => T[]): T[] => {
      try {
        return action();
      } catch (error) {
        if (!(error instanceof VernalError)) throw error;
        const origin = originOf(place.leaf ?? place.settings[0]!);
        warnings.push(`${origin}: An import is passed over. ${error.message}`);
        return [];
      }
    };
    const entries = places.flatMap((it) =>
      attempt(it, () => (it.isList ? [...itemsAt(it)] : [it])),
    );
    return entries
      .toReversed()
      .flatMap((entry) =>
        attempt(entry, () => this.#textsAt(entry).toReversed()).flatMap((text) =>
          attempt(entry, () =>
            this.#open(importLocation(text, importer, this.site.folder), isForProfile),
          ),
        ),
      );
  }

  #textsAt(entry: Place): string[] {
    const lookup = new Lookup({ propertySources: this.#known });
    const property = readProperty(lookup, entry.settings[0]!.name, String, entry);
    if (property) return splitList(property.value as string).filter(Boolean);
    throw new VernalError('UNSUPPORTED_LOCATION', 'Write a location, or a list of them.');
  }

  #open(location: ImportLocation, isForProfile: boolean): PropertySource[] {
    const { kind, path, isOptional } = location;
    const { basename, dirname, extname, join } = requireBuiltIn('node:path', FILE_ACCESS);
    const isEach = kind === 'configtree' && basename(path) === '*';
    const resource = new FileResource(isEach ? dirname(path) : path);
    if (!isEach && path.includes('*')) {
      const reason = "A '*' can stand only for the last folder of a 'configtree:'.";
      throw new VernalError('UNSUPPORTED_LOCATION', reason);
    }
    const format = location.extension ?? formatOf(resource);
    const missing = (): never[] => {
      if (isOptional) return [];
      const reason = `There is no ${resource.description}. Write 'optional:' before one that may be missing.`;
      throw new VernalError('RESOURCE_NOT_FOUND', reason);
    };
    if (!resource.exists() && (kind === 'configtree' || !READERS.has(format))) return missing();

    if (kind === 'configtree') {
      const inside = (): string[] => namesIn(dirname(path)).map((it) => join(dirname(path), it));
      const folders = isEach ? inside().filter(isFolder).toReversed() : [path];
      const unread = folders.filter((folder) => this.#isFirstUse(`${kind}:${folder}`));
      return unread.map((it) => this.#remember(readConfigTree(it, this.site, isForProfile)));
    }
    let files;
    if (isFolder(path)) files = this.#filesIn(new FileResource(`${path}/`), isForProfile);
    else if (READERS.has(format)) {
      const ending = location.extension ? '' : extname(path);
      const stem = path.slice(0, path.length - ending.length);
      files = this.#filesNamed(stem, [[ending, format]], isForProfile);
      if (files.length === 0 && !resource.exists()) return missing();
    } else if (format === 'env') {
      return this.#isFirstUse(path) ? [this.#remember(new DotenvSource(resource, this.site))] : [];
    } else throw unknownFormat(resource);
    return files.flatMap((file) => this.#sourcesOf(file));
  }

  #isFirstUse(path: string): boolean {
    return !this.#seen.has(path) && !!this.#seen.add(path);
  }

  #remember(source: PropertySource): PropertySource {
    this.#known.push(source);
    return source;
  }
}

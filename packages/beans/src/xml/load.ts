import type { Resource } from '@vernal/core';
import { findBuiltIn, isPattern, schemeOf } from '@vernal/core/internal';
import type { SourceLocation } from '../model/bean-definition.js';
import { faultAt, placing } from './document/faults.js';
import { limitExceeded, type Limits } from './document/limits.js';
import { parseDocument } from './document/parse-document.js';
import { decodeDocument } from './document/text.js';
import { readRoot } from './schema/beans.js';
import type { Site } from './schema/site.js';

/** A pattern and the place that names it. Finding its files is the only async step of a load. */
export interface Search {
  readonly pattern: string;
  readonly source: SourceLocation;
}

/** Work that pauses for the files of each {@link Search}. */
export type Loading = Generator<Search, void, readonly Resource[]>;

/** Where a file was asked for. */
type Request = { readonly source: SourceLocation };

/** One call of the reader: its files, their imports, and the limits that they share. */
export class Load {
  readonly #site: Site;
  readonly #limits: Limits;
  /** The files being read, outermost first. */
  readonly #chain: Resource[] = [];
  #bytes = 0;
  #files = 0;

  constructor(site: Site, limits: Limits) {
    this.#site = site;
    this.#limits = limits;
  }

  *locations(locations: readonly (string | URL | Resource)[]): Loading {
    for (const location of locations) {
      if (typeof location === 'string' || location instanceof URL) {
        yield* this.#location(String(location), undefined, { source: { file: String(location) } });
      } else yield* this.#resource(location, { source: { file: location.description } }, 0);
    }
  }

  *text(text: string, description: string): Loading {
    const source = { file: description };
    this.#count(new TextEncoder().encode(text).length, source);
    yield* this.#document(text, source, undefined, 0);
  }

  *#location(location: string, base: Resource | undefined, request: Request, depth = 0): Loading {
    const isRelative = base !== undefined && !schemeOf(location) && !/^[a-z]:/i.test(location);
    const { resourceLoader } = this.#site;
    const literal =
      schemeOf(location) === 'classpath*'
        ? undefined
        : placing(request, () =>
            isRelative ? base.createRelative(location) : resourceLoader.getResource(location),
          );
    const isSearch = !literal || (isPattern(location) && !literal.exists());
    const pattern = isRelative ? literal!.url.href : location;
    const resources = isSearch ? yield { pattern, source: request.source } : [literal];
    // An import by pattern gathers optional parts. An application of no files is a mistake.
    if (resources.length === 0 && depth === 0) {
      throw faultAt(request, 'RESOURCE_NOT_FOUND', `No file matches '${location}'.`);
    }
    for (const resource of resources) {
      // A pattern such as `*.xml` also finds the file that it stands in.
      if (isSearch && resource.url.href === base?.url.href) continue;
      yield* this.#resource(resource, request, depth);
    }
  }

  *#resource(resource: Resource, request: Request, depth: number): Loading {
    this.#admit(resource, request, depth);
    const source = { file: resource.description, url: resource.url.href };
    const bytes = this.#read(resource, request, source);
    const text = placing({ source }, () => decodeDocument(bytes, source.file));
    this.#chain.push(resource);
    yield* this.#document(text, source, resource, depth);
    this.#chain.pop();
  }

  *#document(
    text: string,
    file: SourceLocation,
    base: Resource | undefined,
    depth: number,
  ): Loading {
    const root = parseDocument(text, file, this.#limits.maxDepth);
    for (const { location, element } of readRoot(root, this.#site)) {
      yield* this.#location(location, base, element, depth + 1);
      const { source } = element;
      this.#site.changes.tell((listener) => listener.importProcessed?.({ location, source }));
    }
  }

  #admit(resource: Resource, { source }: Request, depth: number): void {
    const { maxImportDepth, maxFiles } = this.#limits;
    const start = this.#chain.findIndex(({ url }) => url.href === resource.url.href);
    if (start >= 0) {
      const circle = [...this.#chain.slice(start), resource].map((file) => file.description);
      const reason = `The imports go round in a circle: ${circle.join(' -> ')}.`;
      throw faultAt({ source }, 'XML_IMPORT_CYCLE', reason);
    }
    if (depth > maxImportDepth) {
      throw limitExceeded(source, 'maxImportDepth', `Imports nest over ${maxImportDepth} deep.`);
    }
    if (++this.#files > maxFiles) {
      throw limitExceeded(source, 'maxFiles', `This load reads over ${maxFiles} files.`);
    }
  }

  #read(resource: Resource, request: Request, source: SourceLocation): Uint8Array {
    // A file's size is counted ahead, so that a huge one is refused unread.
    const expected = placing(request, () => sizeOnDisk(resource));
    this.#count(expected, source);
    const bytes = placing(request, () => resource.readBytes());
    this.#count(bytes.length - expected, source);
    return bytes;
  }

  #count(bytes: number, source: SourceLocation): void {
    const { maxBytes } = this.#limits;
    if ((this.#bytes += bytes) <= maxBytes) return;
    throw limitExceeded(source, 'maxBytes', `This load reads over ${maxBytes} bytes of XML.`);
  }
}

function sizeOnDisk(resource: Resource): number {
  const fs = resource.url.protocol === 'file:' ? findBuiltIn('node:fs') : undefined;
  return fs?.existsSync(resource.url) ? fs.statSync(resource.url).size : 0;
}

import type { PropertySource } from '../environment/property-source.js';
import { originOf, type Setting } from '../environment/tree/branch.js';
import { flatNamesOf, flatValueOf, type Flattened } from '../environment/tree/flatten.js';
import { treesOf } from '../environment/tree/roots.js';

/** The documents of a file that apply. A later one wins. */
export class FileSource implements PropertySource {
  readonly warnings: string[] = [];
  readonly #documents: readonly Flattened[];
  #merged: ReadonlyMap<string, Setting> | undefined;

  constructor(
    readonly name: string,
    documents: readonly Flattened[],
  ) {
    this.#documents = documents;
    treesOf(this).setRoots(documents.map(({ root }) => root).toReversed());
  }

  getProperty(key: string): unknown {
    return flatValueOf(this.#settings.get(key));
  }

  getPropertyNames(): Iterable<string> {
    return flatNamesOf(this.#settings);
  }

  getOrigin(key: string): string | undefined {
    const setting = this.#settings.get(key);
    return setting && originOf(setting);
  }

  /** An environment reads the documents' trees. This is for those who ask the source itself. */
  get #settings(): ReadonlyMap<string, Setting> {
    if (this.#merged) return this.#merged;
    const merged = new Map<string, Setting>();
    // A list is replaced whole, so no item of a longer one may stay behind.
    const replaced = new Set<string>();
    const kept = this.#documents.toReversed().map(({ byName }) => {
      const settings = [...byName.values()].filter(({ name }) => !replaced.has(withoutIndex(name)));
      for (const it of settings) if (!it.isEmptySection) replaced.add(withoutIndex(it.name));
      return settings;
    });
    for (const setting of kept.toReversed().flat()) merged.set(setting.name, setting);
    return (this.#merged = merged);
  }
}

function withoutIndex(key: string): string {
  return key.replace(/\[\d+\].*/s, '');
}

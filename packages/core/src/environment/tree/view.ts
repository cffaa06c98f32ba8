import type { Branch } from './branch.js';
import { Place } from './place.js';
import { stepsOf, variableNamesOf } from './steps.js';

/** A program may ask for keys without end, as when a request names them. */
const MOST_KEYS_KEPT = 2000;

/** A key's place, and the variables whose coming or going would change it. */
export interface Found {
  readonly place: Place;
  /** There is none for a list of sections, which variables of any name could change. */
  readonly variables: readonly string[] | undefined;
}

/** The trees of all sources as one, with the keys that have been found in it. */
export class View {
  readonly root: Place;
  readonly #found = new Map<string, Found>();

  /** `trees` has those of each source. */
  constructor(readonly trees: readonly (readonly Branch[])[]) {
    this.root = new Place(trees.flat());
  }

  isOf(trees: View['trees']): boolean {
    return trees.length === this.trees.length && trees.every((it, at) => it === this.trees[at]);
  }

  find(key: string): Found {
    let found = this.#found.get(key);
    if (!found) {
      if (this.#found.size >= MOST_KEYS_KEPT) this.#found.clear();
      const place = this.#search(key);
      this.#found.set(key, (found = { place, variables: variablesOf(key, place) }));
    }
    return found;
  }

  /** A key in capitals names a variable, so `port: ${PORT:80}` does not find its own line. */
  #search(key: string): Place {
    const isInCapitals = key === key.toUpperCase() && key !== key.toLowerCase();
    const place = this.root.at(stepsOf(key), isInCapitals);
    if (place.branches.length > 0 || !key.includes('.[')) return place;
    // `a.[0]` is also the flat name of an item of the key `a.`.
    return this.root.at(stepsOf(key.replace(/\.\[\d+\]/g, '.$&')), isInCapitals);
  }
}

/** The usual names for the key, for its items and for one item more, and those that set it now. */
function variablesOf(key: string, place: Place): string[] | undefined {
  const { isList, branches } = place;
  const items = isList ? place.list.items : [];
  if (items.some((item) => item.isSection)) return undefined;
  // An item is gone once its list is replaced.
  const list = /^(.+?)\[\d+\]/.exec(key)?.[1];
  const names = [...variableNamesOf(key), ...(list ? variableNamesOf(list) : [])];
  for (const name of names.filter((it) => it === it.toUpperCase())) {
    for (let at = 0; at <= items.length; at++) names.push(`${name}_${at}`);
  }
  for (const { settings, leaves } of branches.filter((it) => it.layer.isVariable)) {
    for (const { name } of isList ? settings : leaves) names.push(name);
  }
  return names;
}

import { isWired, wire, type Wired } from '@vernal/beans/internal';

/**
 * The entry with `change` applied to it or, if it is a collection, to all that it holds. It is the
 * same object if nothing changed.
 */
export function mapWiring(entry: unknown, change: (wired: Wired) => Wired): unknown {
  if (!isWired(entry)) return entry;
  const map = (item: unknown): unknown => mapWiring(item, change);
  if ('items' in entry) {
    const items = mapIfChanged(entry.items, map);
    return items === entry.items ? entry : wire({ ...entry, items });
  }
  if ('entries' in entry) {
    const entries = mapIfChanged(entry.entries, (pair) => mapIfChanged(pair, map) as typeof pair);
    return entries === entry.entries ? entry : wire({ ...entry, entries });
  }
  return change(entry);
}

/** As `map`, but gives the list itself if every item stays the same. */
export function mapIfChanged<T>(items: readonly T[], change: (item: T) => T): readonly T[] {
  const changed = items.map(change);
  return changed.every((item, index) => Object.is(item, items[index])) ? items : changed;
}

import { LRUCache } from 'lru-cache';
import { checkOptions, invalidArgument } from './options.js';
import type { CacheEntry, CacheStore } from './store.js';

/** The options of `memoryStore`. */
export interface MemoryStoreOptions {
  /** How many entries each cache holds before the least recently used goes. 10,000 by default. */
  readonly maxEntries?: number;
}

interface MemoryEntry extends CacheEntry {
  readonly expiresAt: number | undefined;
}

/** The default store. It keeps results as they are, uncopied, in this process's memory. */
export function memoryStore(options: MemoryStoreOptions = {}): CacheStore {
  checkOptions('memoryStore()', options, ['maxEntries']);
  const { maxEntries = 10_000 } = options;
  if (!Number.isSafeInteger(maxEntries) || maxEntries < 1) {
    throw invalidArgument(`'maxEntries' must be a whole number above zero, not '${maxEntries}'.`);
  }
  const caches = new Map<string, LRUCache<string, MemoryEntry>>();
  return {
    get(cache, key) {
      const entries = caches.get(cache);
      const entry = entries?.get(key);
      // By `Date`, which every fake clock moves. The library's own expiry keeps the real clock.
      if (entry?.expiresAt === undefined || Date.now() < entry.expiresAt) return entry;
      entries!.delete(key);
      return undefined;
    },
    set(cache, key, value, ttl) {
      let entries = caches.get(cache);
      // With `max` in place of `maxSize`, room for every entry would be reserved at once.
      if (!entries) caches.set(cache, (entries = new LRUCache({ maxSize: maxEntries })));
      const expiresAt = ttl === undefined ? undefined : Date.now() + ttl;
      entries.set(key, { value, expiresAt }, { size: 1 });
    },
    delete: (cache, key) => void caches.get(cache)?.delete(key),
    clear: (cache) => void caches.delete(cache),
  };
}

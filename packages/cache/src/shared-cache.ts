import type { GuardedStore } from './guarded-store.js';
import { Loads, type Load } from './loads.js';
import type { CacheEntry } from './store.js';
import { isThenable } from './thenable.js';

/** A call of a `@Cacheable` method. */
export interface Read {
  readonly cache: string;
  readonly key: string;
  readonly ttl: number | undefined;
  /**
   * Stands for the method of one bean. Two methods never share a load, even for one key: one may
   * call the other, and would then wait for itself.
   */
  readonly owner: object;
  proceed(): Promise<unknown>;
  shouldStore(result: unknown): boolean;
}

/** A put, or with no entry an eviction. With no key it concerns the whole cache. */
export interface Change {
  readonly cache: string;
  readonly key: string | undefined;
  readonly entry?: CacheEntry;
  readonly ttl?: number;
}

/** The caches as all callers outside transactions see them. */
export class SharedCache {
  readonly loads = new Loads();

  constructor(readonly store: GuardedStore) {}

  read(read: Read): Promise<unknown> {
    const { cache, key, owner } = read;
    const running = this.loads.find(cache, key, owner)?.result;
    if (running) return running;
    const found = this.store.get(cache, key);
    if (found && !isThenable(found)) return Promise.resolve(found.value);
    const load = this.loads.begin(cache, key, owner);
    return (load.result = this.#load(read, load, found));
  }

  change({ cache, key, entry, ttl }: Change): Promise<void> {
    this.loads.overtake(cache, key);
    const { store } = this;
    const written = entry ? store.put(cache, key!, entry.value, ttl) : store.evict(cache, key);
    // Again, since a read that began meanwhile may have found the old entry.
    return written.then(() => this.loads.overtake(cache, key));
  }

  async #load(
    read: Read,
    load: Load,
    found: PromiseLike<CacheEntry | undefined> | undefined,
  ): Promise<unknown> {
    try {
      const entry = found && (await found);
      if (entry) return entry.value;
      const begun = this.store.beginLoad(read.cache, read.key);
      const save = isThenable(begun) ? await begun : begun;
      const result = await read.proceed();
      if (read.shouldStore(result)) await save(result, read.ttl, () => this.loads.isCurrent(load));
      return result;
    } finally {
      this.loads.end(load);
    }
  }
}

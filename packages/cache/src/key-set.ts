/** Past this many keys of one cache, the set stands for the whole cache, and so stays bounded. */
const MAX_KEYS = 10_000;

/** Entries that are out of date. An absent key stands for every entry of the cache. */
export class KeySet {
  readonly #caches = new Map<string, Set<string> | 'all'>();

  get isEmpty(): boolean {
    return this.#caches.size === 0;
  }

  caches(): string[] {
    return [...this.#caches.keys()];
  }

  has(cache: string, key: string): boolean {
    const keys = this.#caches.get(cache);
    return keys === 'all' || keys?.has(key) === true;
  }

  add(cache: string, key: string | undefined): void {
    const keys = this.#caches.get(cache) ?? new Set();
    const isAll = keys === 'all' || key === undefined || keys.size >= MAX_KEYS;
    this.#caches.set(cache, isAll ? 'all' : keys.add(key));
  }

  /** Removes some entries of one cache, and gives them. The set must not be empty. */
  take(count: number): [cache: string, key: string | undefined][] {
    const [cache, keys] = this.#caches.entries().next().value!;
    const taken = keys === 'all' ? [undefined] : [...keys].slice(0, count);
    if (keys === 'all' || keys.size === taken.length) this.#caches.delete(cache);
    else for (const key of taken) keys.delete(key!);
    return taken.map((key) => [cache, key]);
  }
}

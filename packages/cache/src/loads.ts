/** A call that missed, from then until its result is stored or dropped. */
export interface Load {
  readonly cache: string;
  readonly key: string;
  /** Calls with the same owner share the result. */
  readonly owner: object;
  result?: Promise<unknown>;
}

/** The loads in flight. A put or an eviction overtakes them: none is then joined or stored. */
export class Loads {
  readonly #caches = new Map<string, Map<string, Set<Load>>>();

  find(cache: string, key: string, owner: object): Load | undefined {
    const keys = this.#caches.get(cache);
    const loads = keys?.size ? keys.get(key) : undefined;
    if (loads) for (const load of loads) if (load.owner === owner) return load;
    return undefined;
  }

  begin(cache: string, key: string, owner: object): Load {
    const load = { cache, key, owner };
    const keys = this.#caches.get(cache) ?? new Map<string, Set<Load>>();
    this.#caches.set(cache, keys.set(key, (keys.get(key) ?? new Set<Load>()).add(load)));
    return load;
  }

  /** False once the load has ended or has been overtaken. */
  isCurrent(load: Load): boolean {
    return this.#caches.get(load.cache)?.get(load.key)?.has(load) === true;
  }

  end(load: Load): void {
    const keys = this.#caches.get(load.cache);
    const loads = keys?.get(load.key);
    if (loads?.delete(load) && loads.size === 0) keys!.delete(load.key);
  }

  /** With no key, it overtakes every load of the cache. */
  overtake(cache: string, key: string | undefined): void {
    if (key === undefined) this.#caches.delete(cache);
    else this.#caches.get(cache)?.delete(key);
  }
}

/** A stored result. The wrapper tells a stored `undefined` from a miss. */
export interface CacheEntry {
  readonly value: unknown;
}

/**
 * Keeps the entries of all named caches. A method may answer at once or with a promise, and throws
 * or rejects if the store is out of reach. `ttl` is in milliseconds, and absent for no expiry.
 * To turn one value down, throw a `VernalError` with the code `VALUE_NOT_CACHEABLE`.
 */
export interface CacheStore {
  get(cache: string, key: string): CacheEntry | undefined | Promise<CacheEntry | undefined>;
  set(cache: string, key: string, value: unknown, ttl?: number): void | Promise<void>;
  delete(cache: string, key: string): void | Promise<void>;
  clear(cache: string): void | Promise<void>;
  /**
   * For a store that processes share. It is called before a load, and gives the function that takes
   * the place of `set` for the result. That function stores nothing if any process has set, deleted
   * or cleared the key in the meantime.
   */
  beginLoad?(cache: string, key: string): Promise<(value: unknown, ttl?: number) => Promise<void>>;
}

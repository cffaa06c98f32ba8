import { VernalError, type Logger } from '@vernal/core';
import { KeySet } from './key-set.js';
import type { CacheEntry, CacheStore } from './store.js';
import { isThenable } from './thenable.js';

/** Stores the result of a load, unless `isWanted` says no when its turn has come. */
export type Save = (
  value: unknown,
  ttl: number | undefined,
  isWanted: () => boolean,
) => Promise<void>;

const RETRY_INTERVAL = 1000;

/** A longer delay would make a timer fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Stands between the caches and a store that may be down or slow. No method fails. After a failure
 * every read is a miss, until the store has made up for the evictions that it missed.
 */
export class GuardedStore {
  readonly #store: CacheStore;
  readonly #timeout: number;
  readonly #logger: Logger;
  /** The writes in flight, by cache and key. Each waits for the one before it. */
  readonly #writes = new Map<string, Promise<void>>();
  /** The entries that may be out of date in the store. */
  readonly #missed = new KeySet();
  readonly #warnedOfValues = new Set<string>();
  #isDown = false;
  #isClosed = false;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #recovery: Promise<void> | undefined;

  constructor(store: CacheStore, timeout: number, logger: Logger) {
    this.#store = store;
    this.#timeout = Math.min(timeout, LONGEST_TIMER);
    this.#logger = logger;
  }

  /** Answers at once if the store does. */
  get(cache: string, key: string): CacheEntry | undefined | Promise<CacheEntry | undefined> {
    if (this.#isDown) return undefined;
    try {
      const entry = this.#store.get(cache, key);
      if (!isThenable(entry)) return entry;
      return this.#inTime(entry).catch((error: unknown) => void this.#fail(error));
    } catch (error) {
      return void this.#fail(error);
    }
  }

  /** Call it before a load. It answers at once unless processes share the store. */
  beginLoad(cache: string, key: string): Save | Promise<Save> {
    const saveWith =
      (write: (value: unknown, ttl?: number) => void | Promise<void>): Save =>
      (value, ttl, isWanted) =>
        this.#write(cache, key, () => (isWanted() ? write(value, ttl) : undefined), false);
    const store = this.#store;
    if (this.#isDown) return async () => {};
    if (!store.beginLoad) return saveWith((value, ttl) => store.set(cache, key, value, ttl));
    return this.#attempt(() => store.beginLoad!(cache, key)).then(saveWith, (error: unknown) => {
      this.#fail(error);
      return async () => {};
    });
  }

  put(cache: string, key: string, value: unknown, ttl: number | undefined): Promise<void> {
    return this.#write(cache, key, () => this.#store.set(cache, key, value, ttl), true);
  }

  /** With no key, it empties the cache. */
  async evict(cache: string, key: string | undefined): Promise<void> {
    if (key === undefined) {
      const prefix = writeId(cache, '');
      const earlier = [...this.#writes].filter(([id]) => id.startsWith(prefix));
      if (earlier.length > 0) await Promise.all(earlier.map(([, write]) => write));
    }
    await this.#write(cache, key, () => this.#remove(cache, key), true);
  }

  /** Gives the store a last chance to hear of the evictions that it missed. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retry);
    await Promise.all(this.#writes.values());
    if (this.#recovery || !this.#missed.isEmpty) await (this.#recovery ?? this.#recover());
    if (this.#missed.isEmpty) return;
    const caches = this.#missed.caches().map((name) => `'${name}'`);
    this.#logger.warn(
      `The cache store never heard of some evictions, so ${caches.join(', ')} may be out of date.`,
    );
  }

  #remove(cache: string, key: string | undefined): void | Promise<void> {
    return key === undefined ? this.#store.clear(cache) : this.#store.delete(cache, key);
  }

  /** `replaces` says that the entry in the store is out of date if this write is not made. */
  #write(
    cache: string,
    key: string | undefined,
    write: () => void | Promise<void>,
    replaces: boolean,
  ): Promise<void> {
    const run = async (): Promise<void> => {
      try {
        if (!this.#isDown) return await this.#attempt(() => this.#orEvict(cache, key, write));
      } catch (error) {
        this.#fail(error);
      }
      if (replaces) this.#missed.add(cache, key);
    };
    const id = writeId(cache, key ?? '');
    const done = (this.#writes.get(id)?.then(run) ?? run()).then(() => {
      if (this.#writes.get(id) === done) this.#writes.delete(id);
    });
    this.#writes.set(id, done);
    return done;
  }

  /** A store that turns a value down is in good order, but must not keep the value before it. */
  async #orEvict(cache: string, key: string | undefined, write: () => unknown): Promise<void> {
    try {
      await write();
    } catch (error) {
      if (!(error instanceof VernalError) || error.code !== 'VALUE_NOT_CACHEABLE') throw error;
      if (!this.#warnedOfValues.has(cache)) {
        this.#warnedOfValues.add(cache);
        this.#logger.warn(`A result is not kept in the cache '${cache}'. ${error.message}`);
      }
      await this.#remove(cache, key);
    }
  }

  async #attempt<T>(step: () => T | PromiseLike<T>): Promise<T> {
    const result = step();
    return isThenable(result) ? this.#inTime(result) : result;
  }

  #inTime<T>(work: PromiseLike<T>): Promise<T> {
    let timer: ReturnType<typeof setTimeout>;
    return new Promise<T>((resolve, reject) => {
      timer = setTimeout(() => reject(`no answer within ${this.#timeout} ms`), this.#timeout);
      work.then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }

  #fail(error: unknown): void {
    if (this.#isDown) return;
    this.#isDown = true;
    const { message, code } = Object(error) as { message?: string; code?: string };
    this.#logger.warn(
      `The cache store failed (${message || code || String(error)}). ` +
        'Cached methods run without it until it answers again.',
    );
    this.#retryLater();
  }

  #retryLater(): void {
    if (this.#isClosed) return;
    this.#retry = setTimeout(() => (this.#recovery = this.#recover()), RETRY_INTERVAL);
    // Outside Node a timer is a number.
    this.#retry.unref?.();
  }

  async #recover(): Promise<void> {
    try {
      await this.#attempt(() => this.#store.get('vernal', 'probe'));
      while (!this.#missed.isEmpty) await this.#makeUp(this.#missed.take(100));
      this.#isDown = false;
      this.#logger.debug?.('The cache store answers again.');
    } catch {
      this.#retryLater();
    }
    this.#recovery = undefined;
  }

  async #makeUp(evictions: [cache: string, key: string | undefined][]): Promise<void> {
    try {
      await this.#attempt(() => Promise.all(evictions.map(async (it) => this.#remove(...it))));
    } catch (error) {
      for (const eviction of evictions) this.#missed.add(...eviction);
      throw error;
    }
  }
}

function writeId(cache: string, key: string): string {
  return `${cache.length}:${cache}${key}`;
}

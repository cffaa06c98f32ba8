import { VernalError } from '@vernal/core';
import { invalidArgument } from '../options.js';
import type { CacheStore } from '../store.js';
import { decode, encode } from './values.js';

/** What the store needs of a `Keyv`. */
export interface KeyvLike {
  getMany(keys: string[]): Promise<unknown[]>;
  set(key: string, value: string, ttl?: number): Promise<boolean>;
  delete(key: string): Promise<boolean>;
  on(event: 'error', listener: (error: unknown) => void): unknown;
}

/** How long the mark of a change lasts. A load that takes longer cannot tell, and is not stored. */
const MARK_TTL = 10 * 60_000;

/** Keyv's way to say that a key does not expire, whatever its own default is. */
const FOR_GOOD = 0;

/**
 * A store on a `Keyv`, which replicas can share through Redis. Results are copied, and a `Date`,
 * `Map`, `Set`, `bigint` or `Buffer` comes back as one. The `Keyv` is yours to disconnect.
 */
export function keyvStore(keyv: KeyvLike): CacheStore {
  if (
    !(['getMany', 'set', 'delete', 'on'] as const).every((it) => typeof keyv?.[it] === 'function')
  ) {
    throw invalidArgument("keyvStore() takes a Keyv of the package 'keyv', version 5.");
  }
  return new KeyvStore(keyv);
}

/**
 * Keyv can neither compare and set nor delete by prefix, so there are three kinds of key:
 *
 * - `cache/generation` holds a random word. An entry counts only if it was written under the
 *   current word, so a new word empties the cache in one step.
 * - `cache/entry/key` holds the generation and the result.
 * - `cache/change/key` gets a random word with each put and eviction, for loads to notice.
 */
class KeyvStore implements CacheStore {
  readonly #keyv: KeyvLike;
  readonly #newGenerations = new Map<string, Promise<string>>();
  #lastFailure: { readonly error: unknown } | undefined;

  constructor(keyv: KeyvLike) {
    this.#keyv = keyv;
    keyv.on('error', (error) => (this.#lastFailure = { error }));
  }

  async get(cache: string, key: string): Promise<{ value: unknown } | undefined> {
    const [generation, entry] = await this.#read(generationKey(cache), entryKey(cache, key));
    if (!generation || !entry?.startsWith(`${generation} `)) return undefined;
    return decode(entry.slice(generation.length + 1));
  }

  async set(cache: string, key: string, value: unknown, ttl = FOR_GOOD): Promise<void> {
    const text = encode(value);
    const [[generation]] = await Promise.all([
      this.#read(generationKey(cache)),
      this.#markChange(cache, key),
    ]);
    const entry = `${generation ?? (await this.#firstGeneration(cache))} ${text}`;
    await this.#write(entryKey(cache, key), entry, ttl);
  }

  async delete(cache: string, key: string): Promise<void> {
    // In this order, a load either sees the mark after its write, or has its entry deleted here.
    await this.#markChange(cache, key);
    await this.#checked(() => this.#keyv.delete(entryKey(cache, key)));
  }

  async clear(cache: string): Promise<void> {
    await this.#newGeneration(cache);
  }

  async beginLoad(
    cache: string,
    key: string,
  ): Promise<(value: unknown, ttl?: number) => Promise<void>> {
    const beganAt = Date.now();
    const [known, mark] = await this.#read(generationKey(cache), changeKey(cache, key));
    const generation = known ?? (await this.#firstGeneration(cache));
    const isOvertaken = async (): Promise<boolean> => {
      const [generationNow, markNow] = await this.#read(
        generationKey(cache),
        changeKey(cache, key),
      );
      return generationNow !== generation || markNow !== mark || Date.now() - beganAt >= MARK_TTL;
    };
    return async (value, ttl = FOR_GOOD) => {
      const entry = `${generation} ${encode(value)}`;
      if (await isOvertaken()) return;
      await this.#write(entryKey(cache, key), entry, ttl);
      // A change can come between the look and the write.
      if (await isOvertaken()) await this.#checked(() => this.#keyv.delete(entryKey(cache, key)));
    };
  }

  #markChange(cache: string, key: string): Promise<void> {
    return this.#write(changeKey(cache, key), randomWord(), MARK_TTL);
  }

  /** Concurrent first writes agree on one generation, or each would undo the others. */
  #firstGeneration(cache: string): Promise<string> {
    let made = this.#newGenerations.get(cache);
    if (!made) {
      made = this.#newGeneration(cache).finally(() => this.#newGenerations.delete(cache));
      this.#newGenerations.set(cache, made);
    }
    return made;
  }

  async #newGeneration(cache: string): Promise<string> {
    const generation = randomWord();
    await this.#write(generationKey(cache), generation, FOR_GOOD);
    return generation;
  }

  async #read(...keys: string[]): Promise<(string | undefined)[]> {
    const values = await this.#checked(() => this.#keyv.getMany(keys));
    return values.map((value) => (typeof value === 'string' ? value : undefined));
  }

  async #write(key: string, value: string, ttl: number): Promise<void> {
    const isWritten = await this.#checked(() => this.#keyv.set(key, value, ttl));
    if (!isWritten) throw new VernalError('CACHE_STORE_FAILED', 'Keyv did not write an entry');
  }

  /** By default Keyv and its adapters resolve after a failure, and only emit the error. */
  async #checked<T>(step: () => Promise<T>): Promise<T> {
    const before = this.#lastFailure;
    const result = await step();
    if (this.#lastFailure !== before) throw this.#lastFailure!.error;
    return result;
  }
}

const generationKey = (cache: string): string => `${encodeURIComponent(cache)}/generation`;
const entryKey = (cache: string, key: string): string =>
  `${encodeURIComponent(cache)}/entry/${wellFormed(key)}`;
const changeKey = (cache: string, key: string): string =>
  `${encodeURIComponent(cache)}/change/${wellFormed(key)}`;
const randomWord = (): string => crypto.randomUUID();

/** Half a surrogate pair has no form in UTF-8, so a server would take all halves for one. */
function wellFormed(key: string): string {
  return key.replace(/[%\p{Cs}]/gu, (char) => `%${char.charCodeAt(0).toString(16)}`);
}

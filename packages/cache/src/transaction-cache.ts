import { KeySet } from './key-set.js';
import { Loads } from './loads.js';
import type { Change, Read, SharedCache } from './shared-cache.js';

type Outcome = 'committed' | 'rolledBack' | 'unknown';

/** The bean `transactionSynchronizationRegistry`, which `@vernal/tx` registers. */
export interface TransactionRegistry {
  getTransactionKey(): object | undefined;
  getTransactionIsolation?(): string | undefined;
  registerSynchronization(synchronization: {
    savepointRollback?(): void;
    afterCommit?(): unknown;
    afterCompletion?(outcome: Outcome): unknown;
  }): void;
}

/**
 * The caches as one transaction sees them. It reads the shared entries that it has not changed,
 * and what it loads or changes reaches the others only when it has committed.
 */
export class TransactionCache {
  readonly #shared: SharedCache;
  readonly #registry: TransactionRegistry;
  /**
   * Under a stricter isolation a load may read a snapshot from before an eviction, and under a
   * looser one another transaction's uncommitted rows. Neither is fit for others.
   */
  readonly #sharesLoads: boolean;
  readonly #changed = new KeySet();
  /** The transaction's own loads, which stay here when they are done, to serve its later calls. */
  readonly #loads = new Loads();

  constructor(shared: SharedCache, registry: TransactionRegistry) {
    this.#shared = shared;
    this.#registry = registry;
    const isolation = registry.getTransactionIsolation?.();
    this.#sharesLoads = isolation === undefined || isolation === 'READ_COMMITTED';
  }

  /** It joins no outside load, which might be waiting for this transaction's locks or connection. */
  async read(read: Read): Promise<unknown> {
    const { cache, key, owner } = read;
    if (!this.#changed.has(cache, key) && !this.#loads.find(cache, key, owner)) {
      const entry = await this.#shared.store.get(cache, key);
      if (entry && !this.#changed.has(cache, key)) return entry.value;
    }
    return this.#loads.find(cache, key, owner)?.result ?? this.#load(read);
  }

  change(change: Change): void {
    const { cache, key } = change;
    this.#changed.add(cache, key);
    this.#loads.overtake(cache, key);
    this.#whenEnded((outcome) => {
      if (outcome === 'rolledBack') return undefined;
      // If nobody knows whether the commit went through, neither value can be trusted.
      return this.#shared.change(outcome === 'committed' ? change : { cache, key });
    });
  }

  #load(read: Read): Promise<unknown> {
    const { cache, key, ttl } = read;
    const { store, loads: sharedLoads } = this.#shared;
    // Work that nobody awaited can outlive its transaction.
    if (this.#registry.getTransactionKey() === undefined) return read.proceed();
    const own = this.#loads.begin(cache, key, read.owner);
    // Under an owner of its own, so that outside changes overtake it and no outside call joins it.
    const watched = sharedLoads.begin(cache, key, own);
    let publish: (() => Promise<void>) | undefined;

    const drop = (): void => {
      this.#loads.end(own);
      sharedLoads.end(watched);
    };
    this.#whenEnded(async (outcome) => {
      if (outcome === 'committed' && this.#loads.isCurrent(own)) await publish?.();
      drop();
    }, drop);
    const load = async (): Promise<unknown> => {
      try {
        const save = this.#sharesLoads ? await store.beginLoad(cache, key) : async () => {};
        const result = await read.proceed();
        const isWanted = (): boolean => sharedLoads.isCurrent(watched);
        if (read.shouldStore(result)) publish = () => save(result, ttl, isWanted);
        return result;
      } finally {
        if (!publish) drop();
      }
    };
    return (own.result = load());
  }

  /**
   * Each step has a synchronization of its own, so that a savepoint undoes only what was done under
   * it. `afterCommit` comes sooner, but is left out if an earlier one throws.
   */
  #whenEnded(
    step: (outcome: Outcome) => Promise<void> | undefined,
    savepointRollback?: () => void,
  ): void {
    let isDone = false;
    const once = (outcome: Outcome): unknown => {
      if (isDone) return undefined;
      isDone = true;
      return step(outcome);
    };
    this.#registry.registerSynchronization({
      savepointRollback,
      afterCommit: () => once('committed'),
      afterCompletion: once,
    });
  }
}

import type { Key } from '@vernal/core';
import type { BeanRecord } from '../record.js';
import { isFactoryClass, keysOfAll } from './prediction.js';

/**
 * The beans of unknown type, for a run of searches in which nothing is made. A `FactoryBean` that
 * declares no product can then be found only by its own class, so other searches need not ask it.
 */
export class UnmadeFactories {
  readonly #byKey = new Map<Key, BeanRecord[]>();
  /** Those that have not been found to be such a factory. A search may yet load one's class. */
  readonly #others: Set<BeanRecord>;

  constructor(opaque: Iterable<BeanRecord>) {
    this.#others = new Set(opaque);
  }

  /** Those that a search for the key has to ask. */
  toAsk(key: Key): BeanRecord[] {
    for (const record of this.#others) {
      if (!isMute(record)) continue;
      this.#others.delete(record);
      for (const own of keysOfAll([record.plan!.class!])) {
        if (!this.#byKey.get(own)?.push(record)) this.#byKey.set(own, [record]);
      }
    }
    return [...this.#others, ...(this.#byKey.get(key) ?? [])];
  }
}

function isMute({ container, plan, visibleInstance }: BeanRecord): boolean {
  if (!plan || visibleInstance !== undefined || container.processors.predicting.length > 0)
    return false;
  const { factory, factoryMethod, provides, decoratedDefinition } = plan.definition;
  return (
    !(factory ?? factoryMethod ?? provides ?? decoratedDefinition) && isFactoryClass(plan.class)
  );
}

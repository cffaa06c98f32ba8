import type { Container } from '../../container.js';
import type { BeanRecord } from '../../registry/record.js';

/** Each open scope has an array this long at most, so the beans after these go in a map. */
const MOST_SLOTS = 64;

/** One scope's beans. A scope is short-lived and small, and an array is far cheaper than a `Map`. */
export class ScopeStore {
  readonly #container: Container;
  #slots: unknown[];
  #others: Map<BeanRecord, unknown> | undefined = undefined;

  constructor(container: Container) {
    this.#container = container;
    this.#slots = new Array<unknown>(container.scopeSlots);
  }

  get(record: BeanRecord): unknown {
    const { slot } = record.extras;
    return slot >= 0 && record.container === this.#container
      ? this.#slots[slot]
      : this.#others?.get(record);
  }

  /** `undefined` removes the bean. */
  set(record: BeanRecord, bean: unknown): void {
    const { container } = record;
    // Whichever scope first holds the bean gives it its slot, so none has it in the map by then.
    if (record.extras.slot === NO_SLOT_YET)
      record.ownExtras.slot =
        container.scopeSlots < MOST_SLOTS ? container.takeScopeSlot() : NO_SLOT;
    if (record.extras.slot >= 0 && container === this.#container)
      this.#slots[record.extras.slot] = bean;
    else (this.#others ??= new Map()).set(record, bean);
  }

  values(): unknown[] {
    return [...this.#slots, ...(this.#others?.values() ?? [])];
  }

  clear(): void {
    this.#slots = [];
    this.#others = undefined;
  }
}

const NO_SLOT_YET = -1;
const NO_SLOT = -2;

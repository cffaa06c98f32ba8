import type { BeanRecord } from '../registry/record.js';
import { definitionOf } from './choice.js';

/**
 * Many beans under one key, sorted by what makes one of them stand out. Without it, each injection
 * of that key would look at all of them to find the primary one, or the one with a qualifier.
 */
export class Crowd {
  /** Under `undefined`, the primary ones. */
  readonly #marked = new Map<string | undefined, Set<BeanRecord>>();
  #size = 0;

  /** `members` may grow, and is read again from where it ended. */
  constructor(
    readonly members: readonly BeanRecord[],
    readonly revision: number,
  ) {}

  /** Those that have the qualifier or, with none given, that are primary. */
  standingOut(qualifier: string | undefined): BeanRecord[] {
    while (this.#size < this.members.length) this.#add(this.members[this.#size++]!);
    return [...(this.#marked.get(qualifier) ?? [])];
  }

  #add(record: BeanRecord): void {
    const { primary, qualifiers = [] } = definitionOf(record);
    if (primary) this.#mark(undefined, record);
    for (const own of qualifiers) {
      const word = typeof own === 'string' ? own : own.value;
      if (typeof word === 'string') this.#mark(word, record);
    }
  }

  #mark(word: string | undefined, record: BeanRecord): void {
    this.#marked.set(word, (this.#marked.get(word) ?? new Set()).add(record));
  }
}

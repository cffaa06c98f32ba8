import type { Qualifier } from '../definition/bean-definition.js';
import type { BeanRecord, Match } from '../registry/record.js';
import { definitionOf } from './choice.js';

/** What a choice among very many beans goes by. */
export interface Choice {
  readonly qualifier?: Qualifier;
  /** The parameter or property, whose name may pick a bean. */
  readonly name?: string;
  /** Whether the chooser would take the bean. Without it, all that have the qualifier are wanted. */
  readonly admits?: (match: Match) => boolean;
}

/**
 * Beans by what makes one of them win. The first two of each list decide a choice as all would:
 * one wins, and a second makes a tie.
 */
class Ranking {
  readonly #primary: BeanRecord[] = [];
  readonly #regular: BeanRecord[] = [];
  readonly #fallback: BeanRecord[] = [];
  readonly #byPriority: BeanRecord[] = [];
  #isSorted = true;
  size = 0;

  add(record: BeanRecord): void {
    const { primary, fallback, priority, autowireCandidate } = definitionOf(record);
    this.size++;
    if (primary) this.#primary.push(record);
    if (autowireCandidate === false) return;
    (fallback ? this.#fallback : this.#regular).push(record);
    if (priority === undefined) return;
    this.#byPriority.push(record);
    this.#isSorted = false;
  }

  get lists(): (readonly BeanRecord[])[] {
    if (!this.#isSorted)
      this.#byPriority.sort((a, b) => definitionOf(a).priority! - definitionOf(b).priority!);
    this.#isSorted = true;
    return [this.#primary, this.#regular, this.#fallback, this.#byPriority];
  }
}

/** Many beans under one key. Without it, each injection of that key would look at all of them. */
export class Crowd {
  readonly #all = new Ranking();
  /** Under each value that a qualifier could ask of them. */
  readonly #qualified = new Map<unknown, Ranking>();

  /** `members` may grow, and is read again from where it ended. */
  constructor(
    readonly members: readonly BeanRecord[],
    readonly revision: number,
  ) {}

  /** Lists, best first, that hold every member with the qualifier, and perhaps others. */
  ranked(qualifier: Qualifier | undefined): (readonly BeanRecord[])[] {
    while (this.#all.size < this.members.length) this.#add(this.members[this.#all.size]!);
    let smallest = this.#all;
    for (const value of qualifier === undefined ? [] : valuesOf(qualifier)) {
      const ranking = this.#qualified.get(value);
      if (!ranking) return [];
      if (ranking.size < smallest.size) smallest = ranking;
    }
    return smallest.lists;
  }

  #add(record: BeanRecord): void {
    const { qualifiers = [], attributes = {} } = definitionOf(record);
    this.#all.add(record);
    for (const value of new Set([...qualifiers, attributes].flatMap(valuesOf))) {
      if (!this.#qualified.has(value)) this.#qualified.set(value, new Ranking());
      this.#qualified.get(value)!.add(record);
    }
  }
}

function valuesOf(qualifier: string | object): unknown[] {
  if (typeof qualifier === 'string') return [qualifier];
  return Object.values(qualifier).filter((value) => value !== undefined);
}

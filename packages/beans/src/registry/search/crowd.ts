import type { Qualifier } from '../../model/bean-definition.js';
import type { BeanRecord, Match } from '../record.js';
import { definitionOf } from './choice.js';

/** What a choice among very many beans goes by. */
export interface Choice {
  readonly qualifier?: Qualifier;
  /** The parameter or property, whose name may pick a bean. */
  readonly name?: string;
  /** Only the primary beans matter, whether or not they may be injected. */
  readonly seeksPrimary?: boolean;
  /** Whether the chooser would take the bean. Without it, all that have the qualifier are wanted. */
  readonly admits?: (match: Match) => boolean;
}

/**
 * Many beans under one key, listed by what makes one of them win. The first two of each list decide
 * a choice as all would: one wins, and a second makes a tie.
 */
export class Crowd {
  readonly #allPrimary: BeanRecord[] = [];
  readonly #primary: BeanRecord[] = [];
  readonly #regular: BeanRecord[] = [];
  readonly #fallback: BeanRecord[] = [];
  readonly #byPriority: BeanRecord[] = [];
  #ranked = 0;

  /** By each part of a qualifier, and then by its value. */
  readonly #groups = new Map<string, Map<unknown, Crowd>>();
  #grouped = 0;

  /** `members` may grow, and is read again from where it ended. */
  constructor(readonly members: BeanRecord[]) {}

  /** Lists, best first, that hold every member that the choice could fall on, and perhaps others. */
  listsFor({ qualifier = {}, seeksPrimary }: Choice): (readonly BeanRecord[])[] {
    const group = partsOf(qualifier).reduce<Crowd | undefined>(
      (crowd, [part, value]) => crowd && crowd.#having(part, value),
      this,
    );
    if (!group) return [];
    group.#rank();
    if (seeksPrimary) return [group.#allPrimary];
    return [group.#primary, group.#regular, group.#fallback, group.#byPriority];
  }

  #having(part: string, value: unknown): Crowd | undefined {
    while (this.#grouped < this.members.length) this.#group(this.members[this.#grouped++]!);
    return this.#groups.get(part)?.get(value);
  }

  #group(record: BeanRecord): void {
    const { qualifiers = [], attributes = {} } = definitionOf(record);
    for (const [part, value] of [...qualifiers, attributes].flatMap(partsOf)) {
      const groups = this.#groups.get(part) ?? new Map<unknown, Crowd>();
      const group = groups.get(value) ?? new Crowd([]);
      this.#groups.set(part, groups.set(value, group));
      if (group.members.at(-1) !== record) group.members.push(record);
    }
  }

  #rank(): void {
    const { length } = this.#byPriority;
    while (this.#ranked < this.members.length) {
      const record = this.members[this.#ranked++]!;
      const { primary, fallback, priority, autowireCandidate } = definitionOf(record);
      if (primary) this.#allPrimary.push(record);
      if (autowireCandidate === false) continue;
      if (primary) this.#primary.push(record);
      (fallback ? this.#fallback : this.#regular).push(record);
      if (priority !== undefined) this.#byPriority.push(record);
    }
    if (this.#byPriority.length > length)
      this.#byPriority.sort((a, b) => definitionOf(a).priority! - definitionOf(b).priority!);
  }
}

/** A word is a qualifier with the one part `value`. */
function partsOf(qualifier: string | object): [part: string, value: unknown][] {
  if (typeof qualifier === 'string') return [['value', qualifier]];
  return Object.entries(qualifier).filter(([, value]) => value !== undefined);
}

import { isPlainObject } from '../../support/objects.js';
import type { Setting } from '../tree/branch.js';
import { entriesAt } from '../tree/entries.js';
import type { Place } from '../tree/place.js';
import { ANYTHING, fits, ONE_VALUE, type Shape } from '../tree/shape.js';
import { stepsOf, wordsOf } from '../tree/steps.js';

/** What validators read of any object, to tell its type or to word a message. */
const INCIDENTAL = /^(?:then|catch|constructor|length|size|toJSON)$/;

/** What an entry's value is taken for, in the order in which these are tried. */
const GUESSES = {
  section: { types: ['object'] },
  listOrValue: { types: ['array', 'string'] },
  value: ONE_VALUE,
} satisfies Record<string, Shape>;

/** What a section needs of the slots that it holds. */
export interface Member {
  readonly place: Place;
  readonly section: Section<Member> | undefined;
}

/**
 * A place, read as an object. Its fields are the names that the validator describes or reads. Its
 * entries, as a record has them, are made of the settings that no field takes.
 */
export class Section<Slot extends Member> {
  readonly fields = new Map<string, Slot>();
  /** Whether the validator has read a field that is set, or has listed the keys. */
  wasOpened = false;
  wasListed = false;
  #entries: Map<string, Slot> | undefined;
  /** The entries before the last change, whose slots are kept where they are still the same. */
  #earlier: ReadonlyMap<string, Slot> | undefined;
  /** For an undescribed record: the fields that its values have been asked for. */
  #learned: Shape = ANYTHING;
  readonly #guesses = new Map<Setting, Shape>();

  constructor(
    readonly place: Place,
    readonly shape: Shape,
    readonly slotFor: (name: string, place: Place, shape: Shape, isEntry: boolean) => Slot,
  ) {
    for (const name of shape.fields?.keys() ?? []) this.field(name);
  }

  /** Whether the validator is to be given the entries as well as the fields. */
  get takesEntries(): boolean {
    if (this.shape.isExact) return this.shape.rest !== undefined;
    return this.wasListed || !this.wasOpened;
  }

  /** The names of the fields that the validator has a real use for. */
  get fieldNames(): string[] {
    return [...this.fields.keys()].filter((it) => this.shape.isExact || !INCIDENTAL.test(it));
  }

  get entries(): ReadonlyMap<string, Slot> {
    return (this.#entries ??= this.#divide());
  }

  members(): [string, Slot][] {
    return [...this.fields, ...(this.takesEntries ? this.entries : [])];
  }

  /** The entry of this name if there is one, or else the field. */
  member(name: string): Slot {
    return (this.#entries ?? this.#earlier)?.get(name) ?? this.field(name);
  }

  field(name: string): Slot {
    let slot = this.fields.get(name);
    if (!slot) {
      const place = this.place.at(stepsOf(name));
      slot = this.slotFor(name, place, this.shape.fields?.get(name) ?? ANYTHING, false);
      this.fields.set(name, slot);
      if (place.branches.length > 0) this.#forgetEntries();
    }
    return slot;
  }

  /** An object that shows, by what the validator reads of it, which fields there are. */
  probe(valueOf: (slot: Slot) => unknown): object {
    const read = (name: string | symbol): unknown => {
      if (typeof name !== 'string' || name === '__proto__') return undefined;
      const slot = this.member(name);
      this.wasOpened ||= slot.place.branches.length > 0;
      return valueOf(slot);
    };
    const open = { writable: true, enumerable: true, configurable: true };
    const handler: ProxyHandler<object> = {
      has: (_, name) => read(name) !== undefined,
      get(target, name) {
        const value = read(name);
        return value === undefined ? Reflect.get(target, name) : value;
      },
      getOwnPropertyDescriptor(_, name) {
        const value = read(name);
        return value === undefined ? undefined : { ...open, value };
      },
      ownKeys: () => {
        this.wasOpened = this.wasListed = true;
        return [...new Set(this.members().map(([name]) => name))];
      },
    };
    return new Proxy({}, handler);
  }

  /** Takes in what a probe has shown, and says whether the entries are others now. */
  learn(output: unknown): boolean {
    return this.#learnFromEntries() || (this.wasListed && this.#learnFromOutput(output));
  }

  /** A copy of the input hides what is read of it, but a field's default shows in the output. */
  #learnFromOutput(output: unknown): boolean {
    const { entries, fields } = this;
    if (!isPlainObject(output) || [...entries.keys()].every((it) => Object.hasOwn(output, it))) {
      return false;
    }
    const missed = Object.keys(output).filter((name) => {
      if (entries.has(name) || fields.has(name)) return false;
      const { leaf, isList, isSection } = this.place.at(stepsOf(name));
      // A section of one word needs no other spelling. It is what a transform made of dotted keys.
      return leaf || isList || (isSection && wordsOf(name).includes('_'));
    });
    for (const name of missed) this.field(name);
    return missed.length > 0;
  }

  #learnFromEntries(): boolean {
    const before = this.#entries ?? this.#earlier;
    if (!before || this.#rest.types || !this.takesEntries) return false;
    const names = new Set([...before.values()].flatMap((it) => it.section?.fieldNames ?? []));
    const known = this.#learned.fields ?? new Map<string, Shape>();
    if ([...names].some((name) => !known.has(name))) {
      const fields = new Map([...known, ...Array.from(names, (it) => [it, ANYTHING] as const)]);
      this.#learned = { types: ['object'], fields };
      this.#forgetEntries();
    }
    return [...this.entries].some(([name, slot]) => before.get(name) !== slot);
  }

  /** Has the keys of a refused entry end elsewhere, unless that was tried. */
  guessAgain(entry: Slot, guess: keyof typeof GUESSES): boolean {
    if (this.#rest.types) return false;
    const order: (Shape | undefined)[] = Object.values(GUESSES);
    const isUntried = (it: Setting): boolean =>
      order.indexOf(this.#guesses.get(it)) < order.indexOf(GUESSES[guess]);
    const settings = entry.place.settings.filter(isUntried);
    for (const setting of settings) this.#guesses.set(setting, GUESSES[guess]);
    if (settings.length > 0) this.#forgetEntries();
    return settings.length > 0;
  }

  get #rest(): Shape {
    return this.shape.rest ?? ANYTHING;
  }

  #guessFor(setting: Setting): Shape {
    const [guess, learned] = [this.#guesses.get(setting), this.#learned];
    const hasField = (): boolean => setting.steps.some((_, at) => fits(learned, setting, at));
    return !guess || (guess === GUESSES.section && learned.fields && hasField()) ? learned : guess;
  }

  #forgetEntries(): void {
    this.#earlier = this.#entries ?? this.#earlier;
    this.#entries = undefined;
  }

  #divide(): Map<string, Slot> {
    const taken = new Set([...this.fields.values()].flatMap(({ place }) => place.settings));
    const place = taken.size > 0 ? this.place.only((it) => !taken.has(it)) : this.place;
    const rest = this.#rest;
    const shapeOf = (it: Setting): Shape => (rest.types ? rest : this.#guessFor(it));
    const entries = new Map<string, Slot>();
    for (const [name, entry] of entriesAt(place, shapeOf)) {
      // A validator that copied this key by assignment would change its output's prototype.
      if (name === '__proto__') continue;
      const earlier = this.#earlier?.get(name);
      const isSame = earlier && areSame(earlier.place.settings, entry.settings);
      entries.set(name, isSame ? earlier : this.slotFor(name, entry, rest, true));
    }
    return entries;
  }
}

function areSame(a: readonly Setting[], b: readonly Setting[]): boolean {
  return a.length === b.length && a.every((setting, at) => setting === b[at]);
}

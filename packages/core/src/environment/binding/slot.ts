import type { Setting } from '../tree/branch.js';
import { itemsAt, type Place } from '../tree/place.js';
import { ANYTHING, type Shape } from '../tree/shape.js';
import { isNumber } from '../tree/steps.js';
import {
  ABSENT,
  narrowed,
  NULL,
  OBJECT,
  readingsAt,
  readingsOf,
  typeOf,
  type Reading,
} from './readings.js';
import { Section } from './section.js';

/** What all the slots of one binding share. */
export interface Reader {
  read(setting: Setting, key: string): unknown;
  /** Runs what may fail while the validator is on the stack, and keeps the failure from it. */
  guard<T>(action: () => T): T | undefined;
  onProbe(): void;
}

/** Where a slot stands, and what is known of it. */
export interface Position {
  readonly key: string;
  readonly place: Place;
  readonly shape: Shape;
  /** The record that it is an entry of. */
  readonly record?: Section<Slot> | undefined;
  /** Its value, if that is a part of the place's own: one of `a,b`. */
  readonly part?: readonly [unknown];
  readonly isRequired?: boolean | undefined;
  /** How many objects with nothing set it stands in. */
  readonly emptyDepth?: number;
}

/** A slot that is on another reading, to see whether that reaches the validator's output. */
export interface Retrial {
  readonly slot: Slot;
  readonly path: readonly (string | number)[];
  undo(): void;
}

const NAMED_TYPE = /^(?:string|number|boolean|bigint|date|array|object)$/;
/** Stops a recursive schema from being given empty objects without end. */
const DEEPEST_EMPTY_OBJECT = 5;

/**
 * One place in the bound object. Where the schema describes itself, a slot mostly has one reading.
 * Elsewhere it has several, and moves to the next when the validator rejects one.
 */
export class Slot {
  readonly key: string;
  readonly place: Place;
  readonly #position: Position;
  readonly #reader: Reader;
  #readings: Reading[] | undefined;
  #index = 0;
  /** The first reading that had the right type, and so gives the most telling error. */
  #closest: number | undefined;
  #isSettled = false;
  #wasTakenForObject = false;
  #section: Section<Slot> | undefined;
  #items: readonly Slot[] | undefined;

  constructor(position: Position, reader: Reader) {
    ({ key: this.key, place: this.place } = position);
    this.#position = position;
    this.#reader = reader;
  }

  /** Its members, if it has been read as an object and still is. */
  get section(): Section<Slot> | undefined {
    return this.#readings?.[this.#index] === OBJECT ? this.#asSection() : undefined;
  }

  /** The type of its reading, unless the validator has never asked for its value. */
  get type(): string | undefined {
    return this.#readings?.[this.#index]!.type;
  }

  /** With `probing`, an object that is not described is a proxy, which learns from what is read. */
  value(probing: boolean): unknown {
    const reading = this.#reading;
    if (reading.type === 'array') {
      const list =
        'value' in reading ? reading.value : this.#asItems().map((it) => it.value(probing));
      return probing && this.#hidesKeys ? this.#probeList(list as unknown[]) : list;
    }
    if ('value' in reading) return reading.value;
    if (reading === ABSENT) return undefined;
    const section = this.#asSection();
    if (probing && !this.#position.shape.isExact) {
      this.#reader.onProbe();
      return section.probe((slot) => slot.value(true));
    }
    const entries = section.members().map(([name, slot]) => [name, slot.value(probing)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  /** The slots one step down, in the reading that the validator has been given. */
  children(): [string | number, Slot][] {
    const reading = this.#readings?.[this.#index];
    if (reading?.type === 'array' && !('value' in reading)) return [...this.#asItems().entries()];
    return this.section?.members() ?? [];
  }

  /** The slot one step down, if the present reading has one. */
  find(step: string): Slot | undefined {
    const reading = this.#reading;
    if (reading.type === 'array' && !('value' in reading)) return this.#asItems()[Number(step)];
    return this.section?.member(step);
  }

  /** Moves on from a rejected reading, to one of a type in `expected` if that names types. */
  reject(expected: readonly string[]): boolean {
    const { type } = this.#reading;
    const { record, shape } = this.#position;
    if (type === 'object' && (shape.isExact ? this.#wasGivenKeys : this.section?.wasOpened)) {
      return false;
    }
    const isWrongType = expected.every((it) => NAMED_TYPE.test(it));
    if (expected.includes('array') && !shape.isExact) this.#reader.guard(() => itemsAt(this.place));
    if (type === 'object' && record?.guessAgain(this, 'listOrValue')) return true;
    const isNoList = type === 'object' && !expected.includes('array');
    if (isNoList && record?.guessAgain(this, 'value')) return true;
    if (this.#isSettled) {
      if (this.#closest !== undefined || !record) return false;
      return record.guessAgain(this, this.place.isList ? 'value' : 'section');
    }
    if (!isWrongType) this.#closest ??= this.#index;
    const next = this.#readings!.findIndex(
      ({ type }, index) =>
        index > this.#index && (!isWrongType || !NAMED_TYPE.test(type) || expected.includes(type)),
    );
    const from = this.#index;
    this.#isSettled = next === -1;
    this.#index = this.#isSettled ? (this.#closest ?? 0) : next;
    return this.#index !== from || this.reject(expected);
  }

  /** Takes in what a probe has shown, and says whether the validator is to be given other keys. */
  learn(output: unknown): boolean {
    if (this.#wasTakenForObject && this.#hidesKeys) return this.reject(['object']);
    const { section } = this;
    let isChanged = section?.learn(output) ?? false;
    for (const [step, slot] of this.#probedChildren()) {
      if (slot.learn(Object(output)[step])) isChanged = true;
    }
    return isChanged;
  }

  /**
   * Moves to the readings that the validator may prefer although it has accepted these. A fallback
   * shows only as an output of another type; `null` may be allowed; and an empty object may have
   * been offered to a branch of a union that did not hold.
   */
  retry(output: unknown, path: Retrial['path'] = []): Retrial[] {
    const [readings, from] = [this.#readings, this.#index];
    const to = readings ? this.#preferred(readings, output) : -1;
    if (to === -1 || to === from) {
      const retry = ([step, slot]: [string | number, Slot]): Retrial[] =>
        slot.retry(Object(output)[step], [...path, step]);
      return this.children().flatMap(retry);
    }
    this.#index = to;
    return [{ slot: this, path, undo: () => void (this.#index = from) }];
  }

  #preferred(readings: readonly Reading[], output: unknown): number {
    const reading = this.#reading;
    if (this.place.branches.length === 0) return readings[0] === ABSENT ? 0 : -1;
    // A heading with nothing under it does not hide the keys that other sources have there.
    const mayBeNull = !this.place.isSection || this.section?.fieldNames.length;
    if (readings.includes(NULL) && mayBeNull) return readings.indexOf(NULL);
    if (!('value' in reading)) return -1;
    return readings.findIndex(({ type }) =>
      output == null ? type !== reading.type : type === typeOf(output),
    );
  }

  /** Below a value that the validator took as it was, there is nothing to learn. */
  #probedChildren(): [string | number, Slot][] {
    const { section } = this;
    return section && !section.wasOpened && !section.shape.isExact ? [] : this.children();
  }

  /** Whether it is read as a list, and another source has a section here that is yet to be tried. */
  get #hidesKeys(): boolean {
    if (this.#position.shape.isExact || this.#isSettled || this.type !== 'array') return false;
    const hasKeys = this.place.branches.some((it) => !it.names().every(isNumber));
    return this.#readings!.includes(OBJECT, this.#index) && hasKeys;
  }

  /** Valibot takes a list for an object, and finds no field in it. This list notices the search. */
  #probeList(list: unknown[]): unknown[] {
    this.#reader.onProbe();
    return new Proxy(list, {
      has: (_, name) => {
        this.#wasTakenForObject ||= typeof name === 'string' && !isNumber(name);
        return name in list;
      },
      ownKeys: () => {
        this.#wasTakenForObject = true;
        return Reflect.ownKeys(list);
      },
    });
  }

  get #wasGivenKeys(): boolean {
    return this.children().some(([, slot]) => slot.type !== 'absent');
  }

  get #reading(): Reading {
    return (this.#readings ??= this.#allReadings())[this.#index]!;
  }

  #allReadings(): Reading[] {
    const { key, place, shape, part, isRequired, emptyDepth = 0 } = this.#position;
    if (part) return narrowed(readingsOf(part[0]), shape);
    if (place.branches.length > 0) {
      return readingsAt(place, shape, () => this.#reader.read(place.leaf!, key));
    }
    const mayBeObject = shape.types?.includes('object') ?? true;
    if (!mayBeObject || emptyDepth >= DEEPEST_EMPTY_OBJECT) return [ABSENT];
    return isRequired && shape.isExact ? [OBJECT] : [ABSENT, OBJECT];
  }

  #asItems(): readonly Slot[] {
    const { key, place, shape } = this.#position;
    const { parts } = this.#reading as { parts?: readonly unknown[] };
    const shapeAt = (index: number): Shape => shape.item?.(index) ?? ANYTHING;
    return (this.#items ??= parts
      ? parts.map((it, at) => slotAt({ key, place, shape: shapeAt(at), part: [it] }, this.#reader))
      : (this.#reader.guard(() => itemsAt(place)) ?? []).map((item, at) =>
          slotAt({ key: `${key}[${at}]`, place: item, shape: shapeAt(at) }, this.#reader),
        ));
  }

  #asSection(): Section<Slot> {
    const { key, shape: own, emptyDepth = 0 } = this.#position;
    return (this.#section ??= new Section<Slot>(this.place, own, (name, place, shape, isEntry) => {
      const position = {
        key: key ? `${key}.${name}` : name,
        place,
        shape,
        record: isEntry ? this.#section : undefined,
        isRequired: own.required?.includes(name),
        emptyDepth: place.branches.length > 0 ? 0 : emptyDepth + 1,
      };
      return slotAt(position, this.#reader);
    }));
  }
}

/** If the class named itself, TypeScript would give it an alias that no bundler can drop. */
function slotAt(position: Position, reader: Reader): Slot {
  return new Slot(position, reader);
}

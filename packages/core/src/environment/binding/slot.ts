import { splitList, textFormatOf } from '../../conversion/text.js';
import { descend, settingsNamed, type Setting } from './settings.js';

/** One way to present a slot's settings. `type` is in the words that validators use. */
type Reading =
  | { readonly type: 'object' | 'absent' | 'flattened' }
  | { readonly type: 'array'; readonly items: readonly Slot[] }
  | { readonly type: string; readonly value: unknown };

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
 * One place in the bound object. Standard Schema cannot be asked what it expects there, so a slot
 * has several readings, and moves to the next when the validator rejects one.
 */
export class Slot {
  readonly #children = new Map<string, Slot>();
  /** The names that the validator asked for by itself, rather than finding them listed. */
  readonly #asked = new Set<string>();
  #readings: Reading[] | undefined;
  #index = 0;
  /** The first reading that had the right type, and so gives the most telling error. */
  #closest: number | undefined;
  #isSettled = false;
  #wasOpened = false;
  #wasListed = false;
  /** Whether its name comes from the settings, as a record's keys do, and not from the schema. */
  #isGuess = false;

  constructor(
    readonly key: string,
    readonly settings: readonly Setting[],
    readonly emptyDepth = 0,
  ) {}

  /** The setting that gives this slot its value, unless it is made of several. */
  get leaf(): Setting | undefined {
    return this.settings.find(({ path }) => path.length === 0);
  }

  /** With `probing`, objects are proxies, which learn their keys from what the validator reads. */
  value(probing: boolean): unknown {
    const reading = this.#reading;
    if ('value' in reading) return reading.value;
    if ('items' in reading) return reading.items.map((item) => item.value(probing));
    if (reading.type !== 'object') return undefined;
    if (probing) return this.#probe();
    const names = this.#wasListed || !this.#wasOpened ? this.#names() : [...this.#asked];
    const entries = names.map((name) => [name, this.#child(name).value(false)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  /** The slot one step down, if the present reading has one. */
  find(step: string): Slot | undefined {
    const reading = this.#reading;
    if ('items' in reading) return reading.items[Number(step)];
    return reading.type === 'object' ? this.#child(step) : undefined;
  }

  /** Moves on from a rejected reading, to one of a type in `expected` if that names types. */
  reject(expected: readonly string[]): boolean {
    if (this.#isSettled || (this.#reading.type === 'object' && this.#wasOpened)) return false;
    const isWrongType = expected.every((type) => NAMED_TYPE.test(type));
    if (!isWrongType) this.#closest ??= this.#index;
    const next = this.#readings!.findIndex(
      ({ type }, index) =>
        index > this.#index && (!isWrongType || !NAMED_TYPE.test(type) || expected.includes(type)),
    );
    this.#isSettled = next === -1;
    this.#index = this.#isSettled ? (this.#closest ?? 0) : next;
    return true;
  }

  /**
   * A schema's fallback rejects a reading without saying so. It shows only as an output of another
   * type, so each slot where that is found moves to its reading of that type.
   */
  retry(output: unknown, path: Retrial['path'] = []): Retrial[] {
    const reading = this.#reading;
    if (!('value' in reading)) {
      const steps = 'items' in reading ? reading.items.entries() : this.#children;
      return [...steps].flatMap(([step, slot]) =>
        slot.retry(Object(output)[step], [...path, step]),
      );
    }
    const from = this.#index;
    const to = this.#readings!.findIndex(({ type }) =>
      output == null ? type !== reading.type : type === typeOf(output),
    );
    if (to === -1 || to === from) return [];
    this.#index = to;
    return [{ slot: this, path, undo: () => void (this.#index = from) }];
  }

  get #reading(): Reading {
    return (this.#readings ??= this.#allReadings())[this.#index]!;
  }

  #allReadings(): Reading[] {
    const { leaf, settings } = this;
    const [object, absent] = [{ type: 'object' }, { type: 'absent' }] as const;
    if (!settings[0]) return this.emptyDepth < DEEPEST_EMPTY_OBJECT ? [absent, object] : [absent];
    const items = this.#indexedItems();
    if (items) return [{ type: 'array', items }, object];
    // `DB_PORT_TCP` does not set `db.port`; and in a map of text, `a.b` is one key.
    const mayFlatten = this.#isGuess || settings.every(({ isVariable }) => isVariable);
    if (!leaf) return mayFlatten ? [object, { type: 'flattened' }] : [object];

    const value = leaf.read();
    const text = typeof value === 'object' ? undefined : String(value);
    const parts = text === undefined ? [value].flat() : splitList(text);
    const list = parts.map((part) => slotFor(this.key, [{ ...leaf, read: () => part }]));
    const parsed = [Number, Boolean, BigInt, Date].map(
      (type) => text && textFormatOf(type)!.parse(text),
    );
    const scalars = [...new Set([value, text, ...parsed])].filter((it) => it != null);
    return [
      ...scalars.map((it) => ({ type: typeOf(it), value: it })),
      ...(settings.some(({ path }) => path.length > 0) ? [object] : []),
      { type: 'array', items: list },
      ...(value === '' || value === undefined ? [absent, object] : []),
    ];
  }

  /** A list comes whole from the first source that has it, as in Spring Boot. */
  #indexedItems(): Slot[] | undefined {
    const own = this.settings.filter(
      (it) => it.property.source === this.settings[0]!.property.source,
    );
    const byIndex = new Map<string | undefined, Setting[]>();
    for (const it of own) byIndex.set(it.path[0], [...(byIndex.get(it.path[0]) ?? []), it]);
    const groups = Array.from(byIndex, (_, index) => byIndex.get(String(index)));
    if (groups.includes(undefined)) return undefined;
    return groups.map((it, index) => slotFor(`${this.key}[${index}]`, descend(it!, `${index}`)));
  }

  #child(name: string): Slot {
    let child = this.#children.get(name);
    if (!child) {
      const settings = settingsNamed(this.settings, name);
      const key = this.key ? `${this.key}.${name}` : name;
      child = slotFor(key, settings, settings.length > 0 ? 0 : this.emptyDepth + 1);
      child.#isGuess = !this.#asked.has(name);
      this.#children.set(name, child);
    }
    return child;
  }

  /** The names that were asked for, and a name as written for each setting that none of them took. */
  #names(): string[] {
    const names = new Set(this.#asked);
    const claimed = [...names].flatMap((name) => descend(this.settings, name));
    const taken = new Set(claimed.map(({ property }) => property));
    // Files come first, since only they show how a name is spelt.
    const written = this.settings.toSorted((a, b) => Number(a.isVariable) - Number(b.isVariable));
    for (const { path, property } of written) {
      if (path[0] === undefined || taken.has(property)) continue;
      const name = this.#child(path[0]).#reading.type === 'flattened' ? path.join('.') : path[0];
      // A validator that copied this key by assignment would change its output's prototype.
      if (name !== '__proto__') names.add(name);
      for (const setting of this.#child(name).settings) taken.add(setting.property);
    }
    return [...names];
  }

  #probe(): object {
    const read = (name: string | symbol): unknown => {
      if (typeof name !== 'string' || name === '__proto__') return undefined;
      if (!this.#children.has(name)) this.#asked.add(name);
      const child = this.#child(name);
      this.#wasOpened ||= child.settings.length > 0;
      return child.value(true);
    };
    const open = { writable: true, enumerable: true, configurable: true };
    const has = (_: object, name: string | symbol): boolean => read(name) !== undefined;
    const handler: ProxyHandler<object> = {
      has,
      get: (target, name) => read(name) ?? Reflect.get(target, name),
      getOwnPropertyDescriptor: (_, name) =>
        has(_, name) ? { ...open, value: read(name) } : undefined,
      ownKeys: () => {
        this.#wasOpened = this.#wasListed = true;
        return this.#names();
      },
    };
    return new Proxy({}, handler);
  }
}

function typeOf(value: unknown): string {
  return value instanceof Date ? 'date' : Array.isArray(value) ? 'array' : typeof value;
}

/** If the class named itself, TypeScript would give it an alias that no bundler can drop. */
function slotFor(key: string, settings: readonly Setting[], emptyDepth?: number): Slot {
  return new Slot(key, settings, emptyDepth);
}

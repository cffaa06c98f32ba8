import { convertValue } from '../conversion/convert-value.js';
import { isPlainObject } from '../support/objects.js';
import { holdsCredentials, looksSecret } from '../support/secrets.js';
import {
  resolvePlaceholders,
  type PlaceholderOptions,
  type RawText,
  type TextLookup,
} from './placeholders.js';
import type { PropertySource } from './property-source.js';
import { originOf, type Branch, type Layer, type Setting } from './tree/branch.js';
import { itemsAt, Place } from './tree/place.js';
import { answerOf, rootsOf } from './tree/roots.js';
import { stepsOf } from './tree/steps.js';

/** All that a lookup needs of an `Environment`. */
export interface HasSources {
  readonly propertySources: Iterable<PropertySource>;
}

/** A value with its placeholders resolved. It is secret if anything that went into it is. */
export interface Resolved {
  readonly value: unknown;
  readonly secret: boolean;
}

/**
 * The one way to a value, for `getProperty`, placeholders, `value()` and `bind` alike. It serves
 * one such call, and sees the sources as they are when it first needs them.
 */
export class Lookup {
  readonly #roots = new Map<PropertySource, readonly Branch[]>();
  readonly #places = new Map<string, Place>();
  /** Counts the secret values that placeholders have brought in. */
  #secretsRead = 0;

  constructor(readonly environment: HasSources) {}

  /** All sources, as one tree. */
  get root(): Place {
    return new Place([...this.environment.propertySources].flatMap((it) => this.#rootsOf(it)));
  }

  /** A key in capitals names a variable, so `port: ${PORT:80}` does not find its own line. */
  find(key: string): Place {
    let place = this.#places.get(key);
    if (!place) {
      const roots = [...this.environment.propertySources].flatMap(
        (source) => answerOf(source, key) ?? this.#rootsOf(source),
      );
      const isInCapitals = key === key.toUpperCase() && key !== key.toLowerCase();
      const at = (name: string): Place => new Place(roots).at(stepsOf(name), isInCapitals);
      place = at(key);
      // `a.[0]` is also the flat name of an item of the key `a.`.
      if (place.branches.length === 0 && key.includes('.[')) {
        place = at(key.replace(/\.\[\d+\]/g, '.$&'));
      }
      this.#places.set(key, place);
    }
    return place;
  }

  /** The setting's value. `key` is what it was asked for by. */
  read(setting: Setting, key: string): Resolved {
    const secretsBefore = this.#secretsRead;
    let secret = looksSecret(key) || isSecret(setting);
    const resolve = (item: unknown): unknown => {
      // A user's own source may give a list or an object as one value, and so may a list's item.
      if (Array.isArray(item)) return item.map(resolve);
      if (isPlainObject(item)) {
        secret ||= Object.keys(item).some(looksSecret);
        return Object.fromEntries(Object.entries(item).map(([name, it]) => [name, resolve(it)]));
      }
      if (typeof item !== 'string') return item;
      const raw = { id: setting, text: item, syntax: setting.layer.syntax };
      const text = this.resolve(item, { owner: { key, raw } });
      secret ||= holdsCredentials(text);
      return text;
    };
    const value = resolve(setting.value);
    return { value, secret: secret || this.#secretsRead > secretsBefore };
  }

  resolve(text: string, options?: PlaceholderOptions): string {
    const keys = (): string[] => propertyNames(this.environment);
    return resolvePlaceholders(text, this.#textsFor, { ...options, keys });
  }

  readonly #textsFor: TextLookup = (key, open, hasDefault) => {
    const texts = rawTextsAt(withoutOpen(this.find(key), key, open, hasDefault), key);
    if (texts && (looksSecret(key) || texts.some((it) => it.isSecret))) this.#secretsRead++;
    return texts;
  };

  #rootsOf(source: PropertySource): readonly Branch[] {
    let roots = this.#roots.get(source);
    if (!roots) this.#roots.set(source, (roots = rootsOf(source)));
    return roots;
  }
}

/**
 * In `PORT=${PORT:3000}` and `base-url: ${baseUrl}/api`, the placeholder means some other value of
 * that name. Only a key that names itself to the letter, with nothing else meant, is a cycle.
 */
function withoutOpen(
  place: Place,
  key: string,
  open: readonly unknown[],
  hasDefault: boolean,
): Place {
  const { leaf } = place;
  if (!leaf || !open.includes(leaf) || (!leaf.layer.isVariable && leaf.name === key)) return place;
  const others = place.only((setting) => !open.includes(setting));
  const isCycle = leaf.layer.isVariable && !hasDefault && !others.leaf && !others.isList;
  return isCycle ? place : others;
}

/** The text of the value, or that of each item of a list. */
function rawTextsAt(place: Place, key: string): RawText[] | undefined {
  if (!place.leaf && !place.isList) return undefined;
  markValueRead(place);
  return (place.isList ? itemsAt(place) : [place]).map((item) => {
    // A list of one converts as its item.
    while (item.isList && itemsAt(item).length === 1) item = itemsAt(item)[0]!;
    const { leaf } = item;
    const setting = leaf ?? item.settings[0]!;
    const secret = isSecret(setting);
    const options = { secret: secret || looksSecret(key), subject: describe(key, setting) };
    const text = textOf(leaf ? (leaf.value ?? '') : item.isList ? [itemsAt(item)] : {}, options);
    return { id: setting, text, syntax: setting.layer.syntax, isSecret: secret };
  });
}

function isSecret({ layer, name }: Setting): boolean {
  return layer.syntax === 'literal' || looksSecret(name);
}

const namesRead = /* @__PURE__ */ new WeakMap<Layer, Set<string>>();

/** Notes that somebody has a use for the settings, so that `validate()` does not warn of them. */
export function markRead(settings: Iterable<Setting>): void {
  for (const { layer, name } of settings) {
    namesRead.set(layer, (namesRead.get(layer) ?? new Set<string>()).add(name));
  }
}

/** Marks the place's value, and those that it overrides. */
export function markValueRead(place: Place): void {
  markRead(place.isList ? place.settings : place.branches.flatMap(({ leaves }) => leaves));
}

export function wasRead({ layer, name }: Setting): boolean {
  return namesRead.get(layer)?.has(name) ?? false;
}

/** Resolves the text's placeholders against the sources. */
export function resolveText(
  environment: HasSources,
  text: string,
  options?: PlaceholderOptions,
): string {
  return new Lookup(environment).resolve(text, options);
}

/** The property's text with its placeholders unresolved. A list's items are joined by commas. */
export function rawProperty(environment: HasSources, key: string): string | undefined {
  const texts = rawTextsAt(new Lookup(environment).find(key), key);
  return texts?.map(({ text }) => text).join(',');
}

/** Every key of every source. */
export function propertyNames(environment: HasSources): string[] {
  return [...environment.propertySources].flatMap((source) => [...source.getPropertyNames()]);
}

/** A value as text, or a `ConversionError` if it has none. */
export function textOf(value: unknown, options: { secret: boolean; subject: string }): string {
  if (typeof value === 'string') return value;
  return [value]
    .flat()
    .map((item) => convertValue(item, String, options))
    .join(',');
}

/** `'db.url' from application.yaml:12` */
export function describe(key: string, setting: Setting): string {
  return `'${key}' from ${originOf(setting)}`;
}

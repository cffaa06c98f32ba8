import { convertValue } from '../conversion/convert-value.js';
import { isPlainObject } from '../support/objects.js';
import { holdsCredentials, looksSecret } from '../support/secrets.js';
import {
  resolvePlaceholders,
  type PlaceholderOptions,
  type RawText,
  type TextLookup,
} from './placeholders.js';
import { addTo } from './notes.js';
import type { PropertySource } from './property-source.js';
import { originOf, type Branch, type Layer, type Setting } from './tree/branch.js';
import { itemsAt, type Place } from './tree/place.js';
import { treesOf, type SourceTrees } from './tree/roots.js';
import { View } from './tree/view.js';

/** All that a lookup needs of an `Environment`. */
export interface HasSources {
  readonly propertySources: Iterable<PropertySource>;
}

/** A value with its placeholders resolved. It is secret if anything that went into it is. */
export interface Resolved {
  readonly value: unknown;
  readonly secret: boolean;
}

const views = /* @__PURE__ */ new WeakMap<HasSources, View>();

/**
 * The one way to a value, for `getProperty`, placeholders, `value()` and `bind` alike. It serves
 * one such call, and sees the sources as they are when it first needs them.
 */
export class Lookup {
  readonly #sources: SourceTrees[] = [];
  /** The sources whose names this call has listed. */
  #listed: Map<SourceTrees, readonly Branch[]> | undefined;
  /** Counts the secret values that placeholders have brought in. */
  #secretsRead = 0;

  constructor(readonly environment: HasSources) {
    for (const source of environment.propertySources) this.#sources.push(treesOf(source));
  }

  /** All sources, as one tree. */
  get root(): Place {
    return this.#viewOf(this.#sources.map((it) => this.#list(it))).root;
  }

  /**
   * The key's place. To list a process's variables takes far longer than the search, so that is
   * done only for a section, for a new environment, or when a variable for the key has come or gone.
   */
  find(key: string, isSection = false): Place {
    const sources = this.#sources;
    const lists = isSection || !views.has(this.environment);
    const trees = sources.map(
      (it) =>
        (lists && it.readsVariables ? this.#list(it) : it.known) ?? it.ask(key) ?? this.#list(it),
    );
    const { place, variables } = this.#viewOf(trees).find(key);
    const isOld = (it: SourceTrees): boolean =>
      it.readsVariables && (!variables || it.hasChanged(variables));
    return !lists && sources.some(isOld) ? this.find(key, true) : place;
  }

  /** The setting's value. `key` is what it was asked for by. */
  read(setting: Setting, key: string): Resolved {
    const secretsBefore = this.#secretsRead;
    let secret = isSecret(setting, key);
    const resolve = (item: unknown): unknown => {
      // A user's own source may give a list or an object as one value, and so may a list's item.
      if (Array.isArray(item)) return item.map(resolve);
      if (isPlainObject(item)) {
        secret ||= Object.keys(item).some(looksSecret);
        return Object.fromEntries(Object.entries(item).map(([name, it]) => [name, resolve(it)]));
      }
      if (typeof item !== 'string') return item;
      const raw = { id: setting, text: item, syntax: setting.layer.syntax };
      const text = item.includes('${') ? this.resolve(item, { owner: { key, raw } }) : item;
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
    if (texts?.some((it) => it.isSecret)) this.#secretsRead++;
    return texts;
  };

  #list(source: SourceTrees): readonly Branch[] {
    let roots = this.#listed?.get(source);
    if (!roots) (this.#listed ??= new Map()).set(source, (roots = source.list()));
    return roots;
  }

  #viewOf(trees: View['trees']): View {
    let view = views.get(this.environment);
    if (!view?.isOf(trees)) views.set(this.environment, (view = new View(trees)));
    return view;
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
    const secret = isSecret(setting, key);
    const value = leaf ? (leaf.value ?? '') : item.isList ? [itemsAt(item)] : {};
    const text =
      typeof value === 'string'
        ? value
        : textOf(value, { secret, subject: describe(key, setting) });
    return { id: setting, text, syntax: setting.layer.syntax, isSecret: secret };
  });
}

function isSecret({ layer, name }: Setting, key: string): boolean {
  return layer.syntax === 'literal' || looksSecret(name) || (key !== name && looksSecret(key));
}

const namesRead = /* @__PURE__ */ new WeakMap<Layer, Set<string>>();

/** Notes that somebody has a use for the settings, so that `validate()` does not warn of them. */
export function markRead(settings: Iterable<Setting>): void {
  for (const { layer, name } of settings) addTo(namesRead, layer, name);
}

/** Marks the place's value, and those that it overrides. */
export function markValueRead(place: Place): void {
  const { isList } = place;
  for (const { settings, leaves } of place.branches) markRead(isList ? settings : leaves);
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

import { convertValue } from '../conversion/convert-value.js';
import { isPlainObject } from '../support/objects.js';
import { holdsCredentials, looksSecret } from '../support/secrets.js';
import { resolvePlaceholders, type PlaceholderOptions } from './placeholders.js';
import type { PropertySource } from './property-source.js';

/** All that a lookup needs of an `Environment`. */
export interface HasSources {
  readonly propertySources: Iterable<PropertySource>;
}

/** A property as its source has it. */
export interface Property {
  readonly key: string;
  readonly value: unknown;
  readonly source: PropertySource;
}

/** The property from the first source that has it. With `asList`, `key[0]`, `key[1]` count too. */
export function lookUp(environment: HasSources, key: string, asList = false): Property | undefined {
  for (const source of environment.propertySources) {
    const value = source.getProperty(key);
    if (value != null) return { key, value, source };
    const items: unknown[] = [];
    for (let item; asList && (item = source.getProperty(`${key}[${items.length}]`)) != null;) {
      items.push(item);
    }
    if (items.length > 0) return { key, value: items, source };
  }
  return undefined;
}

/** The property's text with its placeholders unresolved. A list's items are joined by commas. */
export function rawProperty(environment: HasSources, key: string): string | undefined {
  const property = lookUp(environment, key);
  if (!property || typeof property.value === 'string') return property?.value as string | undefined;
  return textOf(property.value, { secret: looksSecret(key), subject: describeProperty(property) });
}

/** Every key of every source. */
export function propertyNames(environment: HasSources): string[] {
  return [...environment.propertySources].flatMap((source) => [...source.getPropertyNames()]);
}

/** A value as text, or a `ConversionError` if it has none. */
export function textOf(value: unknown, options: { secret: boolean; subject: string }): string {
  return [value]
    .flat()
    .map((item) => convertValue(item, String, options))
    .join(',');
}

/** Resolves the text's placeholders against the environment. `onRead` hears of each key used. */
export function resolveText(
  environment: HasSources,
  text: string,
  options?: PlaceholderOptions,
  onRead?: (key: string) => void,
): string {
  const lookup = (key: string): string | undefined => {
    const raw = rawProperty(environment, key);
    if (raw !== undefined) onRead?.(key);
    return raw;
  };
  return resolvePlaceholders(text, lookup, { ...options, keys: () => propertyNames(environment) });
}

/** The value with placeholders resolved. It is secret if anything that went into it is. */
export function resolveProperty(
  environment: HasSources,
  { key, value }: Property,
): { value: unknown; secret: boolean } {
  let secret = looksSecret(key);
  const onRead = (used: string): void => void (secret ||= looksSecret(used));
  const resolve = (item: unknown): unknown => {
    if (Array.isArray(item)) return item.map(resolve);
    if (isPlainObject(item)) {
      secret ||= Object.keys(item).some(looksSecret);
      return Object.fromEntries(Object.entries(item).map(([name, it]) => [name, resolve(it)]));
    }
    if (typeof item !== 'string') return item;
    const text = resolveText(environment, item, { owner: key }, onRead);
    secret ||= holdsCredentials(text);
    return text;
  };
  return { value: resolve(value), secret };
}

/** `application.yaml:12`, or else the source's name. */
export function originOf({ key, source }: Property): string {
  const isIndexed = source.getProperty(key) == null;
  return source.getOrigin?.(isIndexed ? `${key}[0]` : key) ?? source.name;
}

/** `'db.url' from application.yaml:12` */
export function describeProperty(property: Property): string {
  return `'${property.key}' from ${originOf(property)}`;
}

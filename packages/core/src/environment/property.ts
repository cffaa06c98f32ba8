import { isInstance } from '../conversion/is-instance.js';
import { isPlainObject } from '../support/objects.js';
import { collectionOf, isSimpleType, type TypeSpec } from '../type-spec.js';
import { describe, Lookup, markRead, markValueRead, textOf, type HasSources } from './lookup.js';
import {
  splitDefault,
  splitPlaceholders,
  type Part,
  type PlaceholderSyntax,
} from './placeholder-syntax.js';
import type { Setting } from './tree/branch.js';
import { entriesAt } from './tree/entries.js';
import { itemsAt, type Place } from './tree/place.js';
import { ANYTHING, ONE_VALUE, type Shape } from './tree/shape.js';
import type { Step } from './tree/steps.js';

/** A property's value, ready to be converted. */
export interface Property {
  readonly value: unknown;
  readonly secret: boolean;
  /** `'db.url' from application.yaml:12` */
  readonly subject: string;
}

/** The value of the key. A list or a section is gathered if the type is a collection. */
export function readProperty(
  lookup: Lookup,
  key: string,
  type: TypeSpec,
  place = lookup.find(key, readsSections(type)),
): Property | undefined {
  const isCollection = collectionOf(type) !== undefined;
  if (!place.leaf && !place.isList && !(isCollection && hasMembers(place, type))) return undefined;
  const subject = describe(key, place.leaf ?? place.settings[0]!);
  let secret = false;

  function gather(at: Place, wanted: TypeSpec, isTop = false): unknown {
    const { kind, element = Object } = collectionOf(wanted) ?? {};
    const isKeyed = kind === 'map' || kind === 'record';
    const hasItems = kind ? !isKeyed && hasMembers(at, wanted) : at.isList;
    if (hasItems) return itemsAt(at).map((item) => gather(item, element) ?? (isTop ? '' : null));
    const leaf = at.leaf ?? (wanted === Object ? untouchedItem(at) : undefined);
    if (!leaf || (isKeyed && at.isSection)) {
      const shape = shapeOf(element);
      const entries = [...entriesAt(at, () => shape)];
      return Object.fromEntries(entries.map(([name, entry]) => [name, gather(entry, element)]));
    }
    const read = lookup.read(leaf, isTop ? key : leaf.name);
    secret ||= read.secret;
    const value = read.value ?? (isTop ? '' : null);
    // YAML's `1` must convert as the `1` of any other source does.
    const isText = typeof value !== 'object' && (isTop || isSimpleType(wanted));
    return isText && !isInstance(value, wanted) ? textOf(value, { secret, subject }) : value;
  }

  if (isCollection) markRead(place.settings);
  else markValueRead(place);
  const value = gather(place, type, true);
  return { value: type === String ? textOf(value, { secret, subject }) : value, secret, subject };
}

/**
 * What a text that is one placeholder, such as `${hosts}`, gives a collection type: the list or the
 * section itself, whose items no comma can split. For any other text it gives `undefined`.
 */
export function resolveCollection(
  environment: HasSources,
  text: string,
  type: TypeSpec,
  syntax?: Partial<PlaceholderSyntax>,
): unknown {
  const lookup = new Lookup(environment);
  const { prefix = '${', suffix = '}', separator = ':' } = syntax ?? {};
  const marks = { prefix, suffix, separator };
  const [before, whole, after, ...more] = splitPlaceholders(text, marks);
  if (before !== '' || typeof whole !== 'object' || after !== '' || more.length > 0)
    return undefined;
  const { key: parts, fallback } = splitDefault(splitPlaceholders(whole.body, marks), separator);
  const written = (all: Part[]): string =>
    all.map((it) => (typeof it === 'string' ? it : prefix + it.body + suffix)).join('');
  const key = lookup.resolve(written(parts), { ...marks, lenient: true });
  const place = lookup.find(key, readsSections(type));
  if (hasMembers(place, type) || Array.isArray(place.leaf?.value)) {
    return readProperty(lookup, key, type, place)!.value;
  }
  if (place.leaf || !fallback) return undefined;
  return resolveCollection(environment, written(fallback), type, syntax);
}

/** A list's item that no other setting changes, as one value: its keys then stay as written. */
function untouchedItem({ branches, settings }: Place): Setting | undefined {
  const stepOf = ({ steps }: Setting): Step | undefined => steps[branches[0]!.depth - 1];
  const step = stepOf(settings[0]!);
  const isUntouched = isPlainObject(step?.item) && settings.every((it) => stepOf(it) === step);
  return isUntouched ? { ...settings[0]!, value: step.item } : undefined;
}

function readsSections(type: TypeSpec): boolean {
  const { kind, element = Object } = collectionOf(type) ?? {};
  return kind === 'map' || kind === 'record' || (kind !== undefined && !isSimpleType(element));
}

function hasMembers(place: Place, type: TypeSpec): boolean {
  const { kind } = collectionOf(type)!;
  if (kind === 'map' || kind === 'record') return place.isSection;
  return place.isList || place.list.items.length > 0 || place.list.stray !== undefined;
}

function shapeOf(element: TypeSpec): Shape {
  const kind = collectionOf(element)?.kind;
  if (kind) return { types: [kind === 'list' || kind === 'set' ? 'array' : 'object'] };
  return isSimpleType(element) ? ONE_VALUE : ANYTHING;
}

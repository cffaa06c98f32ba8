import { splitList, textFormatOf } from '../../conversion/text.js';
import { isInstanceOf } from '../../support/objects.js';
import type { Place } from '../tree/place.js';
import { fits, type Shape } from '../tree/shape.js';

/** One way to present what is set at a place. `type` is in the words that validators use. */
export type Reading =
  | { readonly type: 'object' | 'absent' }
  /** Without `parts`, its items are those of the place. */
  | { readonly type: 'array'; readonly parts?: readonly unknown[] }
  | { readonly type: string; readonly value: unknown };

export const OBJECT: Reading = { type: 'object' };
export const ABSENT: Reading = { type: 'absent' };
export const NULL: Reading = { type: 'null', value: null };
const ITEMS: Reading = { type: 'array' };

/** The readings of a place that has settings, the most literal first. `read` gives its value. */
export function readingsAt(place: Place, shape: Shape, read: () => unknown): Reading[] {
  const { branches, leaf, isList, list } = place;
  const hasItems = list.items.length > 0 && !list.stray;
  // A list with a gap is offered only where a list is wanted, and is then refused.
  const items = hasItems || (list.stray && shape.types?.includes('array')) ? [ITEMS] : [];
  if (leaf) {
    const readings = readingsOf(read(), place.isSection);
    return narrowed(items.length > 0 ? readings.map(orItems) : readings, shape);
  }
  if (hasItems && (isList || hasOnlyNumbers(place))) return narrowed([ITEMS, OBJECT], shape);
  // `DB_PORT_5432_TCP` does not set `db.port`, and neither does `{}`.
  const isBeside = branches.every(({ layer, settings, depth }) =>
    settings.every((it) => layer.isVariable || (it.isEmptySection && it.steps.length === depth)),
  );
  const isWanted = (): boolean =>
    shape.rest !== undefined ||
    branches.some(({ settings, depth }) => settings.some((it) => fits(shape, it, depth)));
  if (isBeside && shape.isExact && !isWanted()) return narrowed([ABSENT, OBJECT], shape);
  return narrowed([OBJECT, ...items, ...(isBeside ? [ABSENT] : [])], shape);
}

/** The readings of one value. Empty text that the validator refuses counts as not set. */
export function readingsOf(given: unknown, isSection = false): Reading[] {
  const value = given ?? '';
  const text = typeof value === 'object' ? undefined : String(value);
  const parsed = [Number, Boolean, BigInt, Date].map((it) => text && textFormatOf(it)!.parse(text));
  const scalars = [...new Set([value, text, ...parsed])].filter((it) => it != null);
  const isEmpty = value === '';
  const section = isSection ? [OBJECT] : [];
  return [
    ...(isEmpty ? section : []),
    ...scalars.map((it) => ({ type: typeOf(it), value: it })),
    ...(isEmpty ? [] : section),
    { type: 'array', parts: text === undefined ? [value].flat() : splitList(text) },
    ...(isEmpty ? [ABSENT, ...(isSection ? [] : [OBJECT])] : []),
    ...(given === null ? [NULL] : []),
  ];
}

/** Those that a described validator takes. If it takes none, the first lets it say why. */
export function narrowed(readings: Reading[], { isExact, types }: Shape): Reading[] {
  if (!isExact) return readings;
  if (readings.includes(NULL) && types!.includes('null')) return [NULL];
  const taken = readings.filter((it) => it === ABSENT || types!.includes(it.type));
  // A validator that coerces takes more than it describes.
  const literal = readings.find((it) => it !== ABSENT)!;
  return taken.some((it) => it !== ABSENT) ? taken : [...taken, literal];
}

export function typeOf(value: unknown): string {
  return isInstanceOf(value, Date) ? 'date' : Array.isArray(value) ? 'array' : typeof value;
}

function orItems(reading: Reading): Reading {
  return reading.type === 'array' ? ITEMS : reading;
}

/** Whether the numbers are all that the first source has here, and are no keys of a mapping. */
function hasOnlyNumbers({ branches: [first] }: Place): boolean {
  const { settings, depth } = first!;
  const isMapping = settings[0]!.steps[depth]?.joint === 'nesting' && !first!.isIndexed;
  return !isMapping && first!.numbers().length === first!.names().length;
}

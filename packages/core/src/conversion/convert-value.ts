import { VernalError } from '../errors.js';
import { isKey, isToken, type Class, type Key } from '../key.js';
import { classInfo } from '../metadata/class-info.js';
import { isInstanceOf, isPlainObject } from '../support/objects.js';
import { collectionOf, isNumberType, type CollectionType, type TypeSpec } from '../type-spec.js';
import { ConversionError } from './conversion-error.js';
import { enumMembers, isInstance } from './is-instance.js';
import { splitList, textFormatOf, toSafeInteger, trim } from './text.js';

/** What {@link convertValue} can be told. */
export interface ConversionOptions {
  /** Asked first, for the value and for each element. `undefined` leaves it to the standard rules. */
  readonly custom?: (value: unknown, type: TypeSpec) => { value: unknown } | undefined;
  /** Finds the class that text names, for the type `'class'`. */
  readonly findClass?: (name: string) => Key | undefined;
  /** Keeps the value out of errors. */
  readonly secret?: boolean;
  /** Where the value comes from, for errors. */
  readonly subject?: string;
}

/**
 * Converts by the standard rules, or throws a `ConversionError`. `null` and `undefined` pass, and
 * whatever needs no change, a collection too, is returned as it is.
 */
export function convertValue(
  value: unknown,
  type: TypeSpec,
  options: ConversionOptions = {},
): unknown {
  try {
    const custom = options.custom?.(value, type);
    return custom ? custom.value : convertByRule(value, type, options);
  } catch (cause) {
    if (cause instanceof VernalError && !(cause instanceof ConversionError)) throw cause;
    // Only the innermost failure is reported, unless it is a converter's own and shows a secret.
    if (cause instanceof ConversionError && (!options.secret || raised.has(cause))) throw cause;
    throw failure(value, type, options, { cause });
  }
}

/** Refuses what is no `TypeSpec`, as plain JavaScript or an import cycle can give. */
export function requireType(type: TypeSpec): void {
  if (isKey(type) || isNumberType(type) || type === 'class' || type === 'void') return;
  if (typeof type === 'object' && type !== null) {
    const collection = collectionOf(type);
    if (collection) return requireType(collection.element);
    if ('enum' in type && type.enum) return;
  }
  const given = typeof type === 'string' ? 'text' : type === undefined ? type : 'something else';
  const reason = `Expected a type such as Number, 'integer' or [String], but got ${given}.`;
  throw new VernalError('INVALID_ARGUMENT', reason);
}

const raised = /* @__PURE__ */ new WeakSet<ConversionError>();

function failure(
  value: unknown,
  type: TypeSpec,
  { secret, subject }: ConversionOptions,
  details?: { hint?: string; cause?: unknown },
): ConversionError {
  const error = new ConversionError(value, type, { secret, subject, ...details });
  if (secret) raised.add(error);
  return error;
}

function convertByRule(value: unknown, type: TypeSpec, options: ConversionOptions): unknown {
  // 0 and '' are legal beans, so a token takes even a primitive.
  if (value === null || value === undefined || isToken(type)) return value;
  const collection = collectionOf(type);
  if (collection) {
    const isList = collection.kind === 'list' || collection.kind === 'set';
    return (isList ? convertItems : convertEntries)(value, type, collection, options);
  }
  if (isInstance(value, type)) return value;
  if (Array.isArray(value) && value.length === 1 && !Array.isArray(value[0])) {
    return convertValue(value[0], type, options);
  }
  const converted =
    typeof value === 'string' ? fromText(value, type, options) : fromScalar(value, type);
  if (converted !== undefined) return converted;
  const names = [...(enumMembers(type)?.keys() ?? [])];
  const hint = names.length > 0 ? `Write one of ${names.join(', ')}.` : textFormatOf(type)?.hint;
  throw failure(value, type, options, { hint });
}

function fromText(text: string, type: TypeSpec, options: ConversionOptions): unknown {
  const format = textFormatOf(type);
  if (format) return text === '' ? null : format.parse(text);
  if (typeof type === 'function') {
    return takesText(type as Class) ? Reflect.construct(type, [text]) : undefined;
  }
  const name = trim(text);
  if (name === '') return null;
  if (type === 'class') return options.findClass?.(name);
  const members = enumMembers(type);
  if (members?.has(name)) return members.get(name);
  return [...(members?.values() ?? [])].find((member) => toText(member) === name);
}

function takesText(type: Class): boolean {
  return !!classInfo(type).constructors?.some(
    ({ parameters: [first, ...rest] = [] }) =>
      first?.type === String && rest.every(({ optional }) => optional),
  );
}

function fromScalar(value: unknown, type: TypeSpec): unknown {
  if (type === String) return toText(value);
  if (type === BigInt && Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value !== 'bigint') return undefined;
  return isNumberType(type) ? toSafeInteger(value) : undefined;
}

/** The text of a value that has one true text. `[object Object]` is nobody's intent. */
function toText(value: unknown): string | undefined {
  if (isInstanceOf(value, Date)) return value.toISOString();
  if (isInstanceOf(value, RegExp)) return value.source;
  const hasText =
    ['string', 'number', 'boolean', 'bigint'].includes(typeof value) ||
    value instanceof URL ||
    value instanceof Intl.Locale;
  return hasText ? String(value) : undefined;
}

function convertItems(
  value: unknown,
  type: TypeSpec,
  { kind, element }: CollectionType,
  options: ConversionOptions,
): unknown {
  const isMany = Array.isArray(value) || isInstanceOf(value, Set);
  const items = isMany ? [...value] : typeof value === 'string' ? splitList(value) : [value];
  const converted = items.map((item, index) =>
    convertValue(item, element, within(options, `element ${index}`)),
  );
  if (isInstance(value, type) && areSame(items, converted)) return value;
  return kind === 'set' ? new Set(converted) : converted;
}

function convertEntries(
  value: unknown,
  type: TypeSpec,
  { kind, element }: CollectionType,
  options: ConversionOptions,
): unknown {
  if (!isInstanceOf(value, Map) && !isPlainObject(value)) throw failure(value, type, options);
  const entries: [unknown, unknown][] = isInstanceOf(value, Map)
    ? [...value]
    : Object.entries(value);
  const keyType = kind === 'record' ? String : (type as { keys?: TypeSpec }).keys;
  const converted = new Map<unknown, unknown>();
  for (const [key, item] of entries) {
    const newKey = keyType ? convertValue(key, keyType, within(options, 'a key')) : key;
    const place = typeof key === 'string' && !options.secret ? `entry '${key}'` : 'an entry';
    if (converted.has(newKey)) {
      throw failure(value, type, options, { hint: 'Two of its keys would become one.' });
    }
    converted.set(newKey, convertValue(item, element, within(options, place)));
  }
  if (isInstance(value, type) && areSame(entries.flat(), [...converted].flat())) return value;
  return kind === 'map' ? converted : Object.fromEntries(converted);
}

function within(options: ConversionOptions, place: string): ConversionOptions {
  return { ...options, subject: options.subject ? `${place} of ${options.subject}` : place };
}

function areSame(before: unknown[], after: unknown[]): boolean {
  return before.every((item, index) => Object.is(item, after[index]));
}

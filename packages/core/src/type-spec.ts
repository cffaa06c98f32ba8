import { isKey, keyName, type Class, type Key, type Token } from './key.js';

/**
 * A type, written as data.
 *
 * | Spec | Stands for |
 * | --- | --- |
 * | `String`, `Number`, `Boolean`, `BigInt`, `'integer'` | a primitive |
 * | `'duration'`, `'bytes'` | milliseconds or bytes, which text gives as `30s` or `10MB` |
 * | `Object` | any value, never converted |
 * | a class or a token | an instance or a bean |
 * | `[T]`, `{ set: T }` | an array or a `Set` of `T` |
 * | `{ map: T, keys?: K }`, `{ record: T }` | a `Map` or a plain object with values `T` |
 * | `{ enum: E }` | a member of a TypeScript enum, or of an object of constants |
 * | `'class'` | a class, which text gives by name |
 * | `'void'` | the result of a method that returns nothing |
 */
export type TypeSpec =
  | Key
  | BigIntConstructor
  | 'integer'
  | 'duration'
  | 'bytes'
  | 'class'
  | 'void'
  | readonly [TypeSpec]
  | { readonly set: TypeSpec }
  | { readonly map: TypeSpec; readonly keys?: TypeSpec }
  | { readonly record: TypeSpec }
  | { readonly enum: object };

/** The TypeScript type that a {@link TypeSpec} stands for. */
// prettier-ignore
export type ValueOf<S> =
  TypeSpec extends S ? unknown
  : S extends StringConstructor ? string
  : S extends NumberConstructor | 'integer' | 'duration' | 'bytes' ? number
  : S extends BooleanConstructor ? boolean
  : S extends BigIntConstructor ? bigint
  : S extends ObjectConstructor ? unknown
  : S extends 'class' ? Class
  : S extends Class<infer T> ? T
  : S extends Token<infer T> ? T
  : S extends readonly [infer E] ? ValueOf<E>[]
  : S extends { readonly set: infer E } ? Set<ValueOf<E>>
  : S extends { readonly map: infer V; readonly keys: infer K } ? Map<ValueOf<K>, ValueOf<V>>
  : S extends { readonly map: infer V } ? Map<string, ValueOf<V>>
  : S extends { readonly record: infer V } ? Record<string, ValueOf<V>>
  : S extends { readonly enum: infer E } ? E[keyof E]
  : void;

/** A collection type taken apart. */
export interface CollectionType {
  readonly kind: 'list' | 'set' | 'map' | 'record';
  readonly element: TypeSpec;
}

/** The shape and element type of a collection type. Bare `Array`, `Set` and `Map` hold anything. */
export function collectionOf(type: TypeSpec): CollectionType | undefined {
  if (type === Array) return { kind: 'list', element: Object };
  if (type === Set) return { kind: 'set', element: Object };
  if (type === Map) return { kind: 'map', element: Object };
  if (typeof type !== 'object' || isKey(type)) return undefined;
  if (0 in type) return { kind: 'list', element: type[0] };
  if ('set' in type) return { kind: 'set', element: type.set };
  if ('map' in type) return { kind: 'map', element: type.map };
  if ('record' in type) return { kind: 'record', element: type.record };
  return undefined;
}

/** Whether the type's values are JavaScript numbers. */
export function isNumberType(type: unknown): boolean {
  return type === Number || type === 'integer' || type === 'duration' || type === 'bytes';
}

export function isPrimitiveType(type: unknown): boolean {
  return type === String || type === Boolean || type === BigInt || isNumberType(type);
}

/** Whether values of the type are configuration rather than beans, and so are never autowired. */
export function isSimpleType(type: TypeSpec): boolean {
  if (Array.isArray(type)) return isSimpleType(type[0] as TypeSpec);
  if (typeof type === 'object') return !isKey(type) && 'enum' in type;
  return (
    isPrimitiveType(type) ||
    type === 'class' ||
    type === Date ||
    type === URL ||
    type === RegExp ||
    type === Intl.Locale
  );
}

/** The type as a message shows it: `number`, `Orders[]`, `Map<string, Rule>`. */
export function typeName(type: TypeSpec): string {
  if (typeof type === 'string') return type;
  if (isPrimitiveType(type)) return keyName(type as Key).toLowerCase();
  if (isKey(type)) return keyName(type);
  const collection = collectionOf(type);
  if (!collection) return 'enum';
  const element = typeName(collection.element);
  if (collection.kind === 'list') return `${element}[]`;
  if (collection.kind === 'set') return `Set<${element}>`;
  const keys = typeName((type as { keys?: TypeSpec }).keys ?? String);
  return `${collection.kind === 'map' ? 'Map' : 'Record'}<${keys}, ${element}>`;
}

import { isKey, isToken, type Class } from '../key.js';
import { isAssignable } from '../metadata/class-info.js';
import { classOf, isInstanceOf, isObject, isPlainObject } from '../support/objects.js';
import { collectionOf, isPrimitiveType, type TypeSpec } from '../type-spec.js';

/**
 * Whether the value is of the type with no conversion. `null` and `undefined` fit all but the
 * primitives. Of a collection only the shape counts. A token leaves no mark on its beans, so every
 * object and function fits one.
 */
export function isInstance(value: unknown, type: TypeSpec): boolean {
  if (value === null || value === undefined) return !isPrimitiveType(type);
  switch (type) {
    case Object:
      return true;
    case String:
      return typeof value === 'string';
    case Number:
      return typeof value === 'number';
    case Boolean:
      return typeof value === 'boolean';
    case BigInt:
      return typeof value === 'bigint';
    case 'duration':
      return typeof value === 'number' && !Number.isNaN(value);
    case 'integer':
    case 'bytes':
      return Number.isInteger(value);
    case 'class':
      return isKey(value);
  }
  if (isToken(type)) return isObject(value);
  switch (collectionOf(type)?.kind) {
    case 'list':
      return Array.isArray(value);
    case 'set':
      return isInstanceOf(value, Set);
    case 'map':
      return isInstanceOf(value, Map);
    case 'record':
      return isPlainObject(value);
  }
  if (!isKey(type)) return [...(enumMembers(type)?.values() ?? [])].includes(value);
  // `instanceof` throws for an arrow function.
  const isClass = typeof type === 'function' && type.prototype !== undefined;
  return (isClass && isInstanceOf(value, type as Class)) || isAssignable(type, classOf(value)!);
}

/** An enum type's members by name, without the reverse entries that TypeScript adds for numbers. */
export function enumMembers(type: TypeSpec): Map<string, unknown> | undefined {
  if (typeof type !== 'object' || !('enum' in type)) return undefined;
  const members = new Map<string, unknown>(Object.entries(type.enum));
  for (const value of members.values()) {
    const reverse = typeof value === 'number' && members.get(String(value));
    if (typeof reverse === 'string' && members.get(reverse) === value) members.delete(`${value}`);
  }
  return members;
}

import type { TypeSpec } from '@vernal/core';
import {
  classInfo,
  classOf,
  didYouMean,
  findProperty,
  hasMethod,
  isInstanceOf,
  isObjectPrototype,
  keyName,
} from '@vernal/core/internal';
import type { SourceLocation } from '../model/bean-definition.js';
import { InvalidPropertyError } from '../model/errors/errors.js';

export interface WriteOptions {
  /** Whether a property that the object neither has nor declares is simply added. */
  readonly mayBeNew?: boolean;
  /** Whether a method `setName` is called even if there is a field or an accessor `name`. */
  readonly preferSetters?: boolean;
  readonly source?: SourceLocation;
  /** The whole path, for errors, if the property is only a step of it. */
  readonly path?: string;
}

/** Each of these leads from an object to what all objects of its kind share. */
const FORBIDDEN = ['__proto__', 'constructor', 'prototype'];

export function isForbidden(name: string): boolean {
  return FORBIDDEN.includes(name);
}

export function isSimplePath(path: string): boolean {
  return path !== '' && !/[.[\]]/.test(path);
}

export function declaredType(target: object, name: string): TypeSpec | undefined {
  return classInfo(classOf(target)!).properties.get(name);
}

/** The type to convert a value to: the declared one, or for text that of the current value. */
export function propertyType(
  target: object,
  name: string,
  value: unknown,
  read?: (target: object) => unknown,
): TypeSpec | undefined {
  const declared = declaredType(target, name);
  if (declared !== undefined || typeof value !== 'string') return declared;
  try {
    return typeOfValue(
      read ? read(target) : findProperty(target, name) && Reflect.get(target, name),
    );
  } catch {
    // A getter may well refuse to work before its setter has been called.
    return undefined;
  }
}

/** The type that a value stands for, if text can be converted to it. */
export function typeOfValue(value: unknown): TypeSpec | undefined {
  if (Array.isArray(value)) return [typeOfValue(value[0]) ?? String];
  if (isInstanceOf(value, Set)) return { set: typeOfValue([...value][0]) ?? String };
  const type: unknown = classOf(value);
  const convertible: unknown[] = [String, Number, Boolean, BigInt, Date, URL, RegExp];
  return convertible.includes(type) ? (type as TypeSpec) : undefined;
}

/** Reads a property on the way along a path. What an object only inherits is shared, and off limits. */
export function readProperty(target: object, name: string, options: WriteOptions = {}): unknown {
  if (isForbidden(name)) throw forbidden(name, options);
  const property = findProperty(target, name);
  if (property ? property.get || Object.hasOwn(target, name) : declaredType(target, name)) {
    return Reflect.get(target, name);
  }
  throw unknownProperty(target, name, property ? 'cannot be read' : undefined, options);
}

export function writeProperty(
  target: object,
  name: string,
  value: unknown,
  options: WriteOptions = {},
): void {
  const write = writerOf(target, name, options);
  if (write instanceof InvalidPropertyError) throw write;
  write(value);
}

/** The way to set a property, or the reason that there is none. */
export function writerOf(
  target: object,
  name: string,
  options: WriteOptions,
): ((value: unknown) => void) | InvalidPropertyError {
  if (isForbidden(name)) return forbidden(name, options);
  const property = findProperty(target, name);
  const assign = (value: unknown): void => void ((target as Record<string, unknown>)[name] = value);
  const isAssignable = property?.set || (property?.writable && Object.hasOwn(target, name));
  if (isAssignable && !options.preferSetters) return assign;
  // A class that was ported from Java may have `setName(value)` and nothing called `name`.
  const setter = `set${name.charAt(0).toUpperCase()}${name.slice(1)}`;
  if (hasMethod(target, setter)) return (value) => void target[setter]!(value);
  if (isAssignable) return assign;
  if (property && !property.writable) return unknownProperty(target, name, 'is read-only', options);
  const isKnown =
    declaredType(target, name) !== undefined || (property && typeof property.value !== 'function');
  if (!isKnown && !options.mayBeNew) return unknownProperty(target, name, undefined, options);
  return Object.isExtensible(target)
    ? assign
    : unknownProperty(target, name, 'cannot be added to a sealed object', options);
}

/** The properties that can be set, with their types: declared ones, own fields and setters. */
export function writableProperties(target: object): Map<string, TypeSpec> {
  const properties = new Map<string, TypeSpec>();
  for (
    let at: object | null = target;
    at && !isObjectPrototype(at);
    at = Object.getPrototypeOf(at)
  ) {
    for (const [name, { set, writable, value }] of Object.entries(
      Object.getOwnPropertyDescriptors(at),
    )) {
      const isField = at === target && writable && typeof value !== 'function';
      if ((set || isField) && !properties.has(name))
        properties.set(name, typeOfValue(value) ?? Object);
    }
  }
  for (const [name, type] of classInfo(classOf(target)!).properties) {
    if (!(writerOf(target, name, {}) instanceof InvalidPropertyError)) properties.set(name, type);
  }
  return properties;
}

function unknownProperty(
  target: object,
  name: string,
  fault: string | undefined,
  options: WriteOptions,
): InvalidPropertyError {
  const owner = keyName(classOf(target)!);
  if (fault) return invalidProperty(`The property '${name}' of ${owner} ${fault}.`, options);
  const known = [...Object.keys(target), ...classInfo(classOf(target)!).properties.keys()];
  for (
    let at = Object.getPrototypeOf(target);
    at && !isObjectPrototype(at);
    at = Object.getPrototypeOf(at)
  ) {
    known.push(...Object.getOwnPropertyNames(at).filter((own) => findProperty(at, own)!.set));
  }
  const fix =
    didYouMean(name, known) ?? 'Give the field an initial value, or declare it with describeClass.';
  return invalidProperty(`${owner} has no property '${name}'.`, { ...options, fix });
}

export function forbidden(name: string, options: WriteOptions): InvalidPropertyError {
  return invalidProperty(
    `A property path cannot go through '${name}', which leads to a prototype.`,
    options,
  );
}

export function invalidProperty(
  reason: string,
  { path, source, fix }: WriteOptions & { fix?: string },
): InvalidPropertyError {
  const within = path === undefined || isSimplePath(path) ? '' : `In '${path}': `;
  return new InvalidPropertyError('INVALID_PROPERTY', within + reason, { source, fix });
}

// What `emitDecoratorMetadata` can and cannot tell about a dependency.

import type { Class } from '../key.js';
import { findProperty, superclassOf } from '../support/objects.js';
import { isPrimitiveType } from '../type-spec.js';
import type { Member } from './annotations.js';
import { emittedTypes } from './class-info.js';
import { classOfPrototype, isAsWritten, writtenMethod } from './wrappers.js';

/** An interface or a union is emitted as `Object`, and generics lose what they hold. */
export function namesABean(type: Class | undefined): type is Class {
  const vague: unknown[] = [undefined, Object, Function, Array, Map, Set, Promise, Symbol];
  return !vague.includes(type) && !isPrimitiveType(type);
}

/**
 * The emitted parameter types of a method, or else of the constructor, with `undefined` for one
 * that names no bean. Such parameters at the end are left out if they have defaults.
 */
export function emittedParameters(type: Class, member?: Member): (Class | undefined)[] | undefined {
  const { parameters } = emittedTypes(type, member);
  if (!parameters) return undefined;
  const required = member
    ? (requiredParameters(type, member) ?? parameters.length)
    : constructorOwner(classOfPrototype(type), parameters)?.length;
  if (required === undefined) return undefined;
  const types = parameters.map((parameter) => (namesABean(parameter) ? parameter : undefined));
  const firstVague = types.indexOf(undefined);
  return firstVague >= required ? types.slice(0, firstVague) : types;
}

/** How many parameters of a method have no default, unless a decorator's wrapper hides that. */
export function requiredParameters(
  type: Class,
  { name, static: isStatic }: Member,
): number | undefined {
  const holder: object = isStatic ? type : type.prototype;
  const method =
    writtenMethod(holder, name) ??
    (findProperty(holder, name)?.value as (() => unknown) | undefined);
  return method && (method.length > 0 || isAsWritten(method, name)) ? method.length : undefined;
}

/** Metadata is inherited, even by a subclass whose own constructor takes other parameters. */
function constructorOwner(type: Class, parameters: unknown): Class | undefined {
  const superclass = superclassOf(type);
  if (!superclass || emittedTypes(superclass).parameters !== parameters) return type;
  return type.length === 0 ? constructorOwner(superclass, parameters) : undefined;
}

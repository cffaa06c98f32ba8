import type { Class, Key } from '../key.js';
import { superclassOf } from '../support/objects.js';
import type { TypeSpec } from '../type-spec.js';
import type { Annotation, AnnotationUse, Member } from './annotations.js';
import type { ClassDescription, Signature } from './class-description.js';
import {
  isAnythingDeclared,
  keepInfo,
  keptInfo,
  ownDeclarations,
  type StoredUse,
} from './store.js';
import { classOfPrototype } from './wrappers.js';

/** An annotation's use, with the class in whose body it stands. */
export interface FoundAnnotation<Options = unknown> extends AnnotationUse<Options> {
  readonly declaredBy: Class;
}

/** All that is declared about a class, with what it inherits. */
export interface ClassInfo {
  readonly name: string | undefined;
  readonly provides: readonly Key[];
  readonly constructors: readonly Signature[] | undefined;
  readonly properties: ReadonlyMap<string, TypeSpec>;
  readonly methods: ReadonlyMap<string, readonly Signature[]>;
  readonly staticMethods: ReadonlyMap<string, readonly Signature[]>;
  /** A superclass's come first. */
  readonly annotations: readonly FoundAnnotation[];
}

/** Shared by all classes that declare nothing, which therefore cost no memory. */
export const UNDECLARED: ClassInfo = {
  name: undefined,
  provides: [],
  constructors: undefined,
  properties: new Map(),
  methods: new Map(),
  staticMethods: new Map(),
  annotations: [],
};

export function classInfo(type: Class): ClassInfo {
  if (!isAnythingDeclared()) return UNDECLARED;
  let info = keptInfo(type);
  if (info) return info;
  info = collect(type);
  if (info !== UNDECLARED) keepInfo(type, info);
  return info;
}

function collect(type: Class): ClassInfo {
  const superclass = superclassOf(type);
  const inherited = superclass ? classInfo(superclass) : UNDECLARED;
  const own = ownDeclarations(type);
  if (!own) return inherited.name === undefined ? inherited : { ...inherited, name: undefined };
  const { description, uses } = own;
  const { provides, properties } = description;
  const found = asDeclaredBy(type, uses);
  return {
    name: description.name,
    provides: provides ? [...new Set([...inherited.provides, ...provides])] : inherited.provides,
    constructors: description.constructors ?? inherited.constructors,
    properties: properties
      ? new Map([...inherited.properties, ...Object.entries(properties)])
      : inherited.properties,
    methods: withMethods(inherited.methods, description.methods),
    staticMethods: withMethods(inherited.staticMethods, description.staticMethods),
    annotations: inherited.annotations.length > 0 ? inherited.annotations.concat(found) : found,
  };
}

/** The stored uses serve as they are, unless a class shares its metadata with a `Proxy` of it. */
function asDeclaredBy(type: Class, uses: readonly StoredUse[]): readonly FoundAnnotation[] {
  let isOwn = true;
  for (const use of uses) if ((use.declaredBy ??= type) !== type) isOwn = false;
  return isOwn
    ? (uses as readonly FoundAnnotation[])
    : uses.map((use) => ({ ...use, declaredBy: type }));
}

function withMethods(
  inherited: ClassInfo['methods'],
  declared: ClassDescription['methods'],
): ClassInfo['methods'] {
  if (!declared) return inherited;
  const methods = new Map(inherited);
  for (const [name, given] of Object.entries(declared)) {
    // An entry that only carries annotations says nothing about how the method is called.
    const overloads = [given].flat().filter((it) => !it.annotations || it.parameters || it.returns);
    if (overloads.length > 0) methods.set(name, overloads);
  }
  return methods;
}

/** Every use of the annotation on the class, its members and its superclasses, theirs first. */
export function findAnnotations<Options>(
  type: Class,
  annotation: Annotation<Options>,
): FoundAnnotation<Options>[] {
  const { annotations } = classInfo(type);
  return annotations.filter((use) => use.annotation === annotation) as FoundAnnotation<Options>[];
}

/** Whether `findAnnotations` would find any. It allocates nothing, and most classes have none. */
export function hasAnnotation(type: Class, annotation: object): boolean {
  const { annotations } = classInfo(type);
  for (let at = 0; at < annotations.length; at++)
    if (annotations[at]!.annotation === annotation) return true;
  return false;
}

/** Every key that an instance of `key` matches: itself, its superclasses, and what they provide. */
export function keysOf(key: Key, keys: Key[] = []): Key[] {
  if (keys.includes(key)) return keys;
  keys.push(key);
  if (typeof key !== 'function') return keys;
  // A function that a decorator put in a class's place gives instances of that class.
  const original = classOfPrototype(key);
  const superclass = original === key ? superclassOf(key) : original;
  if (superclass) keysOf(superclass, keys);
  for (const provided of classInfo(key).provides) keysOf(provided, keys);
  return keys;
}

/** Whether whatever matches `actual` also matches `wanted`. */
export function isAssignable(wanted: Key, actual: Key): boolean {
  return wanted === actual || wanted === Object || keysOf(actual).includes(wanted);
}

/** What `emitDecoratorMetadata` recorded, if the application has loaded `reflect-metadata`. */
export function emittedTypes(
  type: Class,
  member?: Member,
): { type?: Class; parameters?: (Class | undefined)[]; returns?: Class } {
  const { getMetadata } = Reflect as {
    getMetadata?(key: string, target: object, name?: PropertyKey): never;
  };
  if (!getMetadata) return {};
  // The compiler records on the class as it was written, before a decorator can replace it.
  const target: object = !member || member.static ? classOfPrototype(type) : type.prototype;
  return {
    type: getMetadata('design:type', target, member?.name),
    parameters: getMetadata('design:paramtypes', target, member?.name),
    returns: getMetadata('design:returntype', target, member?.name),
  };
}

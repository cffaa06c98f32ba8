// Another library's decorator may put something else in the place of a class or a method. These
// functions tell what the user wrote from what replaced it.
import type { Class } from '../key.js';
import { isObject, prototypeOf, superclassOf } from '../support/objects.js';
import { isDescribed } from './store.js';

type Method = (...args: never[]) => unknown;

const knownWrappers = /* @__PURE__ */ new WeakSet<Class>();
const writtenMethods = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, Method>>();

/**
 * The class that this one wraps, if it is a subclass that a decorator made. Such a subclass has no
 * name, or has taken that of its superclass.
 */
function wrappedClassOf(type: Class): Class | undefined {
  const superclass = superclassOf(type);
  if (!superclass) return undefined;
  const isWrapper = !type.name || type.name === superclass.name || knownWrappers.has(type);
  // Whoever has described each of the two knows them as two classes.
  return isWrapper && !(isDescribed(type) && isDescribed(superclass)) ? superclass : undefined;
}

/** For a subclass with a name of its own, which is known to be a wrapper all the same. */
export function noteWrapper(type: Class): void {
  knownWrappers.add(type);
}

/** Whether `type` is `original`, or has replaced it: as a subclass, a `Proxy` or a function. */
export function standsFor(type: Class, original: Class): boolean {
  if (type === original || prototypeOf(type) === prototypeOf(original)) return true;
  const wrapped = wrappedClassOf(type);
  return wrapped !== undefined && standsFor(wrapped, original);
}

/** The class as the user wrote it, behind any wrappers. */
export function originalClassOf(type: Class): Class {
  const wrapped = wrappedClassOf(type);
  return wrapped ? originalClassOf(wrapped) : classOfPrototype(type);
}

/** A `Proxy` of a class, or a function in its place, shares the prototype that names the class. */
export function classOfPrototype(type: Class): Class {
  const prototype = prototypeOf(type);
  const named: unknown = isObject(prototype) && Reflect.get(prototype, 'constructor');
  if (named === type || typeof named !== 'function') return type;
  return prototypeOf(named) === prototype ? (named as Class) : type;
}

/** Whether a class body defined the function under this name. If not, its `length` proves nothing. */
export function isAsWritten(method: Method, name: string | symbol): boolean {
  const expected = typeof name === 'symbol' ? `[${name.description}]` : name;
  return method.name === expected && !Object.hasOwn(method, 'prototype');
}

/** Whether a decorator made this accessor, as one does that binds a method when it is first read. */
export function isMadeByDecorator({ get }: PropertyDescriptor): boolean {
  return get !== undefined && !get.name.startsWith('get ');
}

/** Keeps the method of a class body, which legacy decorators see until the last of them has run. */
export function noteWrittenMethod(holder: object, name: PropertyKey, method: Method): void {
  let methods = writtenMethods.get(holder);
  if (!methods) writtenMethods.set(holder, (methods = new Map()));
  if (!methods.has(name)) methods.set(name, method);
}

/** The method as the class body had it, if one of our legacy decorators marks it. */
export function writtenMethod(holder: object, name: PropertyKey): Method | undefined {
  for (let at: object | null = holder; at; at = Object.getPrototypeOf(at)) {
    const method = writtenMethods.get(at)?.get(name);
    if (method) return method;
    const own: unknown = Object.getOwnPropertyDescriptor(at, name)?.value;
    if (typeof own === 'function' && isAsWritten(own as Method, name as string)) break;
  }
  return undefined;
}

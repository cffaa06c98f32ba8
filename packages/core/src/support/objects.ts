import type { Class } from '../key.js';

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/** Whether the value is an object literal, of any realm, or has no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || isObjectPrototype(prototype);
}

/** Whether this is the `Object.prototype` of any realm. */
export function isObjectPrototype(prototype: object): boolean {
  if (prototype === Object.prototype) return true;
  return Object.getPrototypeOf(prototype) === null && ownClassOf(prototype) === Object;
}

/**
 * `instanceof`, except that a built-in class such as `Date`, `Map` or `Error` also admits the
 * instances of another realm's. Under Jest, all that Node's own modules return is of another realm.
 */
export function isInstanceOf(value: unknown, type: MapConstructor): value is Map<unknown, unknown>;
export function isInstanceOf(value: unknown, type: SetConstructor): value is Set<unknown>;
export function isInstanceOf<T>(value: unknown, type: Class<T>): value is T;
export function isInstanceOf(value: unknown, type: Class): boolean {
  if (value instanceof type) return true;
  if (!isObject(value) || value instanceof Object) return false;
  for (let at = Object.getPrototypeOf(value); at !== null; at = Object.getPrototypeOf(at)) {
    if (ownClassOf(at) === type) return true;
  }
  return false;
}

/** The class that a prototype names. This realm's built-in class stands for another realm's. */
function ownClassOf(prototype: object): Class | undefined {
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (typeof type !== 'function') return undefined;
  if (type instanceof Object) return type as Class;
  const builtIn = /^function (\w+)\(\) \{\s+\[native code/.exec(
    Function.prototype.toString.call(type),
  );
  const local: unknown = builtIn && Reflect.get(globalThis, builtIn[1]!);
  return (typeof local === 'function' ? local : type) as Class;
}

/**
 * The descriptor of a property that the object or one of its prototypes really has. It runs no
 * getter and no `get` or `has` trap, so a catch-all `Proxy` does not appear to have everything.
 */
export function findProperty(object: object, name: PropertyKey): PropertyDescriptor | undefined {
  for (let at: object | null = object; at !== null; at = Object.getPrototypeOf(at)) {
    const descriptor = Object.getOwnPropertyDescriptor(at, name);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** Whether the value has a real method of this name. */
export function hasMethod<Name extends PropertyKey>(
  value: unknown,
  name: Name,
): value is Record<Name, (...args: unknown[]) => unknown> {
  if (!isObject(value)) return false;
  const property = findProperty(value, name);
  if (!property) return false;
  return typeof (property.get ? Reflect.get(value, name) : property.value) === 'function';
}

/**
 * The class of a value, read from its prototypes so that no `get` trap or own field can lie. For a
 * date or an array of another realm, it is this realm's `Date` or `Array`.
 */
export function classOf(value: unknown): Class | undefined {
  if (value === null || value === undefined) return undefined;
  for (let at = Object.getPrototypeOf(value); at !== null; at = Object.getPrototypeOf(at)) {
    const type = ownClassOf(at);
    if (type) return type;
  }
  return Object;
}

/**
 * A class's `prototype`. Each class has a shape of its own, so a plain read would miss its inline
 * cache every time, and build a handler that costs more than the class's whole registration.
 */
export function prototypeOf(type: object): unknown {
  return Reflect.get(type, 'prototype');
}

/** Whether the value was made by `class`, and so cannot be called without `new`. */
export function isClassSyntax(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

/** How many parameters a constructor has, read as `prototypeOf` reads. */
export function arityOf(type: Class): number {
  return Reflect.get(type, 'length');
}

/** The class that this one extends, unless that is `Object`. */
export function superclassOf(type: Class): Class | undefined {
  const prototype = prototypeOf(type);
  if (!isObject(prototype) || Object.getPrototypeOf(prototype) === Object.prototype) return;
  const parent = classOf(prototype);
  return parent === Object || parent === type ? undefined : parent;
}

/** Sets an own property even if it is named `__proto__`. */
export function defineValue(object: object, name: PropertyKey, value: unknown): void {
  Object.defineProperty(object, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

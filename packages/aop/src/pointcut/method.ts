import { findAnnotations, type Annotation, type Class, type FoundAnnotation } from '@vernal/core';
import { classInfo, classOf, isAssignable, keyName } from '@vernal/core/internal';

export type MethodName = string | symbol;
export type Callable = (...args: unknown[]) => unknown;

/** A method as pointcuts and advice see it. A field that holds a function counts as one. */
export interface Method {
  readonly name: string | symbol;
  /** The nearest class, from the target's upwards, that has the method in its body. */
  readonly declaringClass: Class;
  /** The number of declared parameters, or else the function's `length`. */
  readonly arity: number;
  /** Whether it is an `async` function, or is declared to return a `Promise`. */
  readonly isAsync: boolean;
}

/** Whether the value can be called as a method. A class that a field holds is data. */
export function isCallable(value: unknown): value is Callable {
  if (typeof value !== 'function') return false;
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
}

export function describeMethod(declaringClass: Class, name: MethodName, body?: Callable): Method {
  const signature = classInfo(declaringClass).methods.get(name as string)?.[0];
  const tag = (body as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
  return {
    name,
    declaringClass,
    arity: signature?.parameters?.length ?? body?.length ?? 0,
    isAsync: tag === 'AsyncFunction' || signature?.returns === Promise,
  };
}

/** A function that an instance holds in a field. Only an annotation tells which class put it there. */
export function describeField(type: Class, name: MethodName, body?: Callable): Method {
  const use = classInfo(type).annotations.findLast(({ member }) => member?.name === name);
  return describeMethod(use?.declaredBy ?? type, name, body);
}

/** The instance methods of a class, inherited ones too, but not those that every object has. */
export function classMethods(type: Class): Map<MethodName, Method> {
  const methods = new Map<MethodName, Method>();
  const seen = new Set<MethodName>(['constructor']);
  for (let at: object | null = type.prototype; !isRoot(at); at = Object.getPrototypeOf(at)) {
    const owner = Object.hasOwn(at, 'constructor') ? (at.constructor as Class) : classOf(at)!;
    for (const name of Reflect.ownKeys(at)) {
      const value: unknown = Object.getOwnPropertyDescriptor(at, name)!.value;
      if (!seen.has(name) && isCallable(value))
        methods.set(name, describeMethod(owner, name, value));
      seen.add(name);
    }
  }
  return methods;
}

/** Whether any member, method or not, has a text for a name that passes. It reads no value. */
export function someMemberName(object: object, test: (name: string) => boolean): boolean {
  for (let at: object | null = object; !isRoot(at); at = Object.getPrototypeOf(at)) {
    // `getOwnPropertyNames` would have the engine keep a list of the names for every class.
    for (const name of Reflect.ownKeys(at)) if (typeof name === 'string' && test(name)) return true;
  }
  return false;
}

function isRoot(prototype: object | null | undefined): prototype is null | undefined {
  if (!prototype || prototype === Object.prototype || prototype === Function.prototype) return true;
  // Tested by shape, so that the `Object.prototype` of another realm counts.
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf');
}

/** The functions that an object holds in its own fields. It runs no getter. */
export function functionFields(object: object): Map<MethodName, Callable> {
  const fields = new Map<MethodName, Callable>();
  for (const name of Reflect.ownKeys(object)) {
    const value: unknown = Object.getOwnPropertyDescriptor(object, name)?.value;
    if (name !== 'constructor' && isCallable(value)) fields.set(name, value);
  }
  return fields;
}

/** The methods of a class, and its functions in fields: the instance's, or else the annotated ones. */
export function joinPointsOf(type: Class, instance?: object): Method[] {
  const methods = classMethods(type);
  const fields = instance ? functionFields(instance) : annotatedFields(type);
  for (const [name, body] of fields) {
    if (!methods.has(name)) methods.set(name, describeField(type, name, body));
  }
  return [...methods.values()];
}

function annotatedFields(type: Class): [string | symbol, undefined][] {
  return classInfo(type).annotations.flatMap(({ member }) =>
    member?.kind === 'field' && !member.static && !member.private ? [[member.name, undefined]] : [],
  );
}

/** The annotations on this very class, not those that it inherits. */
export function classAnnotations(type: Class): FoundAnnotation[] {
  return classInfo(type).annotations.filter((use) => use.declaredBy === type && !use.member);
}

/**
 * The annotations on a method, not those on one that it overrides. `describeClass` can add some
 * from a subclass that only inherits the method.
 */
export function methodAnnotations(method: Method, targetClass: Class): FoundAnnotation[] {
  const { name, declaringClass } = method;
  // An introduced method is declared outside the target's line of classes.
  const type = isAssignable(declaringClass, targetClass) ? targetClass : declaringClass;
  return classInfo(type).annotations.filter(
    ({ member, declaredBy }) =>
      member?.name === name && !member.static && isAssignable(declaringClass, declaredBy),
  );
}

/** The options of the annotation on the method, or else on the nearest class that has it. */
export function findAnnotation<Options>(
  annotation: Annotation<Options>,
  method: Method,
  targetClass: Class,
): Options | undefined {
  const use =
    methodAnnotations(method, targetClass).findLast((it) => it.annotation === annotation) ??
    findAnnotations(targetClass, annotation).findLast(({ member }) => !member);
  return use?.options as Options | undefined;
}

/** `Orders.place`, for messages. */
export function showMethod({ declaringClass, name }: Method): string {
  return `${keyName(declaringClass)}.${String(name)}`;
}

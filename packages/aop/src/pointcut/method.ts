import { findAnnotations, type Annotation, type Class, type FoundAnnotation } from '@vernal/core';
import {
  classInfo,
  classOf,
  findProperty,
  isAssignable,
  isAsWritten,
  isClassSyntax,
  isMadeByDecorator,
  isObjectPrototype,
  keyName,
  requirementsOf,
  standsFor,
  superclassOf,
  writtenMethod,
} from '@vernal/core/internal';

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
  return typeof value === 'function' && !isClassSyntax(value);
}

export function describeMethod(declaringClass: Class, name: MethodName, body?: Callable): Method {
  const signature = classInfo(declaringClass).methods.get(name as string)?.[0];
  return {
    name,
    declaringClass,
    arity: signature?.parameters?.length ?? (body?.length || writtenLength(declaringClass, name)),
    isAsync: isAsyncFunction(body) || signature?.returns === Promise,
  };
}

/** A wrapper that takes `(...args)` hides the parameters of the method within. */
function writtenLength(type: Class, name: MethodName): number {
  return writtenMethod(type.prototype, name)?.length ?? 0;
}

/** Whether another library's decorator has wrapped the method, and nothing tells its parameters. */
export function isArityHidden({ declaringClass: type, name, arity }: Method): boolean {
  if (arity > 0 || !isClassSyntax(type) || !isWrapper(type, name)) return false;
  return !writtenMethod(type.prototype, name) && !classInfo(type).methods.has(name as string);
}

/** Whether callers expect a promise. The method may be `async` behind a wrapper that is not. */
export function canWait({ declaringClass, name, isAsync }: Method): boolean {
  return isAsync || isAsyncFunction(writtenMethod(declaringClass.prototype, name));
}

function isAsyncFunction(body: object | undefined): boolean {
  return body !== undefined && Reflect.get(body, Symbol.toStringTag) === 'AsyncFunction';
}

/** Whether the class's own member of this name is a decorator's, and passes its arguments on. */
function isWrapper(type: Class, name: MethodName): boolean {
  const property = Object.getOwnPropertyDescriptor(type.prototype, name);
  if (!property) return false;
  const { value } = property;
  if (!isCallable(value)) return isMadeByDecorator(property);
  // A function that was simply assigned to the prototype has another name too.
  return (
    !isAsWritten(value, name) &&
    /\.\.\.|\barguments\b/.test(Function.prototype.toString.call(value))
  );
}

/** Whether the class has, under this name, a getter that may give a method bound to the instance. */
export function mayBeBound(type: Class, name: MethodName): boolean {
  const property = findProperty(type.prototype, name);
  return property !== undefined && isMadeByDecorator(property);
}

/** A function that an instance holds in a field. Only an annotation tells which class put it there. */
export function describeField(type: Class, name: MethodName, body?: Callable): Method {
  const use = classInfo(type).annotations.findLast(({ member }) => member?.name === name);
  return describeMethod(use?.declaredBy ?? ownerOf(type, name) ?? type, name, body);
}

function ownerOf(type: Class | undefined, name: MethodName): Class | undefined {
  return !type || Object.hasOwn(type.prototype, name) ? type : ownerOf(superclassOf(type), name);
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
  return !prototype || prototype === Function.prototype || isObjectPrototype(prototype);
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

/**
 * The methods of a class, those that a decorator may have bound, and its functions in fields: the
 * instance's, or else the annotated ones.
 */
export function joinPointsOf(type: Class, instance?: object): Method[] {
  const methods = classMethods(type);
  const fields = instance ? functionFields(instance) : annotatedFields(type);
  for (const [name, body] of [...fields, ...boundMethods(type)]) {
    if (!methods.has(name)) methods.set(name, describeField(type, name, body));
  }
  return [...methods.values()];
}

/** No getter is run, so some of these may turn out to give data. */
function boundMethods(type: Class): [MethodName, undefined][] {
  const found: [MethodName, undefined][] = [];
  // Compilers for ES5 and Node's own classes define their ordinary getters as a decorator would.
  for (let at: Class | undefined = type; at; at = superclassOf(at)) {
    const isDecorated = classInfo(at).annotations.length > 0;
    if (!isDecorated && !isClassSyntax(at)) continue;
    for (const name of Reflect.ownKeys(at.prototype)) {
      if (isMadeByDecorator(Object.getOwnPropertyDescriptor(at.prototype, name)!))
        found.push([name, undefined]);
    }
  }
  return found;
}

function annotatedFields(type: Class): [string | symbol, undefined][] {
  return classInfo(type).annotations.flatMap(({ member }) =>
    member?.kind === 'field' && !member.static && !member.private ? [[member.name, undefined]] : [],
  );
}

/** The annotations on this very class, not those that it inherits. */
export function classAnnotations(type: Class): FoundAnnotation[] {
  return classInfo(type).annotations.filter(
    (use) => !use.member && standsFor(type, use.declaredBy),
  );
}

/**
 * The annotations on a method. Of those on a method that it overrides, it has the ones that require
 * advice, or all if a decorator wrote the override. `describeClass` can add some from a subclass
 * that only inherits the method.
 */
export function methodAnnotations(method: Method, targetClass: Class): FoundAnnotation[] {
  const { name, declaringClass } = method;
  // An introduced method is declared outside the target's line of classes.
  const type = isAssignable(declaringClass, targetClass) ? targetClass : declaringClass;
  return classInfo(type).annotations.filter(
    ({ annotation, member, declaredBy }) =>
      member?.name === name &&
      !member.static &&
      (isAssignable(declaringClass, declaredBy) ||
        requirementsOf(annotation)?.advised ||
        onlyWraps(declaringClass, name, declaredBy)),
  );
}

/** Whether each override of the method, from `type` up to `base`, is a decorator's wrapper. */
function onlyWraps(type: Class | undefined, name: MethodName, base: Class): boolean {
  if (!type || standsFor(type, base)) return type !== undefined;
  const isOverride = Object.hasOwn(type.prototype, name);
  if (isOverride && !(isClassSyntax(type) && isWrapper(type, name))) return false;
  return onlyWraps(superclassOf(type), name, base);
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

import { classOf, didYouMean, hasMethod, isInstanceOf } from '@vernal/core/internal';
import { builtInNames, findBuiltIn, itemAt } from './built-ins.js';
import { describe, getEntry, hasKey, isDictionary, isList, setEntry } from './collections.js';
import { mismatch, toPosition } from './conversions.js';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';
import { admit, admitResult, checkMember, isHidden } from './guard.js';

type Members = Record<string, unknown>;
type Method = (...args: unknown[]) => unknown;

const NATIVE_CLASSES: unknown[] = [Object, Array, Map, Set];

const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** Whether `target[name]`, on any object, is the answer unless it is a function or `undefined`. */
export function isPlainName(name: string): boolean {
  return !(name in Object.prototype) && name !== 'prototype' && name !== 'size';
}

export function readProperty(run: Evaluation, target: unknown, name: string): unknown {
  if (target === null)
    fail('EXPRESSION_NULL_TARGET', `Cannot read '${name}' of null. '?.' allows a null.`);
  const value = findProperty(run, target, name);
  return value === undefined ? noProperty(target, name) : value;
}

/** Ends a read that the fast path began, without running a getter a second time. */
export function finishRead(run: Evaluation, target: object, name: string, read: unknown): unknown {
  const value = interpret(run, target, name, read);
  return value === undefined ? noProperty(target, name) : value;
}

function findProperty(run: Evaluation, target: unknown, name: string): unknown {
  if (isInstanceOf(target, Map) && !isPlainName(name) && target.has(name))
    return admit(target.get(name));
  checkMember(target, name);
  const setting = run.host?.findSetting(target, name);
  if (setting !== undefined && (setting !== null || !(name in (target as object)))) return setting;
  if (Object(target) !== target) return readByMethod(run, target, name);
  return interpret(run, target as object, name, (target as Members)[name]);
}

/** The property's value, given what JavaScript read, or `undefined` if there is no such property. */
function interpret(run: Evaluation, target: object, name: string, read: unknown): unknown {
  const isReal = typeof read === 'function' ? !isNative(target, name, read) : read !== undefined;
  if (isReal) return admit(read);
  if (isDictionary(target) && hasKey(run, target, name)) return getEntry(run, target, name);
  return read === undefined && name in target ? null : readByMethod(run, target, name);
}

/** As in Spring, `empty` can stand for `isEmpty()`, and `total` for `getTotal()`. */
function readByMethod(run: Evaluation, target: unknown, name: string): unknown {
  const getters = [`get${capitalize(name)}`, `is${capitalize(name)}`];
  for (const candidate of [name, ...getters]) {
    const builtIn = findBuiltIn(target, candidate, 0);
    if (builtIn) return builtIn(run, target, null, null);
  }
  const getter = getters.find((name) => hasMethod(target, name) && target[name]!.length === 0);
  return getter === undefined ? undefined : callMethod(run, target, getter, []);
}

/** Whether the function is one that JavaScript gives to every object, array, map or set. */
function isNative(target: object, name: string, fn: unknown): boolean {
  if (Object.hasOwn(target, name)) return false;
  // Found by its class and not by its identity, so that another realm's prototype counts.
  for (let below = target, at; (at = Object.getPrototypeOf(below)); below = at) {
    const isBuiltIn = Object.hasOwn(at, 'constructor') && NATIVE_CLASSES.includes(classOf(below));
    if (isBuiltIn) return (at as Members)[name] === fn;
  }
  return false;
}

function noProperty(target: unknown, name: string): never {
  const keys = isInstanceOf(target, Map)
    ? [...target.keys()]
    : isList(target)
      ? []
      : ownKeys(target);
  const hint = didYouMean(
    name,
    keys.filter((key) => typeof key === 'string'),
  );
  const fix = hint ?? (isDictionary(target) ? `['${name}'] gives null for a missing key.` : '');
  return fail(
    'EXPRESSION_NOT_FOUND',
    `There is no '${name}' in ${describe(target)}. ${fix}`.trim(),
  );
}

function ownKeys(target: unknown): string[] {
  return Object(target) === target ? Object.keys(target as object) : [];
}

export function readIndex(run: Evaluation, target: unknown, index: unknown): unknown {
  if (isDictionary(target)) return getEntry(run, target, index);
  if (isList(target)) return itemAt(run, target, index);
  if (typeof target === 'string') return target[toPosition(run, index, target.length - 1)];
  const value = findProperty(run, target, toMemberName(run, target, index));
  if (value !== undefined) return value;
  return fail('EXPRESSION_NOT_FOUND', `There is no such property in ${describe(target)}.`);
}

function toMemberName(run: Evaluation, target: unknown, index: unknown): string {
  if (Object(target) !== target) mismatch('a list, a map, a string or an object to index', target);
  if (typeof index === 'number') return String(index);
  if (typeof index !== 'string') return mismatch('the name of a property', index);
  run.spend(index.length);
  return index;
}

export function writeProperty(
  run: Evaluation,
  target: unknown,
  name: string,
  value: unknown,
): void {
  if (target === null) fail('EXPRESSION_NULL_TARGET', 'Cannot set a property of null.');
  if (isDictionary(target)) return setEntry(run, target, name, value);
  checkMember(target, name);
  if (Object(target) === target && !isList(target)) {
    const object = target as object;
    const isOwnKind = Object.hasOwn(object, name) || !(name in Object.prototype);
    if (name in object && isOwnKind && Reflect.set(object, name, value)) return;
    const setter = `set${capitalize(name)}`;
    if (hasMethod(object, setter)) return void callMethod(run, object, setter, [value]);
  }
  fail('EXPRESSION_NOT_ASSIGNABLE', `There is no such writable property in ${describe(target)}.`);
}

export function writeIndex(run: Evaluation, target: unknown, index: unknown, value: unknown): void {
  if (isDictionary(target)) return setEntry(run, target, index, value);
  if (!Array.isArray(target))
    return writeProperty(run, target, toMemberName(run, target, index), value);
  if (Reflect.set(target, toPosition(run, index, target.length - 1), value)) return;
  fail('EXPRESSION_NOT_ASSIGNABLE', 'This list is read-only.');
}

/** An object's own method comes before a built-in one, which comes before JavaScript's. */
export function callMethod(
  run: Evaluation,
  target: unknown,
  name: string,
  args: unknown[],
): unknown {
  if (target === null)
    fail('EXPRESSION_NULL_TARGET', `Cannot call ${name}() on null. '?.' allows a null.`);
  checkMember(target, name);
  const builtIn = findBuiltIn(target, name, args.length);
  const mayRunOwn = Object(target) === target && (run.trusted || !builtIn || !isCollection(target));
  const method = mayRunOwn ? findMethod(target as object, name, builtIn !== undefined) : undefined;
  if (method) {
    run.requireTrust(`Calling ${name}() on ${describe(target)}`);
    return callFunction(
      run,
      method,
      run.host?.convertArguments(target as object, name, args) ?? args,
      target,
    );
  }
  return builtIn ? builtIn(run, target, args[0], args[1]) : noMethod(target, name, args.length);
}

function isCollection(target: unknown): boolean {
  return isList(target) || isInstanceOf(target, Map);
}

function findMethod(target: object, name: string, hasBuiltIn: boolean): Method | undefined {
  const method = (target as Members)[name];
  if (typeof method !== 'function') return undefined;
  if (!isNative(target, name, method)) return method as Method;
  // A `Map` or a `Set` is also an instance, with `set` or `add`. An array is only a list.
  const isInstanceMethod = !Array.isArray(target) && !(name in Object.prototype);
  return isInstanceMethod && !hasBuiltIn ? (method as Method) : undefined;
}

function noMethod(target: unknown, name: string, arity: number): never {
  const known = builtInNames(target);
  if (known.includes(name)) {
    const reason = `${name}() on ${describe(target)} does not take ${arity} argument${arity === 1 ? '' : 's'}.`;
    return fail('EXPRESSION_TYPE_MISMATCH', reason);
  }
  if (Object(target) === target && !isList(target) && !isDictionary(target)) {
    const owner = typeof target === 'function' ? target : (Object.getPrototypeOf(target) ?? {});
    known.push(...Object.getOwnPropertyNames(owner).filter((key) => !isHidden(target, key)));
  }
  const reason = `There is no method ${name}() on ${describe(target)}. ${didYouMean(name, known) ?? ''}`;
  return fail('EXPRESSION_NOT_FOUND', reason.trim());
}

export function callFunction(
  _run: Evaluation,
  fn: unknown,
  args: unknown[],
  self: unknown,
): unknown {
  return admitResult(Reflect.apply(admit(fn) as Method, self, args));
}

export function construct(_run: Evaluation, type: unknown, args: unknown[]): unknown {
  if (typeof type !== 'function') return mismatch('a class', type);
  return admitResult(Reflect.construct(type, args));
}

import { fail } from './fault.js';

const HIDDEN = /^(?:constructor|prototype|__proto__|__(?:define|lookup)[GS]etter__)$/;
const HIDDEN_ON_FUNCTIONS = /^(?:caller|arguments)$/;
const INVOKERS = /^(?:call|apply|bind)$/;

/** Whether this member leads from data to the machinery of the language. */
export function isHidden(target: unknown, name: string): boolean {
  if (HIDDEN.test(name)) return true;
  if (typeof target !== 'function') return false;
  return HIDDEN_ON_FUNCTIONS.test(name) || (INVOKERS.test(name) && !Object.hasOwn(target, name));
}

export function checkMember(target: unknown, name: string): void {
  if (isHidden(target, name)) fail('EXPRESSION_FORBIDDEN', `No expression can use '${name}'.`);
}

/**
 * Lets a value from outside into the expression, where `undefined` is null. Hiding members is not
 * enough: a sloppy function returns the global object as `this`, and data can hold anything.
 */
export function admit(value: unknown, at?: number): unknown {
  if (typeof value === 'function' ? runsText(value) : value === globalThis) {
    const what = value === globalThis ? 'the global object' : 'a function that runs text as code';
    fail('EXPRESSION_FORBIDDEN', `No expression can use ${what}.`, at);
  }
  return value ?? null;
}

/** Admits the result of a call, which, unlike a property, could come from reflection. */
export function admitResult(value: unknown): unknown {
  if (Object(value) === value) {
    const type: unknown = Object.getOwnPropertyDescriptor(value, 'constructor')?.value;
    if (typeof type === 'function' && type.prototype === value) {
      fail('EXPRESSION_FORBIDDEN', 'No expression can use a prototype.');
    }
  }
  return admit(value);
}

/** `eval`, `Function` of any realm, and its async and generator kin, which inherit from it. */
function runsText(fn: object): boolean {
  const parent: unknown = Object.getPrototypeOf(fn);
  return fn === globalThis.eval || isFunctionConstructor(fn) || isFunctionConstructor(parent);
}

function isFunctionConstructor(fn: unknown): boolean {
  return typeof fn === 'function' && Object.getPrototypeOf(fn) === fn.prototype;
}

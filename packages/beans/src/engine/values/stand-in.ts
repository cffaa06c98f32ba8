import type { Class, Key } from '@vernal/core';
import { findProperty, isObject, keyName } from '@vernal/core/internal';
import { standIns } from '../../model/callbacks.js';
import { ScopeNotActiveError } from '../../model/errors/errors.js';

type Callable = (...args: unknown[]) => unknown;

/**
 * A lazy or scoped proxy, which passes everything on to the instance that `resolve` gives now.
 * `instanceof`, a look for `then` and a read of one of the type's methods resolve nothing. With no
 * `type`, the class of an earlier instance serves for `instanceof` alone.
 */
export function standIn(type: Key | undefined, resolve: () => unknown, seen?: Class): object {
  const declared: object = (type as Class | undefined)?.prototype ?? Object.prototype;
  const shell: object = Object.create(type || !seen ? declared : seen.prototype);
  const handler = new Forwarding(declared, resolve);
  handler.proxy = new Proxy(shell, handler);
  standIns.add(handler.proxy);
  // Node's `inspect` goes round the traps, and asks the shell.
  Object.defineProperty(shell, Symbol.for('nodejs.util.inspect.custom'), {
    configurable: true,
    value: () => handler.currentIfAny() ?? `[${keyName(type ?? seen ?? Object)}: no active scope]`,
  });
  return handler.proxy;
}

class Forwarding implements ProxyHandler<object> {
  proxy!: object;
  readonly #declared: object;
  readonly #resolve: () => unknown;
  readonly #forwarders = new Map<PropertyKey, Callable>();
  /** By instance, the methods that were replaced through the proxy. A stub calls those in turn. */
  #originals: WeakMap<object, Map<PropertyKey, unknown>> | undefined = undefined;

  constructor(declared: object, resolve: () => unknown) {
    this.#declared = declared;
    this.#resolve = resolve;
  }

  /** The instance, unless its scope is not active. */
  currentIfAny(): unknown {
    try {
      return this.#resolve();
    } catch (error) {
      if (error instanceof ScopeNotActiveError) return undefined;
      throw error;
    }
  }

  get(shell: object, name: string | symbol): unknown {
    const stub = name !== 'then' && this.#originals && this.#stub(shell, name);
    if (stub) return stub;
    const declared = findProperty(this.#declared, name);
    if (name === 'then' && !declared) return undefined;
    if (name === 'constructor' && declared) return Reflect.get(shell, name);
    if (typeof declared?.value === 'function') return this.#forwarder(name);
    const instance = this.#resolve();
    const value: unknown = Reflect.get(Object(instance), name);
    // JSON would take the proxy for an object, whatever it stands for.
    const isNoRecord = Array.isArray(instance) || !isObject(instance);
    if (name === 'toJSON' && value === undefined && isNoRecord) return () => instance;
    // A method that was stubbed and restored is the instance's own by now.
    const isMethod =
      typeof value === 'function' &&
      (isInheritedMethod(Object(instance), name) ||
        this.#originals?.get(Object(instance))?.get(name) === value);
    return isMethod ? this.#forwarder(name) : value;
  }

  set(shell: object, name: string | symbol, value: unknown): boolean {
    const [holder, written] = this.#prepareWrite(shell, name, value);
    return Reflect.set(holder, name, written);
  }

  defineProperty(shell: object, name: string | symbol, descriptor: PropertyDescriptor): boolean {
    const [holder, value] = this.#prepareWrite(shell, name, descriptor.value);
    const isSame = value === descriptor.value;
    return Reflect.defineProperty(holder, name, isSame ? descriptor : { ...descriptor, value });
  }

  deleteProperty(shell: object, name: string | symbol): boolean {
    return Reflect.deleteProperty(this.#holderOf(shell, name), name);
  }

  has(shell: object, name: string | symbol): boolean {
    return Reflect.has(this.#holderOf(shell, name), name);
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.#target());
  }

  getOwnPropertyDescriptor(shell: object, name: string | symbol): PropertyDescriptor | undefined {
    const holder = this.#holderOf(shell, name);
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, name);
    if (descriptor) return { ...descriptor, configurable: true };
    // Under a token the shell's prototype has no methods, where a test runner would look next.
    const isHidden = !findProperty(shell, name) && isInheritedMethod(holder, name);
    return isHidden
      ? { value: this.#forwarder(name), writable: true, configurable: true }
      : undefined;
  }

  #target(): object {
    return Object(this.#resolve());
  }

  /** The instance. A method's stub that is set outside any scope is kept by the shell, for all scopes. */
  #holderOf(shell: object, name: PropertyKey): object {
    if (typeof findProperty(this.#declared, name)?.value !== 'function') return this.#target();
    return Object.hasOwn(shell, name) ? shell : Object(this.currentIfAny() ?? shell);
  }

  /** Calls the method on the instance itself, so that `#private` fields work. */
  #forwarder(name: PropertyKey): Callable {
    let forwarder = this.#forwarders.get(name);
    if (forwarder) return forwarder;
    forwarder = (...args) => {
      const target = this.#target();
      const method = this.#originals?.get(target)?.get(name) ?? Reflect.get(target, name);
      return this.#call(method, target, args);
    };
    this.#forwarders.set(name, forwarder);
    return forwarder;
  }

  #call(method: Callable, target: object, args: unknown[]): unknown {
    const result = Reflect.apply(method, target, args);
    return result === target ? this.proxy : result;
  }

  /** Notes the method that a write replaces, and gives the object and the value to write. */
  #prepareWrite(shell: object, name: PropertyKey, value: unknown): [object, unknown] {
    // A test runner restores its stubs once more at the end, when their scopes are gone.
    const isUndeclared = !findProperty(shell, name) && this.#forwarders.has(name);
    if (isUndeclared && value === this.#forwarders.get(name) && !this.currentIfAny())
      return [{}, value];
    const holder = this.#holderOf(shell, name);
    if (typeof value !== 'function') return [holder, value];
    const originals = (this.#originals ??= new WeakMap()).get(holder) ?? new Map();
    this.#originals.set(holder, originals);
    if (isInheritedMethod(holder, name)) originals.set(name, Reflect.get(holder, name));
    const isRestored = value === this.#forwarders.get(name) && originals.has(name);
    return [holder, isRestored ? originals.get(name) : value];
  }

  /** What has replaced a method. It keeps its own properties, where a test runner records the calls. */
  #stub(shell: object, name: PropertyKey): Callable | undefined {
    const holder = this.#holderOf(shell, name);
    const original = this.#originals!.get(holder)?.get(name);
    const stub: unknown = original && Reflect.get(holder, name);
    if (stub === original || typeof stub !== 'function') return undefined;
    const apply = (method: Callable, _: unknown, args: unknown[]): unknown =>
      this.#call(method, Object(this.currentIfAny() ?? this.proxy), args);
    return new Proxy(stub as Callable, { apply });
  }
}

/** A getter's value and a field are handed over as they are, even if they are functions. */
function isInheritedMethod(target: object, name: PropertyKey): boolean {
  return (
    !Object.hasOwn(target, name) &&
    !findProperty(target, name)?.get &&
    typeof Reflect.get(target, name) === 'function'
  );
}

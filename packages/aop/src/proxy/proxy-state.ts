import type { AopProxy, MethodAdvice } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { findProperty, isObject } from '@vernal/core/internal';
import type { Advisor } from '../advice/advisor.js';
import {
  isCallable,
  joinPointsOf,
  mayBeBound,
  type Callable,
  type MethodName,
} from '../pointcut/method.js';
import type { Advised } from './advised.js';
import { compileMethod, type MethodOwner } from './compile-method.js';
import { listAdvice, type AdvisorNames } from './list-advice.js';
import type { ProxyPlan } from './plan.js';
import { showProxy, withTarget } from './target-source.js';

/**
 * The property under which a proxy keeps its state. Unlike a key in a map, it shows through a
 * wrapper. A context reads it too, in `asAopProxy`.
 */
export const STATE: unique symbol = /* @__PURE__ */ Symbol.for('vernal.proxy');

interface Compiled {
  readonly plan: ProxyPlan;
  readonly body: Callable | undefined;
  readonly call: Callable;
}

/** Where each advised function was read, so that writing it back there does not advise it twice. */
const origins = /* @__PURE__ */ new WeakMap<
  object,
  { state: ProxyState; name: MethodName; body: Callable }
>();

/** What one proxy knows, and its way to every member that is not a method of the class. */
export class ProxyState implements MethodOwner, AopProxy {
  #compiled: Map<MethodName, Compiled> | undefined;
  #introduced: Map<Advisor, object> | undefined;

  constructor(
    readonly advised: Advised,
    readonly proxy: object,
    readonly target: object | undefined,
  ) {}

  get targetClass(): Class | undefined {
    return this.advised.targetSource.targetClass;
  }

  get isOpaque(): boolean {
    return Boolean(this.advised.plan.settings.opaque);
  }

  listAdvice(nameOf?: AdvisorNames): MethodAdvice[] {
    const { plan } = this.advised;
    return listAdvice(plan, joinPointsOf(plan.subject.targetClass, this.target), nameOf);
  }

  method(name: MethodName, body?: Callable): Callable {
    const { plan } = this.advised;
    const known = this.#compiled?.get(name);
    if (known?.plan === plan && known.body === body) return known.call;
    const call = this.compile(name, body);
    if (body) origins.set(call, { state: this, name, body });
    // A function that is also an object, such as an HTTP client, keeps its properties.
    if (body && Object.keys(body).length > 0) Object.setPrototypeOf(call, body);
    (this.#compiled ??= new Map()).set(name, { plan, body, call });
    return call;
  }

  compile(name: MethodName, body?: Callable): Callable {
    const call = compileMethod(this, name, body);
    // Some libraries tell a function's role by its length.
    const { arity } = this.advised.plan.chainOf(name).method;
    return arity === 0 ? call : Object.defineProperty(call, 'length', { value: arity });
  }

  introducedBy(advisor: Advisor): object {
    const source = advisor.introduce!;
    if (typeof source !== 'function') return source;
    let delegate = (this.#introduced ??= new Map()).get(advisor);
    if (!delegate) this.#introduced.set(advisor, (delegate = new (source as new () => object)()));
    return delegate;
  }

  read(name: MethodName): unknown {
    const { plan, targetSource } = this.advised;
    if (plan.introduced.has(name)) return this.method(name);
    if (name === Symbol.for('nodejs.util.inspect.custom'))
      return () => this.target ?? `[${showProxy(targetSource)}]`;
    // The proxy's own keys do not include a field that the target has added by itself since.
    if (name === 'toJSON' && this.target && !(name in this.target)) return () => this.target;
    if (this.target) return this.#readFrom(this.target, name);
    if (name === 'constructor') return plan.subject.targetClass;
    if (this.#isProbe(name)) return undefined;
    let value: unknown;
    // Not returned from the callback, or a field that holds a promise would keep the target lent.
    withTarget(targetSource, false, (target) => void (value = this.#readFrom(target, name)));
    return value;
  }

  write(name: MethodName, value: unknown): boolean {
    const origin = typeof value === 'function' ? origins.get(value) : undefined;
    const raw = origin?.state === this && origin.name === name ? origin.body : value;
    return this.#onTarget((target) => Reflect.set(target, name, raw));
  }

  has(name: MethodName): boolean {
    if (this.advised.plan.introduced.has(name)) return true;
    return !this.#isProbe(name) && this.#onTarget((target) => name in target);
  }

  #readFrom(target: object, name: MethodName): unknown {
    const value: unknown = Reflect.get(target, name);
    if (!isCallable(value) || name === 'constructor') return value;
    const body = this.target && value;
    const known = this.#compiled?.get(name);
    if (known?.plan === this.advised.plan && known.body === body) return known.call;
    if (isUniversal(name, value)) return value.bind(target);
    return this.#isMethod(target, name, value) ? this.method(name, body) : value;
  }

  /** A callback that an instance merely holds keeps its identity, unless advice applies to it. */
  #isMethod(target: object, name: MethodName, value: Callable): boolean {
    const { plan } = this.advised;
    const isGetter = findProperty(target, name)?.get && !stateOf(target);
    if (isGetter && !mayBeBound(plan.subject.targetClass, name)) return false;
    const isAdvised = plan.chainOf(name, value).links.length > 0;
    if (isGetter) return isAdvised;
    return isAdvised || plan.subject.targetClass === Object || !Object.hasOwn(target, name);
  }

  /** `await`, and loggers with their symbols, look for members: that must not fetch a target. */
  #isProbe(name: MethodName): boolean {
    if (this.target || name in this.advised.plan.subject.targetClass.prototype) return false;
    return name === 'then' || (typeof name === 'symbol' && isProtocolSymbol(name));
  }

  #onTarget(use: (target: object) => boolean): boolean {
    if (this.target) return use(this.target);
    return withTarget(this.advised.targetSource, false, use) as boolean;
  }
}

/** Whether it is a method that every object or every function has, which is never advised. */
function isUniversal(name: MethodName, value: Callable): boolean {
  return [Object, Function].some(({ prototype }) => findProperty(prototype, name)?.value === value);
}

function isProtocolSymbol(symbol: symbol): boolean {
  return /^(Symbol|nodejs)\./.test(symbol.description ?? '');
}

export function stateOf(value: unknown): ProxyState | undefined {
  return isObject(value) ? Object.getOwnPropertyDescriptor(value, STATE)?.value : undefined;
}

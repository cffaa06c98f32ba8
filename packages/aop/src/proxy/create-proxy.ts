// A proxy is an ordinary object with a prebuilt function for each method, so a call meets no trap.
// An ES Proxy stands behind it as its prototype, and serves every other member.

import { didYouMean, findProperty, keyName } from '@vernal/core/internal';
import { AopConfigError } from '../errors.js';
import { isCallable, type Callable, type MethodName } from '../pointcut/method.js';
import type { Advised } from './advised.js';
import type { ProxySettings } from './plan.js';
import { ProxyState, STATE } from './proxy-state.js';

const CALLBACKS =
  /^(afterPropertiesSet|afterSingletonsInstantiated|close|set(Bean(Name|Factory)|ClassResolver|Environment|EmbeddedValueResolver|ResourceLoader|MessageSource|Application(Context|EventPublisher)))$/;

export function createProxy<T extends object>(advised: Advised<T>): T {
  const { targetSource, plan } = advised;
  const target = targetSource.isStatic ? (targetSource.getTarget(false) as T) : undefined;
  const limit = limitOf(plan.settings);
  if (!limit && !targetSource.targetClass) {
    const message = "A proxy needs a target source with a class, or a list of 'methods'.";
    throw new AopConfigError('NOTHING_TO_PROXY', message);
  }
  const proxy = limit ? limitedProxy(advised, target, limit) : wholeProxy(advised, target);
  advised.hasProxy = true;
  return proxy as T;
}

/** The methods that a proxy with these settings is limited to, if it is. */
function limitOf(settings: ProxySettings): readonly MethodName[] | undefined {
  const { methods, proxyTargetClass } = settings;
  return !proxyTargetClass && methods?.some((name) => !isCallback(name)) ? methods : undefined;
}

function isCallback(name: MethodName): boolean {
  if (typeof name === 'string') return CALLBACKS.test(name);
  return name === Symbol.dispose || name === Symbol.asyncDispose;
}

function limitedProxy(
  advised: Advised,
  target: object | undefined,
  names: readonly MethodName[],
): object {
  const { introduced, methods, subject } = advised.plan;
  const state = attachState({}, advised, target);
  for (const name of new Set([...names, ...introduced.keys()])) {
    const body: unknown = target && Reflect.get(target, name);
    if (target && !isCallable(body) && !introduced.has(name)) {
      const hint = didYouMean(String(name), [...methods.keys()].map(String)) ?? '';
      const message = `${keyName(subject.targetClass)} has no method '${String(name)}'. ${hint}`;
      throw new AopConfigError('NO_SUCH_METHOD', message.trimEnd());
    }
    defineMethod(state, name, body as Callable | undefined);
  }
  return state.proxy;
}

function wholeProxy(advised: Advised, target: object | undefined): object {
  const { introduced, methods, subject } = advised.plan;
  const state = attachState(blankProxy(target), advised, target);
  const fields = target ? Reflect.ownKeys(target).filter((name) => isEnumerable(target, name)) : [];
  for (const name of fields) defineField(state, name);
  for (const name of methods.keys()) {
    const body: unknown = target && findProperty(target, name)?.value;
    if (!target || (isCallable(body) && !fields.includes(name))) {
      defineMethod(state, name, body as Callable | undefined);
    }
  }
  for (const name of introduced.keys()) if (!methods.has(name)) defineMethod(state, name);
  const fallback = new Proxy(Object.create(subject.targetClass.prototype), new Fallback(state));
  return Object.setPrototypeOf(state.proxy, fallback);
}

function blankProxy(target: object | undefined): object {
  if (typeof target !== 'function') return {};
  const forward = function (this: unknown, ...args: unknown[]): unknown {
    return new.target ? Reflect.construct(target, args) : Reflect.apply(target, this, args);
  };
  forward.prototype = target.prototype;
  Reflect.deleteProperty(forward, 'name');
  Reflect.deleteProperty(forward, 'length');
  return forward;
}

function attachState(proxy: object, advised: Advised, target: object | undefined): ProxyState {
  const state = new ProxyState(advised, proxy, target);
  Object.defineProperty(proxy, STATE, { value: state });
  return state;
}

function defineMethod(state: ProxyState, name: MethodName, body?: Callable): void {
  const value = state.compile(name, body);
  Object.defineProperty(state.proxy, name, { value, writable: true, configurable: true });
}

function isEnumerable(object: object, name: MethodName): boolean {
  return Object.prototype.propertyIsEnumerable.call(object, name);
}

/** Each proxy has its own, because the `has` trap is not told on whose behalf it is asked. */
class Fallback implements ProxyHandler<object> {
  constructor(private readonly state: ProxyState) {}

  get(_: object, name: MethodName): unknown {
    return this.state.read(name);
  }

  has(_: object, name: MethodName): boolean {
    return this.state.has(name);
  }

  set(_: object, name: MethodName, value: unknown): boolean {
    const { proxy, target } = this.state;
    if (!this.state.write(name, value)) return false;
    if (target && isEnumerable(target, name)) {
      Reflect.defineProperty(proxy, name, accessorFor(target, name));
    }
    return true;
  }
}

/** The proxies of a prototype bean share their accessors, and so their shape in the engine. */
function defineField({ advised: { plan }, proxy, target }: ProxyState, name: MethodName): void {
  let accessor = plan.accessors.get(name);
  if (!accessor) plan.accessors.set(name, (accessor = accessorFor(target!, name)));
  Reflect.defineProperty(proxy, name, accessor);
}

/** An own accessor for a field of the target, so that `Object.keys` and spread see it. */
function accessorFor(target: object, name: MethodName): PropertyDescriptor {
  return {
    enumerable: true,
    // A `delete` cannot reach the target, and should fail. A spy has to redefine a function.
    configurable: typeof findProperty(target, name)?.value === 'function',
    get(this: { [STATE]: ProxyState }) {
      return this[STATE].read(name);
    },
    set(this: { [STATE]: ProxyState }, value: unknown) {
      if (this[STATE].write(name, value)) return;
      throw new TypeError(`Cannot assign to the read-only property '${String(name)}'.`);
    },
  };
}

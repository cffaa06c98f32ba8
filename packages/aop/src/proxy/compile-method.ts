import { token, type Token } from '@vernal/core';
import { classInfo, isPrimitiveType, toPromise } from '@vernal/core/internal';
import type { Advisor } from '../advice/advisor.js';
import { AopInvocationError } from '../errors.js';
import { showMethod, type Callable, type Method, type MethodName } from '../pointcut/method.js';
import type { Advised } from './advised.js';
import { withCurrentProxy } from './current-proxy.js';
import { Invocation, type Step } from './invocation.js';
import type { Chain } from './plan.js';
import { withTarget } from './target-source.js';

/** List it in a class's `provides`, and a method that returns `this` gives the raw target. */
export const RAW_TARGET_ACCESS: Token = /* @__PURE__ */ token('RawTargetAccess');

/** What a compiled method needs of its proxy. */
export interface MethodOwner {
  readonly advised: Advised;
  readonly proxy: object;
  /** Absent unless the target source is static. */
  readonly target: object | undefined;
  /** The method as compiled from the latest plan. */
  method(name: MethodName, body?: Callable): Callable;
  introducedBy(advisor: Advisor): object;
}

/**
 * Builds the function that a proxy has for one method. Whatever the plan does not ask for is left
 * out, and all else is held in constants, which lets the engine inline a call from end to end.
 * `body` is the method itself, if the target is fixed.
 */
export function compileMethod(owner: MethodOwner, name: MethodName, body?: Callable): Callable {
  const { advised, proxy, target } = owner;
  const { plan } = advised;
  const chain = plan.chainOf(name, body);
  const isRaw = plan.subject.keys.includes(RAW_TARGET_ACCESS);
  const self = isRaw ? target : proxy;
  const isPlain = !chain.introduction && !plan.settings.exposeProxy && !chain.method.isAsync;

  if (target && body && isPlain && chain.links.length === 0) {
    return (...args) => {
      if (advised.plan !== plan) return owner.method(name, body)(...args);
      const result = body.apply(target, args);
      return result === target ? self : result;
    };
  }
  const run = compileChain(owner, chain, body);
  if (target && isPlain) {
    return (...args) => {
      if (advised.plan !== plan) return owner.method(name, body)(...args);
      const result = run(target, args);
      return result === target ? self : result;
    };
  }
  const { isAsync } = chain.method;
  if (target && isAsync) {
    return async (...args) => {
      if (advised.plan !== plan) return owner.method(name, body)(...args);
      const result = await run(target, args);
      return result === target ? self : result;
    };
  }
  const call: Callable = (...args) => {
    if (advised.plan !== plan) return owner.method(name, body)(...args);
    const use = (actual: object): unknown => {
      const hide = (result: unknown): unknown => (result === actual && !isRaw ? proxy : result);
      return isAsync ? toPromise(run(actual, args)).then(hide) : hide(run(actual, args));
    };
    return target ? use(target) : withTarget(advised.targetSource, isAsync, use);
  };
  // An async method rejects and never throws, whatever its advice does.
  return isAsync ? async (...args) => await call(...args) : call;
}

function compileChain(owner: MethodOwner, chain: Chain, body?: Callable): Step {
  const { proxy } = owner;
  const { subject, settings } = owner.advised.plan;
  const { method, links } = chain;
  const expose = (step: Step): Step =>
    settings.exposeProxy
      ? (target, args) => withCurrentProxy(proxy, () => step(target, args))
      : step;

  // Exposed at the inner end too, since advice may have awaited on the way there.
  let step = expose(lastStep(owner, chain, body));
  if (links.length === 0) return step;
  for (const { interceptors, test } of links.toReversed()) {
    const skip = step;
    for (const interceptor of interceptors.toReversed()) {
      const site = { method, proxy, subject, next: step };
      step = (target, args) => interceptor.invoke(new Invocation(site, target, args));
    }
    const enter = step;
    if (test) step = (target, args) => (test(args) ? enter : skip)(target, args);
  }
  return expose(returnsPrimitive(method) ? refuseNull(step, method) : step);
}

function lastStep(owner: MethodOwner, { method, introduction }: Chain, body?: Callable): Step {
  if (introduction) {
    return (_, args) => {
      const delegate = owner.introducedBy(introduction);
      const result = callByName(delegate, method, args);
      return result === delegate ? owner.proxy : result;
    };
  }
  if (!body) return (target, args) => callByName(target, method, args);
  // `apply` cannot be inlined once the array has been handed to advice, but `call` can.
  return (target, args) => {
    switch (args.length) {
      case 0:
        return body.call(target);
      case 1:
        return body.call(target, args[0]);
      case 2:
        return body.call(target, args[0], args[1]);
      default:
        return body.apply(target, args);
    }
  };
}

function callByName(target: object, method: Method, args: unknown[]): unknown {
  const body: unknown = Reflect.get(target, method.name);
  if (typeof body === 'function') return Reflect.apply(body, target, args);
  const message = `The proxy's target has no method '${String(method.name)}'.`;
  throw new AopInvocationError('INVALID_TARGET', message);
}

function returnsPrimitive({ declaringClass, name }: Method): boolean {
  const overloads = classInfo(declaringClass).methods.get(name as string);
  return overloads?.every(({ returns }) => isPrimitiveType(returns)) ?? false;
}

function refuseNull(step: Step, method: Method): Step {
  return (target, args) => {
    const result = step(target, args);
    if (result !== null && result !== undefined) return result;
    throw new AopInvocationError(
      'NULL_FROM_ADVICE',
      `${showMethod(method)} is declared to return a primitive, but its advice gave ${result}. ` +
        'Around advice must return what proceed() returns.',
    );
  };
}

import { isPromise, isThenable, toPromise } from '@vernal/core/internal';
import { AopInvocationError } from '../errors.js';
import { canWait, showMethod } from '../pointcut/method.js';
import { kindsOf, type Advice, type MethodInterceptor, type MethodInvocation } from './advice.js';
import { abandon, afterSettling, startUnawaited, whenSettled, type Reaction } from './settling.js';

/** Every kind of advice as around advice, from the outermost in. */
export function interceptorsOf(advice: Advice): MethodInterceptor[] {
  return kindsOf(advice).map((kind): MethodInterceptor => {
    switch (kind) {
      case 'around':
        return advice as MethodInterceptor;
      case 'before':
        return { invoke: (call) => proceedAfter(advice.before!(call), call) };
      case 'after':
        return {
          invoke(call) {
            const react = (): unknown => advice.after!(call);
            return observe(call, react, react);
          },
        };
      case 'afterReturning':
        return {
          invoke: (call) => observe(call, (result) => advice.afterReturning!(call, result)),
        };
      case 'afterThrowing':
        return {
          invoke: (call) => observe(call, undefined, (error) => advice.afterThrowing!(call, error)),
        };
    }
  });
}

/** Before advice is often a guard, so the method never starts while that has not finished. */
function proceedAfter(outcome: unknown, call: MethodInvocation): unknown {
  if (outcome === undefined || !isThenable(outcome)) return call.proceed();
  if (canWait(call.method)) return toPromise(outcome).then(() => call.proceed());
  abandon(outcome);
  throw new AopInvocationError(
    'ASYNC_ADVICE_ON_SYNC_METHOD',
    `Before advice returned a promise, which ${showMethod(call.method)} cannot wait for. ` +
      "Make the method 'async', or return nothing from the advice.",
  );
}

/**
 * Proceeds and reacts to the outcome: at once, or when the method's promise settles. A mere thenable
 * may be a query that is still being built, and so counts as a value.
 */
function observe(call: MethodInvocation, onReturn?: Reaction, onThrow?: Reaction): unknown {
  let result: unknown;
  try {
    result = call.proceed();
  } catch (error) {
    if (call.method.isAsync) return afterSettling(Promise.reject(error), onReturn, onThrow);
    startUnawaited(onThrow?.(error));
    throw error;
  }
  if (call.method.isAsync) return afterSettling(result, onReturn, onThrow);
  if (isPromise(result)) return whenSettled(result, onReturn, onThrow);
  const outcome = onReturn?.(result);
  if (outcome !== undefined) startUnawaited(outcome, result);
  return result;
}

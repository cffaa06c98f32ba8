import { isPromise } from '@vernal/core/internal';
import { AopInvocationError } from '../errors.js';
import { showMethod } from '../pointcut/method.js';
import { kindsOf, type Advice, type MethodInterceptor, type MethodInvocation } from './advice.js';

type Reaction = (outcome: unknown) => unknown;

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
  if (!isPromise(outcome)) return call.proceed();
  if (call.method.isAsync) return outcome.then(() => call.proceed());
  // The caller learns that the call failed. A rejection besides would end the process.
  outcome.catch(() => {});
  throw new AopInvocationError(
    'ASYNC_ADVICE_ON_SYNC_METHOD',
    `Before advice returned a promise, which ${showMethod(call.method)} cannot wait for. ` +
      "Make the method 'async', or return nothing from the advice.",
  );
}

/** Proceeds and reacts to the outcome: at once, or when the method's promise settles. */
function observe(call: MethodInvocation, onReturn?: Reaction, onThrow?: Reaction): unknown {
  let result: unknown;
  try {
    result = call.proceed();
  } catch (error) {
    if (call.method.isAsync) return observeSettling(Promise.reject(error), onReturn, onThrow);
    onThrow?.(error);
    throw error;
  }
  if (call.method.isAsync || isPromise(result)) return observeSettling(result, onReturn, onThrow);
  onReturn?.(result);
  return result;
}

async function observeSettling(
  pending: unknown,
  onReturn?: Reaction,
  onThrow?: Reaction,
): Promise<unknown> {
  let result: unknown;
  try {
    result = await pending;
  } catch (error) {
    await onThrow?.(error);
    throw error;
  }
  await onReturn?.(result);
  return result;
}

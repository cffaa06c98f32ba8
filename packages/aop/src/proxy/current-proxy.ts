import { AopInvocationError } from '../errors.js';

let current: object | undefined;

/**
 * The proxy through which the running method was called, for a call on it that is advised as a call
 * on `this` is not. It needs `exposeProxy`, and is known until the method's first `await`.
 */
export function currentProxy<T extends object = object>(): T {
  if (current) return current as T;
  throw new AopInvocationError(
    'NO_CURRENT_PROXY',
    "There is no current proxy. Set 'exposeProxy', and ask before the method's first await.",
  );
}

export function withCurrentProxy(proxy: object, work: () => unknown): unknown {
  const previous = current;
  current = proxy;
  try {
    return work();
  } finally {
    current = previous;
  }
}

// Fetching beans from inside a hook, where a promise is allowed but must be the exception.

import {
  AsyncBeanError,
  BeanCurrentlyInCreationError,
  type Awaitable,
  type BeanFactory,
} from '@vernal/beans';
import { containerOf } from '@vernal/beans/internal';
import { isPromise } from '@vernal/core/internal';
import type { AspectOwner } from '../aspect/aspect-advisor.js';

/** Goes on with the value at once, or when it is there. */
export function andThen<T, R>(value: Awaitable<T>, next: (value: T) => Awaitable<R>): Awaitable<R> {
  return isPromise(value) ? (value as Promise<T>).then(next) : next(value as T);
}

/** Takes the items in turn, and stays synchronous for as long as each step does. */
export function inTurn<T>(
  items: readonly T[],
  step: (item: T) => Awaitable<void>,
): Awaitable<void> {
  for (const [index, item] of items.entries()) {
    const outcome = step(item);
    if (isPromise(outcome)) return outcome.then(() => inTurn(items.slice(index + 1), step));
  }
}

/** The bean, or a promise of it if it needs async work and the caller can wait. */
export function fetchBean(factory: BeanFactory, name: string, canWait = true): Awaitable<object> {
  try {
    return factory.getBean(name, Object);
  } catch (error) {
    if (canWait && error instanceof AsyncBeanError) return factory.getBeanAsync(name, Object);
    throw error;
  }
}

/** As `fetchBean`, but gives nothing if the bean needs one that is being made right now. */
export function fetchUnlessCircular(
  factory: BeanFactory,
  name: string,
): Awaitable<object | undefined> {
  const tolerate = (error: unknown): undefined => {
    const culprit = error instanceof BeanCurrentlyInCreationError ? error.beanName : undefined;
    // A cycle that has unwound completely is the bean's own fault, and waiting will not mend it.
    if (culprit === undefined || !factory.isActuallyInCreation(culprit)) throw error;
  };
  try {
    const bean = fetchBean(factory, name);
    return isPromise(bean) ? (bean as Promise<object>).catch(tolerate) : bean;
  } catch (error) {
    return tolerate(error);
  }
}

/**
 * Fetches an aspect bean when its advice runs. A finished singleton is kept, since beans that are
 * being destroyed still call each other after the aspect has gone from the container.
 */
export function aspectBean(factory: BeanFactory, name: string): AspectOwner {
  const { registry } = containerOf(factory);
  const owner: AspectOwner = {
    name,
    instance: undefined,
    use: (call, run) =>
      andThen(fetchBean(factory, name, call.method.isAsync), (aspect) => {
        if (registry.get(registry.beanName(name))?.ready === aspect) owner.instance = aspect;
        return run(aspect);
      }),
  };
  return owner;
}

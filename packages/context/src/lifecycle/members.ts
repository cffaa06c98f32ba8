import { keyOfKind, type Container } from '@vernal/beans/internal';
import { hasMethod } from '@vernal/core/internal';
import { callee, failureOf } from '../support/failures.js';
import { willHaveMethod, withoutFactoryPrefix } from '../support/find-beans.js';
import type { SmartLifecycle } from './contracts.js';
import type { Member } from './phases.js';

const SMART_METHODS = ['getPhase', 'isAutoStartup'];

/** Makes the lazy singletons that would start by themselves. */
export async function createSmartMembers(container: Container): Promise<void> {
  for (const name of lifecycleNames(container)) {
    if (container.existingSingleton(withoutFactoryPrefix(name)) !== undefined) continue;
    const isSmart = SMART_METHODS.some((method) => willHaveMethod(container, name, method));
    if (isSmart) await container.factory.getBeanAsync(name, Object);
  }
}

/**
 * The lifecycle beans that exist, by name. As in Spring, a `FactoryBean` counts and its product
 * does not. `failed` hears of a bean that cannot tell its phase, which then gets the default.
 */
export function existingMembers(
  container: Container,
  failed: (error: unknown) => void,
): Map<string, Member> {
  const members = new Map<string, Member>();
  for (const name of lifecycleNames(container).map(withoutFactoryPrefix)) {
    const bean = container.existingSingleton(name);
    if (isLifecycle(bean)) members.set(name, describe(name, bean, failed));
  }
  return members;
}

function lifecycleNames({ factory }: Container): string[] {
  const options = { includeNonSingletons: false, allowEagerInit: false };
  return factory.getBeanNamesForType(keyOfKind('lifecycle'), options);
}

function isLifecycle(bean: unknown): bean is SmartLifecycle {
  return ['start', 'stop', 'isRunning'].every((method) => hasMethod(bean, method));
}

function describe(name: string, bean: SmartLifecycle, failed: (error: unknown) => void): Member {
  if (!SMART_METHODS.some((method) => hasMethod(bean, method))) {
    return { name, bean, phase: 0, startup: 'manual' };
  }
  // Below Infinity, so that a server can start after all others and stop before them.
  const phase = ask({ name, bean }, 'getPhase', Number.MAX_VALUE, failed);
  const isAutomatic = ask({ name, bean }, 'isAutoStartup', true, failed);
  return { name, bean, phase, startup: isAutomatic ? 'automatic' : 'declined' };
}

/** The answer of an optional method, which must be of the fallback's type. */
export function ask<T>(
  { name, bean }: Pick<Member, 'name' | 'bean'>,
  method: string,
  fallback: T,
  failed: (error: unknown) => void,
  ...args: unknown[]
): T {
  try {
    const answer = hasMethod(bean, method) ? bean[method]!(...args) : fallback;
    if (typeof answer === typeof fallback && !Number.isNaN(answer)) return answer as T;
    throw new TypeError(`it gave ${String(answer)}, not a ${typeof fallback}.`);
  } catch (thrown) {
    failed(failureOf(callee('LIFECYCLE_FAILED', method, name), thrown));
    return fallback;
  }
}

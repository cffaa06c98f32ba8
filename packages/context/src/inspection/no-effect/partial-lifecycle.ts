import { findAnnotations } from '@vernal/core';
import { PostConstruct, PreDestroy } from '@vernal/beans';
import { warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Specimen } from './specimen.js';

const METHODS = ['start', 'stop', 'isRunning'];

/** A bean that says when it wants to be started, and lacks one of the three methods. */
export function smartPartialLifecycle(bean: Specimen): ValidationProblem[] {
  const count = METHODS.filter((method) => bean.has(method)).length;
  const isSmart = bean.has('getPhase') || bean.has('isAutoStartup');
  return isSmart && count > 0 ? report(bean) : [];
}

/**
 * Many objects have a `start` and a `stop` of their own. So this suspects only a class that the
 * container builds, and only if the application shows no other way of starting or stopping it.
 */
export function plainPartialLifecycle(bean: Specimen): ValidationProblem[] {
  const { initMethod, destroyMethod, scope = 'singleton' } = bean.definition;
  const present = METHODS.filter((method) => bean.has(method));
  if (present.length !== 2 || !bean.isConstructed || scope !== 'singleton') return [];
  const isManagedOtherwise =
    (initMethod !== undefined && bean.has(initMethod)) ||
    destroyMethod === false ||
    (destroyMethod !== undefined && bean.has(destroyMethod)) ||
    present.some((method) => bean.uses(method)) ||
    [PostConstruct, PreDestroy].some((it) => findAnnotations(bean.type, it as never).length > 0) ||
    ['afterPropertiesSet', 'onApplicationEvent', Symbol.dispose, Symbol.asyncDispose].some((it) =>
      bean.has(it),
    );
  if (isManagedOtherwise || bean.has('getPhase') || bean.has('isAutoStartup')) return [];
  return report(bean, ' If you call them yourself, write destroyMethod: false.');
}

function report(bean: Specimen, alternative = ''): ValidationProblem[] {
  const missing = METHODS.filter((method) => bean.lacks(method));
  if (missing.length === 0) return [];
  const message =
    `'${bean.name}' has no method ${missing.join('() or ')}(), so the context neither starts nor ` +
    `stops it. A lifecycle bean needs start(), stop() and isRunning().${alternative}`;
  return [warning('PARTIAL_LIFECYCLE', message, bean.name)];
}

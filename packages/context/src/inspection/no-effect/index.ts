// Finds what an author wrote for the container, and what the container passes over.
import { asAopProxy, callbacksOf, hasRole, type BeanNode } from '@vernal/beans/internal';
import type { Class, Key } from '@vernal/core';
import { classOf, isObject, prototypeOf } from '@vernal/core/internal';
import type { Generation } from '../../refresh/generation.js';
import { notAReplacement, REPLACEMENTS, type ReplacementName } from '../../support/replacements.js';
import type { Subject } from '../checks/check.js';
import { warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import { misnamedHooks } from './misnamed-hooks.js';
import { plainPartialLifecycle, smartPartialLifecycle } from './partial-lifecycle.js';
import { isConstructed, Specimen } from './specimen.js';
import { untypedAutowiring } from './untyped-autowiring.js';

const LIFECYCLE_SIGNS = ['isRunning', 'getPhase', 'isAutoStartup'];

/** For `validate()`: every bean, and the doubtful cases too. */
export function checkForNoEffect({ generation, nodes }: Subject): ValidationProblem[] {
  const needed = new Set(nodes.flatMap(({ links }) => links.map(({ target }) => target)));
  const problems = nodes.flatMap((node) => {
    const bean = specimenOf(node.record, node.plan.definition, node.builds);
    if (!bean) return [];
    // With no arguments at all, the wiring's own check reports it as MISSING_INJECT.
    const { autowire, constructorArgs } = bean.definition;
    const isReported = autowire === 'constructor' && !constructorArgs && !node.isMade;
    return [
      ...smartPartialLifecycle(bean),
      // The bean that holds it may well start and stop it.
      ...(needed.has(node) ? [] : plainPartialLifecycle(bean)),
      ...misnamedHooks(bean),
      ...(isReported ? [] : untypedAutowiring(bean)),
      ...reservedName(bean),
    ];
  });
  return [...problems, ...inAddedProcessors(generation)];
}

/**
 * For a refresh. A look at every method of every bean would slow each start, so this takes only
 * the beans that show some sign of being written for the container.
 */
export function warnOfNoEffect(generation: Generation): void {
  const { registry, logger } = generation.container;
  const problems = inAddedProcessors(generation);
  for (const record of registry.beans()) {
    const { definition, type } = record;
    const isAutowired = definition?.autowire !== undefined && definition.autowire !== 'no';
    const hasHooks = isWrittenForContainer(record);
    const bean = (isAutowired || hasHooks) && specimenOf(record, definition ?? {}, type);
    if (!bean) continue;
    if (hasHooks) problems.push(...smartPartialLifecycle(bean), ...misnamedHooks(bean));
    problems.push(...untypedAutowiring(bean));
  }
  for (const { message } of problems) logger.warn(message);
}

/** Whether it seems meant as a processor or a lifecycle bean. This is asked of every bean. */
function isWrittenForContainer({ callbacks = 0, instance, type }: BeanNode['record']): boolean {
  if (hasRole(callbacks, 'processor')) return true;
  const prototype = typeof type === 'function' && prototypeOf(type);
  // A processor that was ported from an older Spring may have no other hook.
  if (isObject(prototype) && Reflect.has(prototype, 'postProcessPropertyValues')) return true;
  const surface = callbacks !== 0 && (instance ?? prototype);
  return isObject(surface) && LIFECYCLE_SIGNS.some((method) => Reflect.has(surface, method));
}

function specimenOf(
  record: BeanNode['record'],
  definition: Specimen['definition'],
  predicted: Key | undefined,
): Specimen | undefined {
  const { name, instance, isForeign } = record;
  const isOverride = isForeign && record.definition !== undefined;
  if (definition.abstract || isOverride) return undefined;
  // A look at a lazy or scoped proxy would resolve it. A factory may give one, and it has no callbacks.
  const isVisible =
    isObject(instance) && (isConstructed(definition) || callbacksOf(instance) !== 0);
  const proxy = isVisible ? asAopProxy(instance) : undefined;
  const made = isVisible && !proxy ? instance : undefined;
  const type = proxy?.targetClass ?? classOf(made) ?? predicted;
  return typeof type === 'function'
    ? new Specimen(name, definition, type as Class, made)
    : undefined;
}

function inAddedProcessors({
  addedProcessors,
  factoryPostProcessors,
}: Generation): ValidationProblem[] {
  return [...new Set([...addedProcessors, ...factoryPostProcessors])].flatMap((processor) => {
    const type = classOf(processor)!;
    const name = type === Object ? '(added processor)' : type.name;
    return misnamedHooks(new Specimen(name, {}, type, processor)).map(({ code, message }) =>
      warning(code, message),
    );
  });
}

function reservedName(bean: Specimen): ValidationProblem[] {
  if (!Object.hasOwn(REPLACEMENTS, bean.name)) return [];
  const name = bean.name as ReplacementName;
  const isKnown = bean.instance !== undefined || bean.isConstructed;
  const isSingleton = (bean.definition.scope ?? 'singleton') === 'singleton';
  const fits = isSingleton && !(isKnown && REPLACEMENTS[name].some((it) => bean.lacks(it)));
  return fits ? [] : [warning('RESERVED_NAME', notAReplacement(name), name)];
}

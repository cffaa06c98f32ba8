// What a bean looks like to a pointcut. Creation and inspection both ask here, and so agree.

import type { BeanDefinition, BeanFactory } from '@vernal/beans';
import {
  AdvisorKey,
  beanClassOf,
  callbacksOfClass,
  containerOf,
  hasRole,
  isFactory,
} from '@vernal/beans/internal';
import { VernalError, type Class, type Key } from '@vernal/core';
import { isObject, keysOf, prototypeOf } from '@vernal/core/internal';
import { canApply, PlainAdvisor } from '../advice/advisor.js';
import { sortByPrecedence, type RankedAdvisor } from '../aspect/precedence.js';
import { isAspect } from '../aspect/read-aspect.js';
import type { Subject } from '../pointcut/matcher.js';
import type { Method } from '../pointcut/method.js';
import { ComposablePointcut } from '../pointcut/pointcut.js';
import { TargetSource } from '../proxy/target-source.js';

/** The merged definition, which may lack its defaults. An inner bean has none. */
export function definitionOf(factory: BeanFactory, name: string): BeanDefinition | undefined {
  const record = containerOf(factory).registry.get(name);
  return record?.definition && (record.plan?.definition ?? factory.getMergedBeanDefinition(name));
}

/** Notes on the merged definition, as Spring does, which class stands behind the bean's proxy. */
export function recordTargetClass(
  factory: BeanFactory,
  name: string,
  originalTargetClass: Class,
): void {
  const plan = containerOf(factory).registry.get(name)?.plan;
  if (!plan) return;
  const merged = factory.getMergedBeanDefinition(name);
  plan.extras.shown = Object.freeze({
    ...merged,
    attributes: { ...merged.attributes, originalTargetClass },
  });
}

/** The class that a bean is built from. A faulty definition has none, and fails when it is used. */
export function rawClassOf(factory: BeanFactory, name: string): Class | undefined {
  try {
    return beanClassOf(containerOf(factory), name);
  } catch (error) {
    if (error instanceof VernalError) return undefined;
    throw error;
  }
}

/** Whether the bean is never proxied: a part of the machinery, or an array, which is data. */
export function isExempt(type: Class, definition?: BeanDefinition): boolean {
  return (
    definition?.role === 'infrastructure' ||
    definition?.synthetic === true ||
    hasRole(callbacksOfClass(type), 'processor') ||
    [
      AdvisorKey,
      PlainAdvisor,
      ComposablePointcut,
      TargetSource,
      Array,
      Object.getPrototypeOf(Uint8Array),
    ].some((base: Class) => type === base || type.prototype instanceof base) ||
    isAspect(type)
  );
}

export function subjectOf(factory: BeanFactory, targetClass: Class, beanName: string): Subject {
  // A FactoryBean goes by `&name`, and what its definition provides are the keys of its product.
  const isFactoryBean = isFactoryClass(targetClass);
  const provides = isFactoryBean ? [] : (definitionOf(factory, beanName)?.provides ?? []);
  const names = [beanName, ...factory.getAliases(beanName)];
  return {
    targetClass,
    beanNames: isFactoryBean ? names.map((name) => `&${name}`) : names,
    keys: provides.reduce<Key[]>((keys, key) => keysOf(key, keys), keysOf(targetClass)),
    classes: factory.classResolver,
  };
}

/** One name rules most classes out, for which the container then need not keep the callbacks. */
function isFactoryClass(type: Class): boolean {
  const prototype = prototypeOf(type);
  return (
    isObject(prototype) && Reflect.has(prototype, 'getObject') && isFactory(callbacksOfClass(type))
  );
}

/** The advisors that apply to the subject, from the outermost in. */
export function eligibleAdvisors(
  advisors: readonly RankedAdvisor[],
  subject: Subject,
  joinPoints: readonly Method[],
): RankedAdvisor[] {
  return sortByPrecedence(advisors.filter(({ advisor }) => canApply(advisor, subject, joinPoints)));
}

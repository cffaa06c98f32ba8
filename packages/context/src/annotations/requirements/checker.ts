import type { BeanFactory, BeanPostProcessor } from '@vernal/beans';
import { containerOf, keyOfKind } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { isAnyRequirementInUse } from '@vernal/core/internal';
import { throwFirst } from '../../support/failures.js';
import {
  checkedUses,
  classFaults,
  madeTooEarly,
  noAdvice,
  targetClassOf,
  unadvisedUses,
  type Subject,
} from './faults.js';

const checkers = /* @__PURE__ */ new WeakMap<BeanFactory, AnnotationChecker>();

/**
 * Has each new bean checked, after the processors that there are now. `canAdvise` says that they
 * include the auto-proxy creator. A context adds no processor unless some class needs the check.
 */
export function checkNewBeans(factory: BeanFactory, canAdvise = false): void {
  if (!isAnyRequirementInUse()) return;
  let checker = checkers.get(factory);
  if (!checker) checkers.set(factory, (checker = new AnnotationChecker(factory)));
  checker.isEarly = !canAdvise;
  factory.addBeanPostProcessor(checker);
}

/** Catches up if the first class that needs the check was imported after the refresh had begun. */
export function checkLateClass(factory: BeanFactory, type: Class, name: string): void {
  if (!isAnyRequirementInUse() || checkers.has(factory) || checkedUses(type).length === 0) return;
  throwFirst(classFaults(factory, subjectOf(factory, type, name)));
  checkNewBeans(factory, true);
}

/** Sees a bean as its dependents get it, and so knows its real class and whether it is advised. */
class AnnotationChecker implements BeanPostProcessor {
  isEarly = true;

  readonly #factory: BeanFactory;
  /** By bean name, so that a prototype is checked once. */
  readonly #passed = new Map<string, Class>();

  constructor(factory: BeanFactory) {
    this.#factory = factory;
  }

  appliesTo(type: Class, name: string): boolean {
    return this.#passed.get(name) !== type && checkedUses(type).length > 0;
  }

  /** In a cycle this is where the proxy shows. The later hook gets the raw instance. */
  getEarlyBeanReference(bean: unknown, name: string): void {
    this.postProcessAfterInitialization(bean, name);
  }

  postProcessAfterInitialization(bean: unknown, name: string): void {
    const type = targetClassOf(bean);
    if (!type || !this.appliesTo(type, name)) return;
    const subject = subjectOf(this.#factory, type, name);
    throwFirst(classFaults(this.#factory, subject));
    throwFirst(
      unadvisedUses(bean, type).map((use) =>
        (this.isEarly || this.#isMakingAdvisor() ? madeTooEarly : noAdvice)(use, subject),
      ),
    );
    this.#passed.set(name, type);
  }

  #isMakingAdvisor(): boolean {
    return this.#factory
      .getBeanNamesForType(keyOfKind('advisor'), { allowEagerInit: false })
      .some((name) => this.#factory.isActuallyInCreation(name));
  }
}

function subjectOf(factory: BeanFactory, type: Class, name: string): Subject {
  const isDefined = containerOf(factory).registry.get(name)?.definition !== undefined;
  return { name, type, definition: isDefined ? factory.getMergedBeanDefinition(name) : undefined };
}

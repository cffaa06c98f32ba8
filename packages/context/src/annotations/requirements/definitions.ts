// Checks annotations from the definitions, so that a lazy or scoped bean fails the refresh too.
import type { BeanDefinition, BeanFactory, BeansError } from '@vernal/beans';
import { containerOf, hostOf, visitWiring } from '@vernal/beans/internal';
import { VernalError, type Class } from '@vernal/core';
import { isAnyRequirementInUse } from '@vernal/core/internal';
import {
  checkedUses,
  classFaults,
  notAdvised,
  targetClassOf,
  unadvisedUses,
  type Subject,
} from './faults.js';

/** A factory, and the objects that stand in for its beans in a test, which are not checked. */
interface Beans {
  readonly beanFactory: BeanFactory;
  readonly overrides: ReadonlyMap<unknown, unknown>;
}

/** Every annotation that would do nothing, as far as that can be told without making a bean. */
export function annotationFaults({ beanFactory: factory, overrides }: Beans): BeansError[] {
  if (!isAnyRequirementInUse()) return [];
  const container = containerOf(factory);
  const standIns = new Set(overrides.values());
  const faults: BeansError[] = [];
  for (const { name, definition, isForeign } of container.registry.beans()) {
    if (!isForeign) {
      const subjects = definition && !definition.abstract ? subjectsOf(factory, name) : [];
      for (const subject of subjects) faults.push(...classFaults(factory, subject));
      continue;
    }
    const object = container.existingSingleton(name);
    if (!standIns.has(object)) faults.push(...objectFaults(factory, name, object));
  }
  return faults;
}

/** An object that was given to `registerSingleton` is never proxied. */
function objectFaults(factory: BeanFactory, name: string, object: unknown): BeansError[] {
  const type = targetClassOf(object);
  if (!type) return [];
  const subject = { name, type, definition: undefined };
  const faults = classFaults(factory, subject);
  if (faults.length > 0) return faults;
  const reason = 'an object that is given to registerSingleton() gets no proxy';
  const fix = 'Use registerBean(Key, { factory: () => object }).';
  return unadvisedUses(object, type).map((use) => notAdvised(use, subject, reason, fix));
}

/** The classes with checked annotations in a definition: its own, its product's and its inner beans'. */
function subjectsOf(factory: BeanFactory, name: string): Subject[] {
  const subjects: Subject[] = [];
  const add = (type: unknown, definitionOf: () => BeanDefinition | undefined): void => {
    if (typeof type !== 'function' || checkedUses(type as Class).length === 0) return;
    subjects.push({ name, type: type as Class, definition: definitionOf() });
  };
  try {
    const built = hostOf(containerOf(factory)).beanClassOf(name);
    const given = factory.getType(name, { allowFactoryBeanInit: false });
    add(built, () => factory.getMergedBeanDefinition(name));
    if (given !== built && factory.isFactoryBean(name)) add(given, () => undefined);
    // A function in `inject` is the application's code, and is not to run early.
    const { inject, ...rest } = factory.getBeanDefinition(name);
    visitWiring(Array.isArray(inject) ? { ...rest, inject } : rest, (wired) => {
      if (wired.kind !== 'inner' || wired.definition.factoryMethod) return;
      const { class: type } = wired.definition;
      add(
        typeof type === 'string' ? factory.classResolver.find(type) : type,
        () => wired.definition,
      );
    });
  } catch (error) {
    // A faulty definition is reported when it is read or used.
    if (!(error instanceof VernalError)) throw error;
  }
  return subjects;
}

import type { Class, Key } from '@vernal/core';
import { isKey } from '@vernal/core/internal';
import type { TypeSearchOptions } from '../bean-factory.js';
import type { Container } from '../container.js';
import { runSync } from '../engine/driver.js';
import { inContext } from '../engine/lookup/fetch.js';
import { resolveEntry } from '../engine/values/values.js';
import type { BeanDefinition } from '../model/bean-definition.js';
import { isShared } from '../model/callbacks.js';
import type { FactoryBean } from '../model/contracts.js';
import { isWired } from '../model/descriptors.js';
import { notAKey } from '../model/errors/not-a-key.js';
import { noBeanNamed, requireBean } from '../registry/missing.js';
import { planOf } from '../registry/plan.js';
import { wantsFactory } from '../registry/registry.js';
import { matchesInLineage } from '../registry/search/candidates.js';
import { hasType, isSingletonRecord } from '../registry/search/matching.js';
import { isFactoryRecord, predictType, typeOfRecord } from '../registry/search/prediction.js';
import { BeanRequest, THE_FACTORY } from '../runtime/request.js';
import type { Work } from '../runtime/task.js';

export function* containsBean(
  container: Container,
  target: string | Key,
  orParent: boolean,
): Work<boolean> {
  if (typeof target !== 'string') {
    requireKey(target);
    const search = orParent
      ? matchesInLineage(container, target, false)
      : container.types.find(target, true, false);
    return (yield* search).length > 0;
  }
  const record = container.find(target)?.record;
  if (!record || (!orParent && record.container !== container)) return false;
  return !wantsFactory(target) || (yield* isFactoryRecord(record));
}

export function mergedDefinition(container: Container, name: string): BeanDefinition {
  const { record } = requireBean(container, name);
  if (!record.definition) throw noBeanNamed(container, name);
  const plan = planOf(record);
  return (plan.extras.shown ??= plan.withDefaults());
}

export function aliasesOf(container: Container, name: string): string[] {
  const { registry, parent } = container;
  const beanName = registry.beanName(name);
  const prefix = wantsFactory(name) ? '&' : '';
  const local = [beanName, ...registry.aliases.of(beanName)].map((each) => prefix + each);
  const inherited = parent && !registry.get(beanName) ? aliasesOf(parent, prefix + beanName) : [];
  return [...local.filter((each) => each !== name), ...inherited];
}

export function* namesForType(
  container: Container,
  key: Key,
  options: TypeSearchOptions = {},
): Work<string[]> {
  requireKey(key);
  const matches = yield* container.types.find(
    key,
    options.includeNonSingletons,
    options.allowEagerInit,
  );
  return matches.map(({ name }) => name);
}

export function* typeOf(container: Container, name: string, allowInit: boolean): Work<Key | null> {
  const { record } = requireBean(container, name);
  return (yield* typeOfRecord(record, wantsFactory(name), allowInit)) ?? null;
}

export function* isTypeMatch(container: Container, name: string, key: Key): Work<boolean> {
  requireKey(key);
  const { record } = requireBean(container, name);
  return record.instance !== null && (yield* hasType(record, key, wantsFactory(name), true));
}

export function isSingleton(container: Container, name: string): Work<boolean> {
  return isSingletonRecord(requireBean(container, name).record, wantsFactory(name));
}

export function* isPrototype(container: Container, name: string): Work<boolean> {
  const { record } = requireBean(container, name);
  if (record.definition && !record.isForeign && planOf(record).scope === 'prototype') {
    return !wantsFactory(name) || (yield* isFactoryRecord(record));
  }
  if (wantsFactory(name) || !(yield* isFactoryRecord(record))) return false;
  const factory = (yield new BeanRequest(record, THE_FACTORY)) as FactoryBean;
  return factory.isPrototype?.() === true || !isShared(factory);
}

export function isFactoryBean(container: Container, name: string): Work<boolean> {
  return isFactoryRecord(requireBean(container, name).record);
}

/** The class that a bean is built from, before any processor replaces it. Creates nothing. */
export function beanClassOf(container: Container, name: string): Class | undefined {
  const record = container.find(name)?.record;
  if (!record) return undefined;
  let type = record.isForeign || !record.definition ? record.type : planOf(record).actualType;
  if (!type && record.definition) type = runSync(container, predictType(planOf(record), false));
  return typeof type === 'function' ? (type as Class) : undefined;
}

function requireKey(key: unknown): void {
  if (!isKey(key)) throw notAKey(key, 'The type to look for');
}

/** What `resolveDependency` does: an entry, resolved outside any definition. */
export function resolveStandalone(container: Container, entry: unknown, beanName?: string): Work {
  if (!isKey(entry) && !isWired(entry)) throw notAKey(entry, 'The argument of resolveDependency()');
  const record = beanName === undefined ? undefined : container.registry.node(beanName);
  return inContext(resolveEntry({ container, record }, entry));
}

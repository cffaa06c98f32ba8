import type { Key } from '@vernal/core';
import { isKey } from '@vernal/core/internal';
import { isShared } from '../../model/callbacks.js';
import type { FactoryBean } from '../../model/contracts.js';
import {
  BeanDefinitionStoreError,
  CannotLoadBeanClassError,
  NoSuchBeanDefinitionError,
} from '../../model/errors/errors.js';
import { currentCreation } from '../../runtime/call-context.js';
import { BeanRequest, THE_FACTORY } from '../../runtime/request.js';
import type { Work } from '../../runtime/task.js';
import { suppress } from '../../runtime/user-code.js';
import { planOf } from '../plan.js';
import type { BeanRecord, Match } from '../record.js';
import {
  isFactoryClass,
  isFactoryRecord,
  keysOfAll,
  keysOfInstance,
  predictType,
  productKeys,
} from './prediction.js';

/** Whether a record whose keys are known matches. */
export function matchesPlainly(
  record: BeanRecord,
  key: Key,
  includeNonSingletons: boolean,
): boolean {
  if (!isListed(record)) return false;
  const early = record.creation?.early?.reference;
  if (early !== undefined && early !== record.creation!.raw)
    return keysOfEarly(record, early).includes(key);
  if (key !== Object && !record.hasKey(key)) return false;
  return (
    record.exists ||
    (!planOf(record).definition.abstract && (includeNonSingletons || planOf(record).isSingleton))
  );
}

/** A bean that was removed, or whose name an alias has taken, is not found by type. */
function isListed({ container, definition, name, exists }: BeanRecord): boolean {
  return (definition !== undefined || exists) && !container.registry.aliases.has(name);
}

function keysOfEarly(record: BeanRecord, early: unknown): Key[] {
  const tokens = (record.otherKeys ?? []).filter((key) => typeof key !== 'function');
  return [
    Object,
    ...keysOfInstance(early),
    ...tokens,
    ...keysOfAll(planOf(record).definition.provides ?? []),
  ];
}

/** Asks a record whose keys are not plain to see. A `FactoryBean` matches by its product first. */
export function* askRecord(
  record: BeanRecord,
  key: Key,
  includeNonSingletons: boolean,
  allowEagerInit: boolean,
): Work<Match | undefined> {
  if (!isListed(record)) return undefined;
  try {
    if (record.definition && !record.isForeign) {
      if (planOf(record).definition.abstract) return undefined;
      if (!allowEagerInit && (yield* hasUnmadeFactoryBean(record))) return undefined;
    }
    const allowInit = allowEagerInit || record.exists;
    if (!(yield* isFactoryRecord(record))) {
      if (!includeNonSingletons && !(yield* isSingletonRecord(record, false))) return undefined;
      return (yield* hasType(record, key, false, allowInit)) ? record : undefined;
    }
    if ((includeNonSingletons || allowInit) && (yield* hasType(record, key, false, allowInit))) {
      if (includeNonSingletons || (yield* isSingletonRecord(record, false))) return record;
    }
    if (!includeNonSingletons && !(yield* isSingletonRecord(record, true))) return undefined;
    return (yield* hasType(record, key, true, allowInit))
      ? { name: `&${record.name}`, record }
      : undefined;
  } catch (error) {
    // Its keys are declared, so a class that cannot be loaded is a fault only for those who want it.
    const provides = error instanceof CannotLoadBeanClassError && record.plan?.definition.provides;
    if (provides) {
      const isInScope = includeNonSingletons || planOf(record).isSingleton;
      return isInScope && keysOfAll(provides).includes(key) ? record : undefined;
    }
    // Such a search comes before the factory post-processors, which may yet mend the definition.
    if (allowEagerInit || !isFaultOfDefinition(error)) throw error;
    suppress(currentCreation(), error);
    return undefined;
  }
}

function isFaultOfDefinition(error: unknown): boolean {
  return (
    error instanceof CannotLoadBeanClassError ||
    error instanceof BeanDefinitionStoreError ||
    (error instanceof NoSuchBeanDefinitionError && error.code === 'NO_SUCH_PARENT')
  );
}

/** Whether the bean is made by the product of a `FactoryBean` that does not exist yet. */
function* hasUnmadeFactoryBean(record: BeanRecord): Work<boolean> {
  const { factoryBean } = planOf(record).definition;
  if (factoryBean === undefined || isKey(factoryBean)) return false;
  const maker = record.container.find(factoryBean)?.record;
  return (
    maker !== undefined && maker !== record && !maker.exists && (yield* isFactoryRecord(maker))
  );
}

/** Whether the record's bean, or with `wantsFactory` its `FactoryBean`, has the key. */
export function* hasType(
  record: BeanRecord,
  key: Key,
  wantsFactory: boolean,
  allowInit: boolean,
): Work<boolean> {
  const keys = yield* keysOfRecord(record, wantsFactory, allowInit);
  return key === Object ? keys.length > 0 : keys.includes(key);
}

function* keysOfRecord(record: BeanRecord, wantsFactory: boolean, allowInit: boolean): Work<Key[]> {
  const instance = record.visibleInstance;
  if (instance !== undefined && (instance !== null || record.isForeign)) {
    if (yield* isFactoryRecord(record)) {
      return wantsFactory ? keysOfInstance(instance) : yield* productKeys(record, allowInit);
    }
    if (wantsFactory) return [];
    return record.exists
      ? [record.type ?? Object, ...(record.otherKeys ?? [])]
      : keysOfEarly(record, instance);
  }
  const plan = planOf(record);
  const type = yield* predictType(plan);
  if (isFactoryClass(type))
    return wantsFactory ? keysOfAll([type!]) : yield* productKeys(record, allowInit);
  return type && !wantsFactory ? keysOfAll([type, ...(plan.provides ?? [])]) : [];
}

/** The keys that a bean is known to have, with nothing made. */
export function* declaredKeysOf(record: BeanRecord): Work<Key[]> {
  try {
    return yield* keysOfRecord(record, false, false);
  } catch (error) {
    if (!isFaultOfDefinition(error)) throw error;
    return keysOfAll(record.definition?.provides ?? []);
  }
}

export function* isSingletonRecord(record: BeanRecord, wantsFactory: boolean): Work<boolean> {
  if (record.visibleInstance === undefined && !planOf(record).isSingleton) return false;
  if (!(yield* isFactoryRecord(record))) return !wantsFactory;
  return (
    wantsFactory ||
    isShared(
      (record.visibleInstance ?? (yield new BeanRequest(record, THE_FACTORY))) as FactoryBean,
    )
  );
}

import type { Class, Key } from '@vernal/core';
import { classInfo, classOf, isKey, isToken, keysOf } from '@vernal/core/internal';
import {
  callbacksOf,
  callbacksOfClass,
  interfacesOf,
  isFactory,
  isFactoryBean,
} from '../../model/callbacks.js';
import type { FactoryBean } from '../../model/contracts.js';
import { argumentsOf } from '../../model/merge.js';
import { BeanRequest, PRODUCT_TYPE } from '../../runtime/request.js';
import type { Work } from '../../runtime/task.js';
import { merged, Plan, planOf } from '../plan.js';
import type { BeanRecord } from '../record.js';
import { expand } from './arguments.js';
import { resolveClass } from './classes.js';

/** The type of what a plan builds, told without building it. For a `FactoryBean`, the factory's. */
export function* predictType(
  plan: Plan,
  askProcessors = true,
  asked?: Set<Plan>,
): Work<Key | undefined> {
  const { factory, factoryMethod } = plan.definition;
  let type: Key | undefined;
  if (factoryMethod && !factory) type = plan.actualType ?? (yield* returnType(plan, asked));
  else type = (factory && plan.actualType) || (yield* resolveClass(plan));
  type ??= providedType(plan);
  return type && askProcessors ? processedType(plan, type) : type;
}

/** The best that `provides` says of the type: a class if it lists one. */
export function providedType({ definition: { provides } }: Plan): Key | undefined {
  return provides?.find((key) => !isToken(key)) ?? provides?.[0];
}

export function processedType({ record, definition }: Plan, type: Key): Key {
  if (definition.synthetic || isToken(type)) return type;
  for (const processor of record.container.processors.predicting) {
    const predicted = processor.predictBeanType(type as Class, record.name);
    if (predicted) return predicted;
  }
  return type;
}

/** What all overloads of the factory method that could be called are declared to return. */
function* returnType(plan: Plan, asked = new Set<Plan>()): Work<Key | undefined> {
  const { record, definition } = plan;
  if (asked.has(plan)) return undefined;
  asked.add(plan);
  const isStatic = definition.factoryBean === undefined;
  const owner = isStatic ? yield* resolveClass(plan) : yield* factoryBeanType(plan, asked);
  if (typeof owner !== 'function') return undefined;
  const methods = classInfo(owner as Class)[isStatic ? 'staticMethods' : 'methods'];
  const fewest = argumentsOf(record.name, definition).length;
  const types = expand(methods.get(definition.factoryMethod as string) ?? [])
    .filter(({ parameters }) => parameters.length >= fewest)
    .map(({ returns }) => (isKey(returns) && returns !== Object ? keysOf(returns) : []));
  return types[0]?.find((key) => types.every((keys) => keys.includes(key)));
}

function* factoryBeanType(plan: Plan, asked: Set<Plan>): Work<Key | undefined> {
  const { factoryBean } = plan.definition;
  if (isKey(factoryBean)) return factoryBean;
  const match = plan.record.container.find(factoryBean!);
  return match && ((yield typeOfRecord(match.record, match !== match.record, false, asked)) as Key);
}

export function isFactoryClass(type: Key | undefined): boolean {
  return type !== undefined && isFactory(callbacksOfClass(type));
}

export function* isFactoryRecord(record: BeanRecord): Work<boolean> {
  const instance = record.visibleInstance;
  if (instance !== undefined) return record.exists ? record.isFactory : isFactoryBean(instance);
  return isFactoryClass(yield* predictType(planOf(record)));
}

/** The type of the record's bean, or with `wantsFactory` of its `FactoryBean`. */
export function* typeOfRecord(
  record: BeanRecord,
  wantsFactory: boolean,
  allowInit: boolean,
  asked?: Set<Plan>,
): Work<Key | undefined> {
  const instance = record.visibleInstance;
  if (instance !== undefined && instance !== null) {
    if (wantsFactory || !isFactoryBean(instance)) return classOf(instance);
    return objectTypeOf(record, instance) ?? declaredProductKeys(record)[0];
  }
  if (!record.definition) return undefined;
  const plan = planOf(record);
  const decorated = wantsFactory ? undefined : yield* decoratedType(plan);
  if (decorated) return decorated;
  const type = yield* predictType(plan, true, asked);
  if (!isFactoryClass(type)) return wantsFactory ? undefined : type;
  return wantsFactory ? type : (yield* productKeys(record, allowInit))[0];
}

function* decoratedType({ record, definition }: Plan): Work<Key | undefined> {
  const decorated = definition.decoratedDefinition;
  const type = decorated && (yield* predictType(new Plan(record, merged(record, decorated))));
  return isFactoryClass(type) ? undefined : type;
}

/** The keys of a `FactoryBean`'s product: from the definition if it can be, else from the factory. */
export function* productKeys(record: BeanRecord, allowInit: boolean): Work<Key[]> {
  const declared = declaredProductKeys(record);
  const instance = record.visibleInstance;
  let type: Key | undefined;
  if (instance !== undefined) {
    type = isFactoryBean(instance) ? objectTypeOf(record, instance) : undefined;
  } else if (declared.length === 0) {
    type = yield* decoratedType(planOf(record));
    if (!type && allowInit) type = (yield new BeanRequest(record, PRODUCT_TYPE)) as Key | undefined;
  }
  return keysOfAll(type ? [type, ...declared] : declared);
}

/** The keys of the product of a `FactoryBean` that exists. */
export function keysOfProduct(record: BeanRecord): Key[] {
  const type = objectTypeOf(record, record.instance as FactoryBean);
  return keysOfAll([...(type ? [type] : []), ...declaredProductKeys(record)]);
}

/** The keys of a `FactoryBean` and of its product, if they are known with nothing more made. */
export function knownFactoryKeys(record: BeanRecord): Key[] | undefined {
  const { plan, creation, extras } = record;
  const factory = record.instance ?? extras.factoryState?.unfinished;
  if (creation?.isRunning || record.instance === null) return undefined;
  if (factory !== undefined) {
    const type = isFactoryBean(factory) ? objectTypeOf(record, factory) : undefined;
    return (
      type && [...keysOfInstance(factory), ...keysOfAll([type, ...declaredProductKeys(record)])]
    );
  }
  if (!plan || plan.definition.factoryMethod || !isFactoryClass(plan.class)) return undefined;
  const declared =
    record.container.processors.predicting.length > 0 ? [] : declaredProductKeys(record);
  return declared.length > 0 ? keysOfAll([plan.class!, ...declared]) : undefined;
}

/** In a `FactoryBean`'s definition, `provides` describes the product, but for a factory's class. */
function declaredProductKeys(record: BeanRecord): Key[] {
  const provides =
    record.definition && !record.isForeign ? planOf(record).definition.provides : record.otherKeys;
  const own = record.isForeign ? keysOfInstance(record.instance) : [];
  return (provides ?? []).filter((key) => !isFactoryClass(key) && !own.includes(key));
}

/** A factory that is not initialized may well throw when asked. That only means "not yet known". */
export function objectTypeOf(record: BeanRecord, factory: FactoryBean): Key | undefined {
  try {
    const type = factory.getObjectType();
    return isKey(type) ? type : undefined;
  } catch (error) {
    record.container.logger.debug?.(`getObjectType() of '${record.name}' threw: ${String(error)}`);
    return undefined;
  }
}

/** All that instances of these keys match, the callback interfaces of their classes too. */
export function keysOfAll(types: readonly Key[]): Key[] {
  const keys: Key[] = [];
  for (const type of types) {
    keysOf(type, keys);
    for (const key of interfacesOf(callbacksOfClass(type))) keysOf(key, keys);
  }
  return keys;
}

export function keysOfInstance(instance: unknown): Key[] {
  return keysOfAll([classOf(instance) ?? Object, ...interfacesOf(callbacksOf(instance))]);
}

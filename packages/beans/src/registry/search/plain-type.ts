import type { Class, Key } from '@vernal/core';
import { classInfo, isKey, superclassOf, UNDECLARED } from '@vernal/core/internal';
import { BeansError } from '../../model/errors/errors.js';
import { planOf } from '../plan.js';
import type { BeanRecord } from '../record.js';
import { knownClass } from './classes.js';
import { processedType, providedType } from './prediction.js';

/** Whether its instances may match any key but the class itself. */
export function isDerived(type: Class): boolean {
  return superclassOf(type) !== undefined || classInfo(type) !== UNDECLARED;
}

/** The type of a bean that is yet to be made, if nothing has to be evaluated to tell it. */
export function plainType(record: BeanRecord): Key | undefined {
  const { definition, container } = record;
  const isAsWritten =
    definition!.parent === undefined && !definition!.factory && !definition!.factoryMethod;
  if (isAsWritten && isKey(definition!.class) && container.processors.predicting.length === 0) {
    return definition!.class;
  }
  let plan;
  try {
    plan = planOf(record);
  } catch (error) {
    // A search reports the fault, or passes over it, when it asks this bean.
    if (error instanceof BeansError) return undefined;
    throw error;
  }
  const { class: written, factory, factoryMethod } = plan.definition;
  const isBuilt = !factory && !factoryMethod;
  let type: Key | undefined = isBuilt ? undefined : plan.actualType;
  if (!type && written && (factory || !factoryMethod)) {
    type = knownClass(plan);
    if (!type) return undefined;
  }
  type ??= providedType(plan) ?? (factoryMethod && !factory ? undefined : Object);
  return type && processedType(plan, type);
}

import { PRIORITY_ORDERED, type Key, type TypeSpec } from '@vernal/core';
import { defineValue, isAssignable, isKey, isObject, isSimpleType } from '@vernal/core/internal';
import type { PropertyValues } from '../../model/contracts.js';
import { literal, wire } from '../../model/descriptors.js';
import { UnsatisfiedDependencyError } from '../../model/errors/errors.js';
import type { Input, Plan } from '../../registry/plan.js';
import type { Creation } from '../../runtime/creation.js';
import type { Work } from '../../runtime/task.js';
import { writableProperties } from '../../wrapper/properties.js';
import { resolveInputs } from '../values/values.js';

/** The values, and after them the beans for the properties that were given none. */
export function* autowireProperties(
  creation: Creation,
  values: PropertyValues,
): Work<PropertyValues> {
  const { plan, raw, type } = creation;
  const inputs = isObject(raw)
    ? autowiredInputs(plan, type!, unsetProperties(plan, raw, values))
    : [];
  const beans = yield* resolveInputs(creation, inputs);
  const completed = { ...values };
  for (const [index, { member }] of inputs.entries()) {
    if (beans[index] !== undefined) defineValue(completed, member, literal(beans[index]));
  }
  return completed;
}

/** What autowiring by name or by type asks for, given the properties that have no value. */
export function autowiredInputs(plan: Plan, type: Key, unset: [string, TypeSpec][]): Input[] {
  const { record, definition } = plan;
  // A priority-ordered processor is made so early that it must not wake any FactoryBean.
  const eager =
    !isAssignable(PRIORITY_ORDERED, type) && !definition.provides?.includes(PRIORITY_ORDERED);
  return unset.flatMap(([member, propertyType]): Input | [] => {
    const point = { label: 'property', member };
    if (isSimpleType(propertyType)) return [];
    if (definition.autowire === 'byName') {
      return record.container.find(member)
        ? { ...point, entry: wire({ kind: 'ref', target: member }) }
        : [];
    }
    return propertyType === Object
      ? []
      : { ...point, entry: undefined, autowired: propertyType, optional: { eager } };
  });
}

/** The writable properties that have no value and are not ignored, in alphabetical order. */
export function unsetProperties(
  { record }: Plan,
  target: object,
  values: PropertyValues,
): [string, TypeSpec][] {
  const ignored = [...record.container.ignoredTypes];
  const isIgnored = (type: TypeSpec): boolean =>
    isKey(type) && ignored.some((key) => isAssignable(key, type));
  return [...writableProperties(target)]
    .filter(([name, type]) => !Object.hasOwn(values, name) && !isIgnored(type))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

export function checkDependencies({ plan, raw, members }: Creation, values: PropertyValues): void {
  const check = plan.definition.dependencyCheck ?? 'none';
  if (check === 'none' || !isObject(raw)) return;
  const injected = members?.injections?.map(({ member }) => member.name) ?? [];
  for (const [name, type] of unsetProperties(plan, raw, values)) {
    if (injected.includes(name)) continue;
    if (check !== 'all' && isSimpleType(type) !== (check === 'simple')) continue;
    throw new UnsatisfiedDependencyError('UNSET_PROPERTY', `The property '${name}' has no value.`, {
      fix: `Give it one, or change the dependencyCheck of '${plan.record.name}'.`,
    });
  }
}

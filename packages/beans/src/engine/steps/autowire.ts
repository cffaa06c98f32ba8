import { PRIORITY_ORDERED, type Key, type TypeSpec } from '@vernal/core';
import { defineValue, isAssignable, isKey, isObject, isSimpleType } from '@vernal/core/internal';
import { PROCESSING } from '../../model/activity.js';
import type { ManagedMembers, PropertyValues } from '../../model/contracts.js';
import { literal, wire } from '../../model/descriptors.js';
import { UnsatisfiedDependencyError } from '../../model/errors/errors.js';
import type { Input } from '../../registry/injection-points.js';
import type { Plan } from '../../registry/plan.js';
import type { Site } from '../../runtime/site.js';
import { writableProperties } from '../../wrapper/properties.js';
import { Step, type Build } from '../build.js';

/** The properties to set, as far as the steps have come. */
export function propertiesOf({ properties, creation }: Build): PropertyValues {
  return properties ?? creation.plan.definition.properties ?? NO_PROPERTIES;
}

const NO_PROPERTIES: PropertyValues = {};

/** Looks for beans for the properties that were given no value. */
export class Autowire extends Step {
  /** The search for the latest instance, which serves the next if that has the same fields. */
  latest: { readonly fields: unknown[]; readonly search: Step } | undefined = undefined;

  constructor() {
    super('populate', PROCESSING);
  }

  run(build: Build): undefined {
    const { creation, raw } = build;
    if (!isObject(raw)) return void creation.plan.stopCompiling();
    const { plan, treatment } = creation;
    if (!this.latest || !hasFields(raw, this.latest.fields)) {
      if (!this.latest) plan.retryCompiling();
      const unset = unsetProperties(plan, raw, propertiesOf(build));
      this.latest = {
        fields: fieldsOf(raw),
        search: new AddProperties(autowiredInputs(plan, treatment!.type, unset)),
      };
    }
    build.insert(this.latest.search);
  }
}

/** Each own field's name if it can be set, and the kind of its value. Together they decide what is autowired. */
function fieldsOf(instance: object): unknown[] {
  const fields = [];
  for (const name of Object.keys(instance)) {
    const { value, writable } = Object.getOwnPropertyDescriptor(instance, name)!;
    fields.push(
      writable !== false && name,
      isObject(value) ? Object.getPrototypeOf(value) : typeof value,
    );
  }
  return fields;
}

export function hasFields(instance: object, known: readonly unknown[]): boolean {
  const fields = fieldsOf(instance);
  return fields.length === known.length && fields.every((it, at) => it === known[at]);
}

class AddProperties extends Step {
  constructor(inputs: readonly Input[]) {
    super('populate', PROCESSING, inputs);
  }

  run(build: Build, beans: unknown[]): undefined {
    const properties = { ...propertiesOf(build) };
    for (const [index, { member }] of this.inputs.entries()) {
      if (beans[index] !== undefined) defineValue(properties, member, literal(beans[index]));
    }
    build.creation.injecting(undefined);
    build.replaceProperties(properties);
  }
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
    if (plan.autowire === 'byName') {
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
  const ignored = record.container.settings.ignoredTypes;
  const isIgnored = (type: TypeSpec): boolean =>
    isKey(type) && ignored.some((key) => isAssignable(key, type));
  return [...writableProperties(target)]
    .filter(([name, type]) => !Object.hasOwn(values, name) && !isIgnored(type))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

export function checkDependencies(
  { plan }: Site,
  raw: unknown,
  members: ManagedMembers | undefined,
  values: PropertyValues,
): void {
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

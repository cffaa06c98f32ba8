// A bean's injection points. Creation, compiled plans, inspection and a concurrent start all read them here.

import type { Class, Member, Parameter, TypeSpec } from '@vernal/core';
import { callingMethod, setting, type Activity } from '../model/activity.js';
import type { ConstructorArgument } from '../model/bean-definition.js';
import { malformed } from '../model/check.js';
import type { ManagedMembers, MemberInjection, PropertyValues } from '../model/contracts.js';
import { isWired, wire } from '../model/descriptors.js';
import { argumentsOf, injectList } from '../model/merge.js';
import { isSimplePath } from '../wrapper/properties.js';
import type { Plan } from './plan.js';
import { fewestParameters } from './search/arguments.js';

/** An injection point: one value to resolve, and where it goes. */
export interface Input {
  /** As it was written in `inject` or `properties`. */
  readonly entry: unknown;
  /** For messages: `argument` and 0, or `property` and `url`. */
  readonly label: string;
  readonly member: number | string;
  /** What the value is converted to. A string that is no type spec is a class name. */
  readonly type?: TypeSpec | (string & {});
  /** The value is converted for this property of the bean. */
  readonly property?: string;
  /** Reads that property, if it is a member that may be private. */
  readonly read?: (target: object) => unknown;
  /** A bean of this name is preferred among several. */
  readonly name?: string;
  /** Instead of `entry`: whatever there is of this type. */
  readonly autowired?: TypeSpec;
  /** An autowired collection may have no elements. */
  readonly mayBeEmpty?: boolean;
  /** An autowired value may be absent, and no `FactoryBean` is made to find it unless `eager`. */
  readonly optional?: { readonly eager: boolean };
  /** The converted value, if it is the same for every instance while the revision is. */
  constant?: { readonly value: unknown; readonly revision: number };
}

/** Values that are resolved together, and then given to the instance. */
export interface Injection {
  readonly inputs: readonly Input[];
  readonly activity: Activity;
  /** The field or method that takes the values. With none, they are the configured properties. */
  readonly member?: Member;
}

/** All that a plan names, as far as can be told with no overload chosen and no instance built. */
export function inputsOf(plan: Plan): Input[] {
  const { record, definition } = plan;
  const type = typeof plan.class === 'function' ? (plan.class as Class) : undefined;
  const members = type && record.container.processors.membersOf(type, record.name);
  const parameters = (type && plan.proposedConstructors(type, false)?.[0]?.parameters) ?? [];
  return [
    ...dependsOnInputs(plan),
    ...[factoryBeanInput(plan) ?? []].flat(),
    ...configuredInputs(argumentsOf(record.name, definition)),
    ...parameters.map(autowiredParameter),
    ...memberInjections(members).flatMap(({ inputs }) => inputs),
    ...propertyInjection(plan, definition.properties ?? {}).inputs,
  ];
}

export function dependsOnInputs({ definition: { dependsOn = [] } }: Plan): Input[] {
  return dependsOn.map((entry) => ({ entry, label: 'dependsOn', member: '' }));
}

export function factoryBeanInput(plan: Plan): Input | undefined {
  const { record } = plan;
  const { factoryBean } = plan.definition;
  if (factoryBean === undefined) return undefined;
  if (
    typeof factoryBean === 'string' &&
    record.container.registry.aliases.resolve(factoryBean) === record.name
  ) {
    throw malformed(record.name, plan.definition, "names the bean itself as its 'factoryBean'.");
  }
  const target =
    typeof factoryBean === 'string' ? factoryBean : (plan.factoryBeanName() ?? factoryBean);
  const entry = wire({ kind: 'ref', target, exact: target !== factoryBean });
  return { entry, label: 'the factory bean', member: '' };
}

/** The arguments for a function or constructor whose parameters are not declared. */
export function positionalInputs({ definition, record }: Plan): Input[] {
  const list = injectList(record.name, definition);
  if (list) return list.map((entry, member) => ({ entry, label: 'argument', member }));
  const configured = definition.constructorArgs ?? [];
  const unindexed = configured.filter(({ index }) => index === undefined);
  return Array.from({ length: fewestParameters(configured) }, (_, member) => {
    const argument = configured.findLast(({ index }) => index === member) ?? unindexed.shift();
    if (!argument) throw malformed(record.name, definition, `has no argument ${member}.`);
    if (argument.name !== undefined && argument.index === undefined) {
      const fault = `has an argument named '${argument.name}', but no parameter names are declared.`;
      throw malformed(record.name, definition, fault, "Use describeClass, or give it an 'index'.");
    }
    return { entry: argument.value, label: 'argument', member, type: argument.type };
  });
}

/** The arguments as they were written, before they are matched to the parameters of an overload. */
export function configuredInputs(configured: readonly ConstructorArgument[]): Input[] {
  return configured.map(({ value, index, name }, at) => ({
    entry: value,
    label: 'argument',
    member: index ?? name ?? at,
  }));
}

export function autowiredParameter({ type = Object, name }: Parameter, member: number): Input {
  return { entry: undefined, label: 'argument', member, name, autowired: type };
}

export function memberInjections(members: ManagedMembers | undefined): Injection[] {
  return members?.injections?.map(memberInjection) ?? [];
}

function memberInjection({ member, inject: entries }: MemberInjection): Injection {
  const name = String(member.name);
  if (member.kind === 'method') {
    const label = `${name}() argument`;
    const inputs = entries.map((entry, index) => ({ entry, label, member: index }));
    return { member, inputs, activity: callingMethod(name, 'PROPERTY_FAILED') };
  }
  const entry = entries[0];
  let input: Input = {
    entry,
    label: 'field',
    member: name,
    name: name[0] === '#' ? name.slice(1) : name,
  };
  if (isWired(entry) && entry.kind === 'value' && entry.type === undefined) {
    const read = member.kind === 'setter' ? undefined : (target: object) => member.get(target);
    input = { ...input, property: name, read };
  }
  return { member, inputs: [input], activity: setting(name) };
}

const SETTING_PROPERTIES: Activity = { subject: 'setting its properties', code: 'PROPERTY_FAILED' };

export function propertyInjection(plan: Plan, values: PropertyValues): Injection {
  // Kept from one instance to the next, since an input remembers a converted constant.
  const known = plan.isSingleton ? undefined : (plan.extras.propertyInputs ??= new Map());
  const inputs = Object.entries(values).map(([path, entry]): Input => {
    if (known?.has(path) && known.get(path)!.entry === entry) return known.get(path)!;
    // The type at the end of a nested path is known only once the earlier properties are set.
    const simple = isSimplePath(path) ? path : undefined;
    const input = { entry, label: 'property', member: path, name: simple, property: simple };
    known?.set(path, input);
    return input;
  });
  return { inputs, activity: SETTING_PROPERTIES };
}

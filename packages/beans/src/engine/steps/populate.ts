import type { Member } from '@vernal/core';
import { isKey, isObject, isThenable, PublicMember } from '@vernal/core/internal';
import type { MemberInjection, PropertyValues } from '../../model/contracts.js';
import { isWired } from '../../model/descriptors.js';
import { BeanCreationError, BeansError } from '../../model/errors/errors.js';
import { showThrown } from '../../model/errors/message.js';
import { addSuppressed } from '../../model/errors/suppressed.js';
import type { Input, Plan } from '../../registry/plan.js';
import { callInside, currentCreation } from '../../runtime/ambient.js';
import type { Creation } from '../../runtime/creation.js';
import { callingMethod, setting, type Activity } from '../../runtime/site.js';
import type { Work } from '../../runtime/task.js';
import { setPath } from '../../wrapper/paths.js';
import { isSimplePath, writeProperty } from '../../wrapper/properties.js';
import { awaitOwn, callHook } from '../hooks.js';
import { converterOf, isSecret, type ConvertingSite } from '../values/convert.js';
import { readyRecord } from '../values/dependencies.js';
import { resolveInputs } from '../values/values.js';
import { autowireProperties, checkDependencies } from './autowire.js';
import { needsInitialization } from './initialize.js';

/** Values that are resolved together, and then given to the instance. */
export interface Injection {
  readonly inputs: readonly Input[];
  readonly activity: Activity;
  /** The field or method that takes them. With none, they are the configured properties. */
  readonly member?: Member;
}

const NO_VALUES: PropertyValues = {};

export function needsPopulation(creation: Creation): boolean {
  const { plan, members } = creation;
  return (
    plan.definition.properties !== undefined ||
    members !== undefined ||
    isDynamic(plan, creation.processors)
  );
}

/** Whether what is set depends on the instance or on hooks, and so cannot be planned. */
export function isDynamic({ definition }: Plan, processors: Creation['processors']): boolean {
  const { autowire, dependencyCheck } = definition;
  return (
    processors.afterInstantiation.length + processors.properties.length > 0 ||
    autowire === 'byName' ||
    autowire === 'byType' ||
    (dependencyCheck !== undefined && dependencyCheck !== 'none')
  );
}

export function* populate(creation: Creation): Work<void> {
  const { plan, record, processors, raw } = creation;
  let values: PropertyValues = plan.definition.properties ?? NO_VALUES;
  if (!isObject(raw) && Object.keys(values).length > 0) throw notAnObject(record.name, raw);
  if (raw === null) return;

  for (const processor of plan.definition.synthetic ? [] : processors.afterInstantiation) {
    const hook = processor.postProcessAfterInstantiation;
    if ((yield* callHook(creation, processor, hook, [raw, record.name])) === false) return;
  }
  if (plan.autowire?.startsWith('by')) values = yield* autowireProperties(creation, values);
  for (const processor of processors.properties) {
    const args = [{ ...values }, raw, record.name] as const;
    const changed = yield* callHook(creation, processor, processor.postProcessProperties, args);
    if (changed === null) return;
    values = changed ?? args[0];
  }
  for (const injection of creation.members?.injections ?? []) {
    if (!injectAtOnce(creation, injection)) yield* inject(creation, memberInjection(injection));
  }
  checkDependencies(creation, values);
  if (values !== NO_VALUES) yield* inject(creation, propertyInjection(plan, values));
}

/** The usual member, a public field that takes a finished singleton, needs no input and no work. */
function injectAtOnce(creation: Creation, { member, inject: entries }: MemberInjection): boolean {
  const entry = entries[0];
  if (!(member instanceof PublicMember) || member.kind !== 'field' || !isKey(entry)) return false;
  const dependency = readyRecord(creation.container, entry);
  if (!dependency) return false;
  creation.record.dependOn(dependency);
  creation.activity = setting(member.name);
  const target = creation.raw as object;
  // An assignment would miss its inline cache for each class. If this is refused, that says why.
  if (!Reflect.set(target, member.name, dependency.ready)) member.set(target, dependency.ready);
  return true;
}

/** Resolves an injection's values and applies them. The last two are as for `resolveInputs`. */
export function* inject(
  creation: Creation,
  injection: Injection,
  resolved?: unknown[],
  pending?: Work,
): Work<void> {
  creation.unapplied = injection.inputs;
  const values = yield* resolveInputs(creation, injection.inputs, resolved, pending);
  creation.ensureWanted();
  creation.unapplied = undefined;
  creation.activity = injection.activity;
  // A setter may begin work that an init method or a hook awaits.
  const isAwaited =
    injection.member?.kind === 'method' || needsInitialization(creation.plan, creation);
  if (!isAwaited) return void applyInjection(creation, injection, values);
  const result = callInside(creation, applyInjection, undefined, [creation, injection, values]);
  if (result !== creation.raw && isThenable(result)) yield* awaitOwn(creation, result);
}

export function applyInjection(
  site: ConvertingSite,
  { member, inputs }: Injection,
  values: unknown[],
): unknown {
  const target = site.raw as object;
  if (!member) return setProperties(site, inputs, values);
  if (member.kind === 'method')
    return Reflect.apply(member.get(target) as () => unknown, target, values);
  return values[0] === undefined ? undefined : member.set(target, values[0]);
}

export function memberInjection({ member, inject: entries }: MemberInjection): Injection {
  const name = String(member.name);
  if (member.kind === 'method') {
    const inputs = entries.map((entry, index) => ({
      entry,
      label: `${name}() argument`,
      member: index,
    }));
    return { member, inputs, activity: callingMethod(name, 'PROPERTY_FAILED') };
  }
  const [entry] = entries;
  const isUntypedText = isWired(entry) && entry.kind === 'value' && entry.type === undefined;
  const input: Input = {
    entry,
    label: 'field',
    member: name,
    name: name.replace(/^#/, ''),
    ...(isUntypedText && {
      property: name,
      read: member.kind === 'setter' ? undefined : (target) => member.get(target),
    }),
  };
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

/** As in Spring, a setter that throws does not keep the later ones from being called. */
function setProperties(site: ConvertingSite, inputs: readonly Input[], values: unknown[]): void {
  const failures: BeansError[] = [];
  for (const [index, input] of inputs.entries()) {
    const { entry, member, property } = input;
    const value = values[index];
    if (value === undefined && isWired(entry) && entry.kind === 'ref') continue;
    const source = isWired(entry) ? entry.source : undefined;
    // A field that TypeScript declares may leave no trace, but a name in a file may be misspelt.
    const options = {
      mayBeNew: !source,
      source,
      preferSetters: site.plan?.definition.preferSetters,
    };
    try {
      if (property !== undefined) writeProperty(site.raw as object, property, value, options);
      else
        setPath(site.raw as object, member as string, value, converterOf(site), {
          ...options,
          secret: isSecret(input),
        });
    } catch (cause) {
      if (cause instanceof BeansError && cause.code === 'INVALID_PROPERTY') {
        const creation = currentCreation();
        if (creation) creation.unapplied = inputs.slice(index);
        throw cause;
      }
      failures.push(setterFailure(site, member as string, cause));
    }
  }
  if (failures.length === 0) return;
  addSuppressed(failures[0], failures);
  throw failures[0];
}

function setterFailure({ record }: ConvertingSite, path: string, cause: unknown): BeansError {
  if (cause instanceof BeansError) return cause;
  const reason = `Could not create '${record!.name}': setting '${path}' failed: ${showThrown(cause)}`;
  return new BeanCreationError('PROPERTY_FAILED', reason, { cause });
}

function notAnObject(name: string, raw: unknown): BeanCreationError {
  const reason = `'${name}' has properties to set, but is ${raw === null ? raw : `a ${typeof raw}`}.`;
  return new BeanCreationError('PROPERTY_FAILED', reason);
}

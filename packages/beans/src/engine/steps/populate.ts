import type { Member } from '@vernal/core';
import { PublicMember, showThrown } from '@vernal/core/internal';
import { PROCESSING } from '../../model/activity.js';
import type { BeanPostProcessor, PropertyValues } from '../../model/contracts.js';
import { isWired, type Wired } from '../../model/descriptors.js';
import { BeanCreationError, BeansError } from '../../model/errors/errors.js';
import { addSuppressed } from '../../model/errors/suppressed.js';
import {
  memberInjections,
  propertyInjection,
  type Injection,
  type Input,
} from '../../registry/injection-points.js';
import type { Plan, Treatment } from '../../registry/plan.js';
import { callInside, currentCreation } from '../../runtime/call-context.js';
import { setPath } from '../../wrapper/paths.js';
import { writeProperty, type WriteOptions } from '../../wrapper/properties.js';
import { CallingStep, Step, type Build } from '../build.js';
import { converterOf, isSecret, type ConvertingRequester } from '../values/convert.js';
import { Autowire, checkDependencies, propertiesOf } from './autowire.js';
import { needsInitialization } from './initialize.js';

export function needsPopulation(treatment: Treatment): boolean {
  const { plan, members } = treatment;
  return plan.definition.properties !== undefined || members !== undefined || isDynamic(treatment);
}

/** Whether the properties to set depend on the instance or on hooks, and so cannot be listed ahead. */
function isDynamic({ plan, processors }: Treatment): boolean {
  const {
    autowire,
    definition: { dependencyCheck = 'none' },
  } = plan;
  return (
    processors.afterInstantiation.length + processors.properties.length > 0 ||
    autowire === 'byName' ||
    autowire === 'byType' ||
    dependencyCheck !== 'none'
  );
}

/** In Spring's order: hooks and autowiring decide on the properties, the members are injected, the properties are set. */
export function populationSteps(treatment: Treatment): Step[] {
  const { plan, processors, members } = treatment;
  const { properties, synthetic } = plan.definition;
  // A setter may begin work that an init method or a hook awaits.
  const isTracked = needsInitialization(treatment);
  const injections = memberInjections(members).map((it) => new Inject(it, isTracked));
  if (!isDynamic(treatment))
    return properties
      ? [...injections, new Inject(propertyInjection(plan, properties), isTracked)]
      : injections;
  return [
    ...(synthetic ? [] : processors.afterInstantiation).map((it) => new AfterInstantiationHook(it)),
    ...(plan.autowire?.startsWith('by') ? [new Autowire()] : []),
    ...processors.properties.map((it) => new PropertiesHook(it)),
    ...injections,
    new InjectChangedProperties(isTracked),
  ];
}

/** Sets a field, calls an injection method, or sets the properties. */
export class Inject extends CallingStep {
  readonly member: Member | undefined;

  constructor(
    { activity, inputs, member }: Injection,
    readonly isTracked: boolean,
  ) {
    super('populate', activity, inputs);
    this.member = member;
  }

  apply(site: ConvertingRequester, values: unknown[]): unknown {
    const { member, inputs } = this;
    const target = site.raw as object;
    if (!member) return setProperties(site, inputs, values);
    if (member.kind === 'method')
      return Reflect.apply(member.get(target) as () => unknown, target, values);
    if (values[0] === undefined) return undefined;
    // An assignment would miss its inline cache for each class. If this is refused, the assignment says why.
    const isSet =
      member instanceof PublicMember &&
      member.kind === 'field' &&
      Reflect.set(target, member.name, values[0]);
    return isSet ? undefined : member.set(target, values[0]);
  }

  protected call({ creation }: Build, values: unknown[]): unknown {
    creation.throwIfAbandoned();
    creation.injecting(undefined);
    return this.isTracked || this.member?.kind === 'method'
      ? callInside(creation, this.apply, this, [creation, values])
      : this.apply(creation, values);
  }
}

export class AfterInstantiationHook extends CallingStep {
  constructor(readonly processor: BeanPostProcessor) {
    super('populate', PROCESSING);
  }

  protected call({ creation, raw }: Build): unknown {
    const { processor } = this;
    return callInside(creation, processor.postProcessAfterInstantiation!, processor, [
      raw,
      creation.record.name,
    ]);
  }

  protected override accept(build: Build, result: unknown): void {
    if (result === false) skipPopulation(build);
  }
}

export class PropertiesHook extends CallingStep {
  /** What the hook left for the latest instance. */
  latest: PropertyValues | undefined = undefined;

  constructor(readonly processor: BeanPostProcessor) {
    super('populate', PROCESSING);
  }

  protected call(build: Build): unknown {
    const { processor } = this;
    const { creation, raw } = build;
    // The hook may edit its argument in place.
    build.replaceProperties({ ...propertiesOf(build) });
    const args = [build.properties, raw, creation.record.name];
    return callInside(creation, processor.postProcessProperties!, processor, args);
  }

  protected override accept(build: Build, result: unknown): void {
    if (result === null) return skipPopulation(build);
    if (result !== undefined) build.replaceProperties(result as PropertyValues);
    if (!this.latest) build.creation.plan.retryCompiling();
    this.latest = build.properties;
  }
}

function skipPopulation(build: Build): void {
  build.creation.plan.stopCompiling();
  build.skipRestOf('populate');
}

/** Sets whatever properties the hooks and autowiring have left. */
export class InjectChangedProperties extends Step {
  #latest: Inject | undefined = undefined;

  constructor(readonly isTracked: boolean) {
    super('populate', PROCESSING);
  }

  run(build: Build): undefined {
    const { creation } = build;
    const properties = propertiesOf(build);
    checkDependencies(creation, creation.raw, creation.treatment!.members, properties);
    if (!this.#latest || !hasEntries(properties, this.#latest.inputs))
      this.#latest = new Inject(propertyInjection(creation.plan, properties), this.isTracked);
    if (this.#latest.inputs.length > 0) build.insert(this.#latest);
  }
}

export function hasEntries(properties: PropertyValues, inputs: readonly Input[]): boolean {
  let count = 0;
  for (const path in properties) {
    const input = inputs[count++];
    if (input?.member !== path || input.entry !== properties[path]) return false;
  }
  return count === inputs.length;
}

/** A field that TypeScript declares may leave no trace, but a name in a file may be misspelt. */
export function writeOptionsOf({ definition }: Plan, { entry }: Input): WriteOptions {
  const { isText, source } = isWired(entry) ? entry : ({} as Partial<Wired>);
  return { mayBeNew: !isText, source, preferSetters: definition.preferSetters };
}

/** As in Spring, a setter that throws does not keep the later ones from being called. */
export function setProperties(
  site: ConvertingRequester,
  inputs: readonly Input[],
  values: unknown[],
): void {
  const failures: BeansError[] = [];
  for (let index = 0; index < inputs.length; index++) {
    const input = inputs[index]!;
    const { entry, member, property } = input;
    const value = values[index];
    if (value === undefined && isWired(entry) && entry.kind === 'ref') continue;
    const options = writeOptionsOf(site.plan!, input);
    try {
      if (property !== undefined) writeProperty(site.raw as object, property, value, options);
      else
        setPath(site.raw as object, member as string, value, converterOf(site), {
          ...options,
          secret: isSecret(input),
        });
    } catch (cause) {
      if (cause instanceof BeansError && cause.code === 'INVALID_PROPERTY') {
        currentCreation()?.injecting(inputs.slice(index));
        throw cause;
      }
      failures.push(setterFailure(site, member as string, cause));
    }
  }
  if (failures.length === 0) return;
  addSuppressed(failures[0], failures);
  throw failures[0];
}

function setterFailure({ record }: ConvertingRequester, path: string, cause: unknown): BeansError {
  if (cause instanceof BeansError) return cause;
  const reason = `Could not create '${record!.name}': setting '${path}' failed: ${showThrown(cause)}`;
  return new BeanCreationError('PROPERTY_FAILED', reason, { cause });
}

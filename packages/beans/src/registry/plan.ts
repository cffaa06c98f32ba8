import type { Class, Key, Signature } from '@vernal/core';
import { classInfo, didYouMean, isKey, prototypeOf } from '@vernal/core/internal';
import type { Step } from '../engine/build.js';
import type { Call } from '../engine/steps/call.js';
import type { BeanDefinition } from '../model/bean-definition.js';
import { standIns, type Callbacks } from '../model/callbacks.js';
import { malformed } from '../model/check.js';
import type { ManagedMembers } from '../model/contracts.js';
import type { Wired } from '../model/descriptors.js';
import { BeansError, NoSuchBeanDefinitionError } from '../model/errors/errors.js';
import { inherit, withDefaults } from '../model/merge.js';
import type { Processors } from '../model/processors.js';
import type { Input } from './injection-points.js';
import { noBeanNamed } from './missing.js';
import type { BeanRecord } from './record.js';
import { expand } from './search/arguments.js';

/** What the processors have to do with a bean's instances of one class. */
export interface Treatment {
  readonly plan: Plan;
  readonly type: Class;
  readonly callbacks: Callbacks;
  readonly revision: number;
  readonly processors: Processors;
  readonly members: ManagedMembers | undefined;
  /** Whether it serves a later instance too. It is made when first needed. */
  fits?: (raw: unknown) => boolean;
}

/** What only some plans need, kept apart so that the others stay small. */
interface Extras {
  propertyInputs?: Map<string, Input>;
  innerBeans?: Map<Wired, BeanRecord>;
  overriding?: { readonly base: Class; readonly subclass: Class; readonly processors: Processors };
  scopedProxy?: object;
  shown?: BeanDefinition;
  declaredResult?: Key;
  /** Its definition was edited while its singleton existed. */
  isOutdated?: boolean;
}

/** A merged definition, and what has been worked out from it. Creation follows it. */
export class Plan {
  readonly scope: string;
  /** The class to build, once it is known for good. */
  class: Key | undefined;
  /** The class of the first instance. */
  actualType: Class | undefined = undefined;
  /** The chosen constructor or method, kept so that it is not chosen again. */
  call: Call | undefined = undefined;
  declinedShortCircuit = false;
  /** Whether the merged-definition hooks have seen it. */
  hasRunDefinitionHooks = false;
  /** Whether it has made an instance that a compiled plan cannot. */
  mustBeInterpreted = false;

  /** Unless it is a singleton's: the latest instance's treatment, and the steps that follow from it. */
  treatment: Treatment | undefined = undefined;
  steps: readonly Step[] | undefined = undefined;

  #extras: Extras | undefined = undefined;

  constructor(
    readonly record: BeanRecord,
    readonly definition: BeanDefinition,
    /** For an inner bean, its owner's plan. */
    readonly owner?: Plan,
  ) {
    const scope = definition.scope || 'singleton';
    this.scope = scope === 'singleton' && owner ? owner.scope : scope;
    this.class = isKey(definition.class) ? definition.class : undefined;
  }

  get isSingleton(): boolean {
    return this.scope === 'singleton';
  }

  get isInner(): boolean {
    return this.owner !== undefined;
  }

  get extras(): Extras {
    return (this.#extras ??= {});
  }

  get isOutdated(): boolean {
    return this.#extras?.isOutdated === true;
  }

  /** What the chosen factory method is declared to return. */
  get declaredResult(): Key | undefined {
    return this.#extras?.declaredResult;
  }

  /** The keys that the bean is declared to have, whatever its instance turns out to be. */
  get provides(): readonly Key[] | undefined {
    const { definition, declaredResult } = this;
    return declaredResult ? [...(definition.provides ?? []), declaredResult] : definition.provides;
  }

  /** Whether it holds nothing that could not be worked out again from the definition. */
  get isDispensable(): boolean {
    const isAsWritten = this.definition === this.record.definition && !this.definition.factory;
    return isAsWritten && this.actualType === this.definition.class && this.#extras === undefined;
  }

  /** Whether there is neither a class name to resolve nor a method override to check. */
  get isPrepared(): boolean {
    const { class: type, lookupMethods, replacedMethods } = this.definition;
    return (this.class !== undefined || !type) && !lookupMethods && !replacedMethods;
  }

  /** The definition's `autowire`, once the class has settled an automatic choice. */
  get autowire(): BeanDefinition['autowire'] {
    const { autowire, autodetectAutowire } = this.definition;
    const declared =
      autodetectAutowire && typeof this.class === 'function' && classInfo(this.class).constructors;
    return declared && expand(declared).at(-1)?.parameters.length ? 'constructor' : autowire;
  }

  get mayShortCircuit(): boolean {
    if (this.declinedShortCircuit || this.definition.synthetic) return false;
    return this.record.container.processors.beforeInstantiation.length > 0;
  }

  /** Whether it is a scope's bean, to be dropped if a bean whose early reference it uses fails. */
  get failsWithCycle(): boolean {
    const { isSingleton, isInner, scope, definition } = this;
    return (
      !isSingleton && !isInner && scope !== 'prototype' && definition.disposeOnFailure !== false
    );
  }

  markDefinitionHooksRun(): void {
    this.hasRunDefinitionHooks = true;
  }

  declineShortCircuit(): void {
    this.declinedShortCircuit = true;
  }

  /** Notes the class of the first instance, and says whether this is that instance. */
  noteActualType(type: Class): boolean {
    const isFirst = this.actualType === undefined;
    this.actualType ??= type;
    return isFirst;
  }

  keepClass(type: Key | undefined): Key | undefined {
    return (this.class = type);
  }

  /** A singleton is made once, so its call is not worth the memory. */
  keepCall(call: Call): Call {
    if (!this.isSingleton) this.call = call;
    return call;
  }

  keepSteps(steps: readonly Step[]): readonly Step[] {
    return (this.steps = steps);
  }

  /** Has it compiled again, if that was tried when too little was known. */
  retryCompiling(): void {
    if (this.record.extras.recipe) this.record.container.invalidateLookups();
  }

  stopCompiling(): void {
    if (this.mustBeInterpreted || this.isSingleton) return;
    this.mustBeInterpreted = true;
    this.record.container.invalidateLookups();
  }

  withDefaults(): BeanDefinition {
    return withDefaults(this.definition, this.scope);
  }

  /** The planned class, if that is what the instance is. It spares a walk up the prototypes. */
  classOfInstance(instance: unknown): Class | undefined {
    const type = this.class as Class | undefined;
    if (
      !type ||
      typeof instance !== 'object' ||
      Object.getPrototypeOf(instance) !== prototypeOf(type)
    )
      return undefined;
    return this.definition.factory && standIns.has(instance as object) ? undefined : type;
  }

  treatmentOf(type: Class, callbacks: Callbacks): Treatment {
    const { container, name } = this.record;
    const revision = container.lineageRevision;
    const known = this.treatment;
    if (known?.type === type && known.callbacks === callbacks && known.revision === revision)
      return known;
    const processors = container.processors.select(type, name, callbacks);
    const members = processors.membersOf(type, name);
    const treatment = { plan: this, type, callbacks, revision, processors, members };
    if (this.isSingleton) return treatment;
    this.treatment = treatment;
    this.steps = undefined;
    return treatment;
  }

  /** The constructors to autowire: a processor's, or else the definition's if nothing else speaks. */
  proposedConstructors(type: Class, hasExplicitArgs: boolean): readonly Signature[] | undefined {
    const { container, name } = this.record;
    // Unlike `constructorArgs`, `inject` is the whole list, and leaves nothing to autowire.
    if (this.definition.inject) return undefined;
    for (const processor of container.processors.choosingConstructors) {
      const proposed = processor.determineCandidateConstructors(type, name);
      if (proposed?.length) return proposed;
    }
    const { preferredConstructors, autowire, constructorArgs } = this.definition;
    if (!preferredConstructors || hasExplicitArgs || autowire === 'constructor') return undefined;
    return constructorArgs?.length ? undefined : preferredConstructors;
  }

  /** The name of the bean whose method makes this one. */
  factoryBeanName(): string | undefined {
    const { factoryBean } = this.definition;
    const { registry, types } = this.record.container;
    if (factoryBean === undefined) return undefined;
    if (typeof factoryBean === 'string') return registry.aliases.resolve(factoryBean);
    return types.definedAs(factoryBean)?.name;
  }
}

/** The merged definition. Most have no parent, and then no plan is made just to read it. */
export function definitionFor(record: BeanRecord): BeanDefinition {
  const { definition, plan } = record;
  return !plan && definition!.parent === undefined ? definition! : planOf(record).definition;
}

export function planOf(record: BeanRecord): Plan {
  const { container, plan } = record;
  if (plan && (container.settings.cacheBeanMetadata || record.wasRequested)) return plan;
  return (record.plan = new Plan(record, merged(record, record.definition!)));
}

/** The first real request starts from a fresh plan, in case a parent has changed since a query. */
export function planForCreation(record: BeanRecord, typeCheckOnly = false): Plan {
  if (!record.definition) throw noBeanNamed(record.container, record.name);
  if (record.wasRequested || typeCheckOnly) return planOf(record);
  const stale = record.plan;
  const isUsed = stale && (stale.hasRunDefinitionHooks || stale.call || stale.declinedShortCircuit);
  if (isUsed || record.definition.parent !== undefined) record.plan = undefined;
  const plan = planOf(record);
  if (stale) keepKnownType(stale, plan);
  record.wasRequested = true;
  return plan;
}

/** A finished singleton's plan is not worth its memory, if the definition alone would give it again. */
export function dropPlanIfDispensable(plan: Plan): void {
  if (plan.record.plan === plan && plan.isDispensable) plan.record.plan = undefined;
}

/** Drops a record's plan after its definition, or one that it inherits from, was edited. */
export function replan(record: BeanRecord): void {
  const stale = record.plan;
  record.plan = undefined;
  if (!stale?.actualType) return;
  try {
    keepKnownType(stale, planOf(record));
  } catch (error) {
    // The edit may be one of several. If the fault stays, the bean's creation reports it.
    if (!(error instanceof BeansError)) throw error;
  }
}

function keepKnownType(stale: Plan, plan: Plan): void {
  if (stale === plan || !buildsAlike(stale.definition, plan.definition)) return;
  plan.class = stale.class;
  plan.actualType = stale.actualType;
  if (stale.declaredResult) plan.extras.declaredResult = stale.declaredResult;
}

function buildsAlike(a: BeanDefinition, b: BeanDefinition): boolean {
  return (
    a.class === b.class &&
    a.factory === b.factory &&
    a.factoryBean === b.factoryBean &&
    a.factoryMethod === b.factoryMethod
  );
}

/** The definition with all that it inherits. One with no parent is returned as it is. */
export function merged(record: BeanRecord, definition: BeanDefinition): BeanDefinition {
  if (definition.parent === undefined) return definition;
  const line = new Map([[record, definition]]);
  for (let at = record, own = definition; own.parent !== undefined;) {
    at = parentOf(at, own);
    if (line.has(at))
      throw malformed(record.name, definition, `inherits from itself, through '${at.name}'.`);
    line.set(at, (own = at.definition!));
  }
  const [root, ...children] = [...line.values()].reverse();
  return children.reduce((parent, child) => inherit(record.name, parent, child), root!);
}

function parentOf(child: BeanRecord, { parent, source }: BeanDefinition): BeanRecord {
  let name = parent!;
  for (const { registry } of child.container.lineage()) {
    const found = registry.get((name = registry.beanName(name)));
    if (found?.definition && found !== child) return found;
  }
  const names = child.container.lineage().flatMap(({ registry }) => registry.definitionNames());
  const reason = `The parent of '${child.name}' is '${parent}', but no definition has that name.`;
  throw new NoSuchBeanDefinitionError('NO_SUCH_PARENT', reason, {
    beanName: child.name,
    source,
    fix: didYouMean(parent!, names),
  });
}

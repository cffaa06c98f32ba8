import type { Key } from '@vernal/core';
import { discard, takeParts, type Holder } from '../lifetime/parts.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import { isFactoryBean } from '../model/callbacks.js';
import { BeanCreationNotAllowedError, BeanIsAbstractError } from '../model/errors/errors.js';
import { planForCreation, planOf, type Plan } from '../registry/plan.js';
import type { BeanRecord, Match } from '../registry/record.js';
import { ambient, currentCreation } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import type { Work } from '../runtime/task.js';
import { join, unresolvableCycle, waitsFor } from '../runtime/wait-graph.js';
import { produce } from './create-bean.js';
import { waitForTurn } from './cycles.js';
import { notAFactory, productOf } from './products.js';
import { obtainScoped } from './scoped.js';
import { createDependsOn } from './steps/depends-on.js';
import { scopedProxyFor } from './values/deferred.js';

/** How a bean is asked for. */
export interface Request {
  /** A `FactoryBean` itself, not its product. */
  readonly factory?: boolean;
  readonly args?: readonly unknown[];
  readonly type?: Key;
  readonly scope?: OpenScope;
  /** The scope's own instance, not the scoped proxy. */
  readonly unproxied?: boolean;
  /** As an argument, member or property of the bean that is being made. */
  readonly isInjected?: boolean;
  /** Otherwise, what keeps a prototype until its caller has it. */
  readonly holder?: Holder;
  /** The unfinished beans that its `dependsOn` has led to. It stands or falls with those. */
  readonly holds?: Creation[];
  /** What the definition builds, whether or not that turns out to be a `FactoryBean`. */
  readonly asBuilt?: boolean;
  /** Made only to learn its product's type. */
  readonly typeCheckOnly?: boolean;
  /** Only built, for the same reason, and not populated. */
  readonly bare?: boolean;
}

export const PLAIN: Request = {};
export const INJECTED: Request = { isInjected: true };
export const THE_FACTORY: Request = { factory: true };

export function requestFor(match: Match, request = PLAIN): Request {
  return match === match.record ? request : { ...request, factory: true };
}

/** The bean of a record: the one that exists, or a new one made in its scope. */
export function* obtain(record: BeanRecord, request = PLAIN): Work {
  ambient.task!.creation?.ensureWanted();
  let instance = record.creation ? yield* joinSingleton(record, true) : record.instance;
  if (instance !== undefined) {
    if (record.exists)
      record.container.logger.debug?.(`Using the cached singleton '${record.name}'`);
    // With arguments Spring does not look in its cache until it has been through `dependsOn`.
    if (request.args && !record.isForeign && planOf(record).definition.dependsOn) {
      yield* createDependsOn(record, planOf(record), request);
    }
  } else {
    const outer = record.creation;
    const plan = planForCreation(record, request.typeCheckOnly);
    if (
      plan.definition.scopedProxy &&
      !plan.isSingleton &&
      !request.unproxied &&
      !request.factory
    ) {
      return scopedProxyFor(record, request.scope, currentCreation()?.plan);
    }
    if (record.extras.activeCreations > 0) refuseCycle(record);
    try {
      if (plan.definition.abstract) throw isAbstract(record, plan);
      if (plan.definition.dependsOn) request = yield* createDependsOn(record, plan, request);
      if (!plan.isSingleton) {
        if (!request.isInjected && !request.holder)
          request = { ...request, holder: { parts: undefined } };
        instance = yield* obtainScoped(record, plan, request);
      } else {
        const cycle = record.container.starting?.cycles.get(record);
        if (cycle) yield* waitForTurn(cycle);
        // It may have been begun, or even finished, as a dependency of what it depends on.
        instance = record.creation ? yield* joinSingleton(record, false) : record.instance;
        if (instance === undefined) instance = yield* produce(claim(record, plan, request));
      }
    } catch (error) {
      if (!record.wasMade) record.wasRequested = false;
      // One that was excluded from the check for cycles gets back the place that this attempt took.
      if (outer?.isRunning) record.creation ??= outer;
      throw error;
    }
  }
  const isFactory = instance === record.instance ? record.isFactory : isFactoryBean(instance);
  if (request.factory && !isFactory && instance !== null) throw notAFactory(record, instance);
  return isFactory && !request.factory && !request.asBuilt
    ? yield* productFor(request, record, instance)
    : instance;
}

/** A prototype `FactoryBean` that was looked up is disposed if it gives no product. */
export function* productFor(request: Request, record: BeanRecord, factory: unknown): Work {
  try {
    return yield* productOf(record, factory);
  } catch (error) {
    if (request.holder) discard(record.container, takeParts(request.holder));
    throw error;
  }
}

/** The singleton that another request is making, or `undefined` if there turns out to be none. */
function* joinSingleton(record: BeanRecord, isFirstLook: boolean): Work {
  for (let creation; (creation = record.creation);) {
    // Spring goes through `dependsOn` again before it reports a cycle, and may report that instead.
    const dependsOn = isFirstLook && creation.plan.definition.dependsOn;
    const isExcluded = record.container.creationExclusions.has(record.name);
    if ((dependsOn || isExcluded) && !creation.canLend && waitsFor(creation, currentCreation()))
      return undefined;
    const instance = yield* join(creation);
    if (creation.isRunning) return instance;
    // It was built only for its type, or has been destroyed since. Look again.
    if (instance === undefined || !Object.is(instance, record.instance)) continue;
    if (!creation.holds && record.creation === creation) record.publish();
    return instance;
  }
  return record.instance;
}

/** Makes this request the one that creates the singleton. */
export function claim(record: BeanRecord, plan: Plan, request: Request): Creation {
  if (record.container.isStopped || record.container.destruction) {
    const reason = `'${record.name}' cannot be created: the singletons are being destroyed.`;
    throw new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason, {
      beanName: record.name,
      fix: 'Inject what a destroy method needs, rather than looking it up.',
    });
  }
  const { starting } = record.container;
  // Those who come for it later in the same start-up share its failure, as those who waited did.
  if (starting?.failed.has(record)) throw starting.failed.get(record);
  const cycle = starting?.cycles.get(record);
  record.creation = new Creation(record, plan, request);
  if (cycle && !cycle.entry?.isRunning) cycle.entry = record.creation;
  return record.creation;
}

/** A bean that is made anew for each request would be made for ever if it needed itself. */
function refuseCycle(record: BeanRecord): void {
  const earlier = enclosingCreationOf(record);
  if (earlier) throw unresolvableCycle(earlier, currentCreation()!);
}

/** The creation of this non-singleton that the caller is working for, if there is one. */
export function enclosingCreationOf(record: BeanRecord): Creation | undefined {
  for (let at = currentCreation(); at?.isRunning; at = at.parent) {
    if (at.record === record && at.isCounted) return at;
  }
  return undefined;
}

export function isAbstract({ name }: BeanRecord, { definition }: Plan): BeanIsAbstractError {
  return new BeanIsAbstractError(
    'ABSTRACT_BEAN',
    `'${name}' is abstract: only a parent for others.`,
    {
      beanName: name,
      source: definition.source,
      fix: 'Ask for a bean that has it as its parent.',
    },
  );
}

import { BeanIsAbstractError } from '../model/errors/errors.js';
import { planForCreation, planOf, type Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient, currentCreation } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { join } from '../runtime/early-references.js';
import { logHit } from '../runtime/observers.js';
import type { RequestOptions } from '../runtime/request.js';
import { unresolvableCycle } from '../runtime/site.js';
import type { Resumable, Work } from '../runtime/task.js';
import { enclosingCreationOf, waitsFor } from '../runtime/wait-graph.js';
import { CreateBean } from './create-bean.js';
import { createDependsOn } from './depends-on.js';
import { delivered } from './products.js';
import { obtainScoped } from './scoped.js';
import { scopedProxyFor } from './values/deferred.js';

/** The work for a bean that only has to be made. It is the usual case of `obtain`, with no generator. */
export function createDirectly(record: BeanRecord, request: RequestOptions): Resumable | undefined {
  const { container, creation, instance, definition, extras } = record;
  if (creation || instance !== undefined || !definition || extras.activeCreations > 0) return;
  if (!container.singletons.canClaimAtOnce) return undefined;
  ambient.task!.creation?.throwIfAbandoned();
  const plan = planForCreation(record, request.typeCheckOnly);
  const { abstract, dependsOn, scopedProxy } = plan.definition;
  if (abstract || dependsOn || scopedProxy) return undefined;
  return plan.isSingleton
    ? new CreateBean(container.singletons.claim(plan, request))
    : obtainScoped(plan, request);
}

/** The bean of a record: the one that exists, or a new one made in its scope. */
export function* obtain(record: BeanRecord, request: RequestOptions): Work {
  ambient.task!.creation?.throwIfAbandoned();
  const instance = record.creation ? yield* joinSingleton(record, true) : record.instance;
  if (instance === undefined) return yield* create(record, request);
  if (record.exists) logHit(record);
  // With arguments Spring does not look in its cache until it has been through `dependsOn`.
  if (request.args && !record.isForeign && planOf(record).definition.dependsOn)
    yield* createDependsOn(planOf(record), request);
  return yield* delivered(record, instance, request);
}

function* create(record: BeanRecord, request: RequestOptions): Work {
  const { container, creation: outer } = record;
  const plan = planForCreation(record, request.typeCheckOnly);
  const { abstract, dependsOn, scopedProxy } = plan.definition;
  if (scopedProxy && !plan.isSingleton && !request.unproxied && !request.factory)
    return scopedProxyFor(record, request.scope, currentCreation()?.plan, ambient.task!.driver!);
  // A bean that is made anew for each request would be made for ever if it needed itself.
  const earlier = record.extras.activeCreations > 0 && enclosingCreationOf(record);
  if (earlier) throw unresolvableCycle(earlier, currentCreation()!);
  try {
    if (abstract) throw isAbstract(record, plan);
    if (dependsOn) request = yield* createDependsOn(plan, request);
    if (!plan.isSingleton) return yield obtainScoped(plan, request);
    yield* container.singletons.waitForTurn(record);
    // It may have been begun, or even finished, as a dependency of what it depends on.
    const instance = record.creation ? yield* joinSingleton(record, false) : record.instance;
    if (instance !== undefined) return yield* delivered(record, instance, request);
    return yield new CreateBean(container.singletons.claim(plan, request));
  } catch (error) {
    record.requestFailed();
    // A creation that was excluded from the check for cycles gets back the place that this attempt took.
    if (outer?.isRunning && !record.creation) record.beginCreation(outer);
    throw error;
  }
}

/** The singleton that another request is making, or `undefined` if there turns out to be none. */
function* joinSingleton(record: BeanRecord, isFirstLook: boolean): Work {
  for (let creation; (creation = record.creation);) {
    // Spring goes through `dependsOn` again before it reports a cycle, and may report that instead.
    const dependsOn = isFirstLook && creation.plan.definition.dependsOn;
    const isExcluded = record.container.singletons.exclusions.has(record.name);
    if ((dependsOn || isExcluded) && !creation.isAvailable && waitsFor(creation, currentCreation()))
      return undefined;
    const instance = yield* join(creation);
    if (creation.isRunning) return instance;
    // It was built only for its type, or has been destroyed since. Look again.
    if (instance === undefined || !Object.is(instance, record.instance)) continue;
    if (!creation.usesEarlyReferences && record.creation === creation) record.publish();
    return instance;
  }
  return record.instance;
}

/** An inner bean has no place to be found in, so each request makes one. */
export function* createInner({ plan }: BeanRecord, request: RequestOptions): Work {
  if (plan!.definition.dependsOn) request = yield* createDependsOn(plan!, request);
  return yield new CreateBean(new Creation(plan!, request));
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

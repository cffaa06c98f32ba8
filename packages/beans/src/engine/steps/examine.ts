import { classOf, isObject, isThenable } from '@vernal/core/internal';
import { PROCESSING } from '../../model/activity.js';
import {
  assignedCallbacks,
  callbacksOf,
  callbacksOfClass,
  ownCallbacks,
  standIns,
} from '../../model/callbacks.js';
import { BeanCreationError } from '../../model/errors/errors.js';
import { planOf, type Plan, type Treatment } from '../../registry/plan.js';
import { callInside } from '../../runtime/call-context.js';
import type { Creation } from '../../runtime/creation.js';
import { exposeEarly } from '../../runtime/early-references.js';
import type { Work } from '../../runtime/task.js';
import { awaitOwn } from '../../runtime/user-code.js';
import { stepOf, type Build, type Step } from '../build.js';
import { initializationSteps, needsInitialization } from './initialize.js';
import { needsPopulation, populationSteps } from './populate.js';

const NO_STEPS: readonly Step[] = [];

/** Works out which callbacks, processors and members concern a new instance, and goes on with their steps. */
export function examine(build: Build, raw: unknown): void {
  const { creation } = build;
  const { plan } = creation;
  creation.built(raw, undefined);
  if (creation.request.bare) return build.continueWith(raw, NO_STEPS);
  creation.running(PROCESSING);
  const treatment = raw === null ? treatmentOfNull(plan) : treatmentFor(creation, raw);
  creation.built(raw, treatment);
  const steps = raw === null ? NO_STEPS : stepsFor(treatment);
  build.continueWith(raw, steps);
  if (!isObject(raw)) refuseProperties(plan, raw);
  if (plan.hasRunDefinitionHooks) return;
  if (raw !== null && treatment.processors.seeingDefinitions.length > 0)
    build.insert(DEFINITION_HOOKS);
  else plan.markDefinitionHooksRun();
}

/** What follows the call that builds an instance. A compiled plan is made from this same list. */
export function stepsFor(treatment: Treatment): readonly Step[] {
  const { plan } = treatment;
  const isLatest = plan.treatment === treatment;
  if (isLatest && plan.steps) return plan.steps;
  if (!needsPopulation(treatment) && !needsInitialization(treatment)) return NO_STEPS;
  // Exposed before population, so that a cycle which comes back to this bean finds it.
  const steps: Step[] = plan.isSingleton ? [EXPOSE_EARLY] : [];
  steps.push(...populationSteps(treatment), ...initializationSteps(treatment));
  return isLatest ? plan.keepSteps(steps) : steps;
}

function treatmentFor({ container, record, plan }: Creation, raw: unknown): Treatment {
  const latest = plan.treatment;
  if (latest && !standIns.has(raw as object) && (latest.fits ??= likenessTest(latest))(raw))
    return plan.treatmentOf(latest.type, latest.callbacks);
  const planned = plan.classOfInstance(raw);
  const type = planned ?? classOf(raw)!;
  const known = planned && record.callbacksOf(planned);
  const callbacks = known === undefined ? callbacksOf(raw) : known | ownCallbacks(raw as object);
  const treatment = plan.treatmentOf(type, callbacks);
  if (plan.noteActualType(type) && !plan.isSingleton && !plan.isInner && type !== record.type)
    container.types.add(record);
  return plan.isSingleton && treatment.processors.proxyCreators.length > 0
    ? withoutIdleProxyCreators(treatment, raw)
    : treatment;
}

/** A test of whether an instance has the class and the callbacks that a treatment was worked out for. */
export function likenessTest({ type, callbacks }: Treatment): (raw: unknown) => boolean {
  const { prototype } = type;
  const inherited = callbacksOfClass(type);
  const scan = inherited === callbacks ? assignedCallbacks : ownCallbacks;
  return (raw) =>
    raw !== null &&
    raw !== undefined &&
    Object.getPrototypeOf(raw) === prototype &&
    (inherited | (isObject(raw) ? scan(raw) : 0)) === callbacks;
}

/** Most singletons have nothing to be done but a look by the proxy creators, which is quick to take now. */
function withoutIdleProxyCreators(treatment: Treatment, raw: unknown): Treatment {
  const { plan, type, processors } = treatment;
  const rest = { ...treatment, processors: processors.withoutProxyCreators() };
  const isFinished =
    rest.processors.seeingDefinitions.length === 0 &&
    !needsPopulation(rest) &&
    !needsInitialization(rest) &&
    processors.proxyCreators.every((creator) =>
      creator.ignoresInstance(raw, type, plan.record.name),
    );
  return isFinished ? rest : treatment;
}

function treatmentOfNull(plan: Plan): Treatment {
  const { processors } = plan.record.container;
  return { plan, type: Object, callbacks: 0, revision: -1, processors, members: undefined };
}

function refuseProperties({ record, definition: { properties = {} } }: Plan, raw: unknown): void {
  if (Object.keys(properties).length === 0) return;
  const reason = `'${record.name}' has properties to set, but is ${raw === null ? raw : `a ${typeof raw}`}.`;
  throw new BeanCreationError('PROPERTY_FAILED', reason);
}

const EXPOSE_EARLY = /* @__PURE__ */ stepOf('instantiate', ({ creation }) => {
  creation.throwIfAbandoned();
  return void exposeEarly(creation);
});

const DEFINITION_HOOKS = /* @__PURE__ */ stepOf('instantiate', runDefinitionHooks);

/** Shows the definition to the processors. If one of them edits it, this instance gets the edit too. */
function* runDefinitionHooks(build: Build): Work<void> {
  const { creation, raw } = build;
  const { record, treatment } = creation;
  const { type, callbacks, processors } = treatment!;
  creation.throwIfAbandoned();
  for (const processor of processors.seeingDefinitions) {
    const { definition } = record;
    const args = [creation.plan.withDefaults(), type, record.name];
    const result = callInside(creation, processor.postProcessMergedBeanDefinition, processor, args);
    if (isThenable(result)) yield* awaitOwn(creation, result);
    const edited = record.definition !== definition && record.definition && planOf(record);
    if (edited && edited.scope === creation.plan.scope) creation.switchPlan(edited);
  }
  const { plan } = creation;
  plan.markDefinitionHooksRun();
  if (plan === treatment!.plan) return;
  creation.built(raw, plan.treatmentOf(type, callbacks));
  build.continueWith(raw, stepsFor(creation.treatment!));
}

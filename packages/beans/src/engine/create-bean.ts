import type { Class } from '@vernal/core';
import { classOf } from '@vernal/core/internal';
import { leaveWithHolder } from '../lifetime/parts.js';
import { registerDisposal } from '../lifetime/registering.js';
import { rollBack } from '../lifetime/rollback.js';
import { callbacksOf, isFactory, isFactoryBean, ownCallbacks } from '../model/callbacks.js';
import { BeanCurrentlyInCreationError, type BeansError } from '../model/errors/errors.js';
import { showNames } from '../model/errors/message.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from '../runtime/creation.js';
import { explain, PROCESSING } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';
import { ensureHeldAreSound, join, passHoldersOn } from '../runtime/wait-graph.js';
import { callHook } from './hooks.js';
import { initializationSteps, needsInitialization, runSteps } from './steps/initialize.js';
import { instantiate, prepare, shortCircuit } from './steps/instantiate.js';
import { needsPopulation, populate } from './steps/populate.js';

/** Runs a creation to its end: a bean in its place, or a fault with nothing left behind. */
export function* produce(creation: Creation, work: Work = createBean(creation)): Work {
  const { container, record, plan } = creation;
  creation.enter();
  creation.count();
  try {
    creation.startTiming();
    container.logger.debug?.(`Creating the ${plan.scope} bean '${record.name}'`);
    store(creation, yield* work);
    container.logger.debug?.(`Finished creating '${record.name}'`);
  } catch (thrown) {
    const error: BeansError = explain(creation, thrown);
    addSuppressed(error, creation.suppressed ?? []);
    if (record.creation === creation && 'cause' in error)
      container.starting?.failed.set(record, error);
    yield* rollBack(creation, error);
    creation.settle('failed', error);
    throw error;
  } finally {
    creation.leave();
  }
  if (!creation.holds) return creation.outcome;
  const bean = yield* join(creation);
  if (!creation.holds && record.creation === creation) record.publish();
  return bean;
}

function* createBean(creation: Creation): Work {
  if (!creation.plan.isPrepared) yield* prepare(creation);
  if (creation.plan.mayShortCircuit) {
    const substitute = yield* shortCircuit(creation);
    if (substitute !== undefined) return substitute;
  }
  const raw = yield* instantiate(creation);
  if (raw === undefined) return creation.record.instance;
  examine(creation, raw);
  return yield* finishLifeCycle(creation);
}

/** Whether an examined instance has nothing to be set and nothing to be called. */
export function isFinishedWhenBuilt(creation: Creation): boolean {
  if (creation.holds || creation.processors.seeingDefinitions.length > 0) return false;
  return !needsPopulation(creation) && !needsInitialization(creation.plan, creation);
}

/** Takes an examined instance through the rest of its life cycle. */
export function* finishLifeCycle(creation: Creation): Work {
  const { raw } = creation;
  creation.ensureWanted();
  if (!creation.plan.isAnnounced) {
    if (raw !== null && creation.processors.seeingDefinitions.length > 0) yield* announce(creation);
    creation.plan.isAnnounced = true;
  }
  // Before population, so that a cycle which comes back to this bean finds it.
  exposeEarly(creation);
  if (needsPopulation(creation)) yield* populate(creation);
  const steps = initializationSteps(creation);
  return conclude(creation, steps.length > 0 ? yield* runSteps(creation, steps, raw) : raw);
}

/** The last steps, once the bean is initialized. */
export function conclude(creation: Creation, initialized: unknown): unknown {
  creation.isOpen = true;
  creation.ensureWanted();
  ensureHeldAreSound(creation);
  const bean = reconcileWithEarlyReference(creation, initialized);
  creation.activity = PROCESSING;
  creation.disposer = registerDisposal(creation, bean);
  leaveWithHolder(creation);
  return bean;
}

/** Works out which callbacks, processors and members concern the instance. */
export function examine(creation: Creation, raw: unknown): void {
  const { container, record, plan } = creation;
  creation.raw = raw;
  if (raw === null) return;
  creation.activity = PROCESSING;
  const planned = plan.classOfInstance(raw);
  const type = (creation.type = planned ?? classOf(raw)!);
  const known = planned && record.callbacksOf(planned);
  creation.callbacks = known === undefined ? callbacksOf(raw) : known | ownCallbacks(raw as object);
  const treatment = plan.treatmentOf(type, creation.callbacks);
  creation.processors = treatment.processors;
  creation.members = treatment.members;

  if (plan.actualType === undefined) {
    plan.actualType = type;
    if (!plan.isSingleton && !plan.isInner && type !== record.type) container.types.add(record);
  }
}

function* announce(creation: Creation): Work<void> {
  const { plan, record, type } = creation;
  for (const processor of creation.processors.seeingDefinitions) {
    const args = [plan.withDefaults(), type, record.name];
    yield* callHook(creation, processor, processor.postProcessMergedBeanDefinition, args);
  }
}

function exposeEarly(creation: Creation): void {
  const { container, record } = creation;
  if (record.creation !== creation || !container.options.allowCircularReferences) return;
  creation.isExposed = true;
  container.logger.debug?.(`Exposing '${record.name}' early, in case of a cycle`);
}

/** Whoever took the early reference must end up with the same object as everybody else. */
function reconcileWithEarlyReference(creation: Creation, initialized: unknown): unknown {
  const { container, record, raw, early } = creation;
  if (early === undefined) return initialized;
  if (Object.is(initialized, raw)) return early;
  if (container.options.allowRawInjectionDespiteWrapping) return initialized;
  const holders: BeanRecord[] = [];
  for (const dependent of record.dependents) {
    if (dependent.wasRequested) holders.push(dependent);
    else dependent.evict();
  }
  if (holders.length === 0) return initialized;
  const names = showNames(holders.map(({ name }) => name));
  const reason = `A post-processor replaced '${record.name}' after a cycle had handed it to ${names}.`;
  throw new BeanCurrentlyInCreationError('RAW_INJECTION', reason, {
    beanName: record.name,
    fix:
      'Have the processor wrap it in getEarlyBeanReference and then leave it alone, break the ' +
      'cycle with lazy(), or set allowRawInjectionDespiteWrapping.',
  });
}

/** Puts a finished bean where later requests look for it. */
export function store(creation: Creation, bean: unknown): void {
  const { container, record, raw, scope } = creation;
  creation.ensureWanted();
  creation.settle('done', bean);
  if (creation.holds || creation.holders) passHoldersOn(creation);
  if (record.creation === creation) {
    const callbacks = bean === raw ? creation.callbacks : callbacksOf(bean);
    record.instance = bean;
    record.callbacks = callbacks;
    record.finishedAs = container.registry.nextPosition();
    container.types.adopt(record, callbacks, undefined, bean === raw ? creation.type : undefined);
    if (!creation.holds) record.publish();
  } else {
    if (!isRegular(bean, raw, creation.type) || isFactory(creation.callbacks))
      creation.plan.markIrregular();
    if (scope?.isMaking(creation) && !creation.holds) scope.beans.set(record, bean);
  }
}

/** Whether a bean can be injected wherever its raw instance could, with no further check. */
export function isRegular(bean: unknown, raw: unknown, type: Class | undefined): boolean {
  if (bean === null || type === undefined) return false;
  return Object.is(bean, raw) || (bean instanceof type && !isFactoryBean(bean));
}

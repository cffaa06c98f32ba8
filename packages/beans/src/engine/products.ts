import type { Key } from '@vernal/core';
import { classOf, isPromise, keyName } from '@vernal/core/internal';
import { claimOn, logFailures, type DisposalFailure } from '../lifetime/disposer.js';
import { disposerOfInstance } from '../lifetime/instances.js';
import { disposeParts } from '../lifetime/parts.js';
import { keep } from '../lifetime/registering.js';
import { isFactoryBean, isShared } from '../model/callbacks.js';
import type { FactoryBean } from '../model/contracts.js';
import {
  BeanCurrentlyInCreationError,
  BeanIsNotAFactoryError,
  BeansError,
  FactoryBeanNotInitializedError,
} from '../model/errors/errors.js';
import { Plan, planForCreation } from '../registry/plan.js';
import type { BeanRecord, FactoryState } from '../registry/record.js';
import { objectTypeOf } from '../registry/search/prediction.js';
import { callInside, currentCreation, suppress } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import { GET_OBJECT } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';
import { join, unresolvableCycle, waitFor, waitsFor } from '../runtime/wait-graph.js';
import { awaitInside, within } from './hooks.js';
import { claim, enclosingCreationOf, obtain, PLAIN } from './obtain.js';
import { processAfterInitialization } from './steps/initialize.js';
import { gaveUndefined, instantiate, prepare, shortCircuit } from './steps/instantiate.js';
import { unsatisfied } from './steps/overloads.js';

export function notAFactory({ name }: BeanRecord, bean: unknown): BeanIsNotAFactoryError {
  const reason = `'&${name}' asks for a FactoryBean, but '${name}' is of type ${keyName(classOf(bean)!)}.`;
  return new BeanIsNotAFactoryError('NOT_A_FACTORY_BEAN', reason, {
    beanName: name,
    fix: "Leave out the '&'. A FactoryBean has both getObject() and getObjectType().",
  });
}

/** The product of a record's `FactoryBean`. Only a finished singleton's shared product is kept. */
export function* productOf(record: BeanRecord, instance: unknown): Work {
  const factory = instance as FactoryBean;
  const state = record.instance === factory ? (record.ownExtras.factoryState ??= {}) : undefined;
  const underWay = state?.productCreation;
  if (underWay && (!underWay.isRunning || !waitsFor(underWay, currentCreation()))) {
    if (underWay.state !== 'failed') return publishProduct(record, underWay, yield* join(underWay));
  }
  if (state?.product !== undefined) return publishProduct(record, undefined, state.product);

  const frame = new Creation(
    record,
    record.plan ?? new Plan(record, record.definition ?? {}),
    PLAIN,
  );
  refuseRecursion(frame);
  const keptIn = state && isShared(factory) ? state : undefined;
  if (keptIn && !underWay?.isRunning) keptIn.productCreation = frame;
  const product = yield* within(frame, makeProduct(frame, factory, keptIn));
  return publishProduct(record, frame, frame.holds ? yield* join(frame) : product);
}

/** `getObject` may come back for its own product once, which is how a factory breaks a cycle. */
function refuseRecursion(frame: Creation): void {
  let earlier: Creation | undefined;
  for (let at = frame.parent; at?.isRunning; at = at.parent) {
    if (at.record !== frame.record || at.activity !== GET_OBJECT) continue;
    if (earlier) throw unresolvableCycle(earlier, earlier.parent!);
    earlier = at;
  }
}

function* makeProduct(
  frame: Creation,
  factory: FactoryBean,
  keptIn: FactoryState | undefined,
): Work {
  const product = yield* getObject(frame, factory);
  frame.container.types.noteProduct(frame.record, factory);
  if (!keptIn) return yield* processAfterInitialization(frame, product);
  if (keptIn.product !== undefined) return keptIn.product;
  if (keptIn.isProcessingProduct) return product;
  keptIn.isProcessingProduct = true;
  try {
    return (keptIn.product = yield* processAfterInitialization(frame, product));
  } finally {
    keptIn.isProcessingProduct = false;
  }
}

function* getObject(frame: Creation, factory: FactoryBean): Work {
  const { record } = frame;
  frame.activity = GET_OBJECT;
  let product: unknown;
  try {
    product = callInside(frame, factory.getObject, factory, []);
    if (isPromise(product)) product = yield* awaitInside(frame, product);
  } catch (error) {
    throw error instanceof FactoryBeanNotInitializedError ? notReady(record, error.message) : error;
  }
  if (product === undefined) throw gaveUndefined(frame);
  const isUnfinished =
    record.creation?.isRunning || record.extras.factoryState?.isProcessingProduct;
  if (product === null && isUnfinished) throw notReady(record, 'It gave null.');
  return product;
}

function notReady({ name }: BeanRecord, why: string): BeanCurrentlyInCreationError {
  const reason = `The product of '${name}' is needed, in a cycle, before that factory is ready. ${why}`;
  return new BeanCurrentlyInCreationError('CIRCULAR_DEPENDENCY', reason, {
    beanName: name,
    fix: 'Inject the product through lazy() or provider().',
  });
}

/** Opens the fast path to a kept product, once neither it nor its factory holds anything unfinished. */
function publishProduct(record: BeanRecord, made: Creation | undefined, product: unknown): unknown {
  const state = record.extras.factoryState;
  if (state?.productCreation === made && state && !made?.holds) state.productCreation = undefined;
  if (state?.product !== undefined && !state.productCreation && !record.creation)
    record.ready = state.product;
  return product;
}

/**
 * Learns the type of a product from its factory, making as little as it takes: first the bare
 * instance, which a singleton's real creation then takes over, and only then the whole bean.
 * A failure means "unknown", and shows again if the bean is ever asked for.
 */
export function* probeFactory(record: BeanRecord): Work<Key | undefined> {
  const requester = currentCreation();
  while (record.creation?.isRunning && !waitsFor(record.creation, requester))
    yield* waitFor(record.creation);
  const plan = planForCreation(record, true);
  const maker = record.container.registry.get(plan.factoryBeanName() ?? '');
  if (
    plan.definition.factoryBean !== undefined &&
    (!maker?.wasRequested || maker.creation?.isRunning)
  )
    return;
  // Factories that inject by type probe each other, in every possible order if nothing is remembered.
  const { registry } = record.container;
  const isNested = requester?.request.bare === true;
  if (isNested && record.extras.factoryState?.probeFailedAt === registry.progress) return undefined;
  let isBare = true;
  try {
    let factory = record.visibleInstance ?? record.extras.factoryState?.unfinished;
    if (factory === undefined) {
      if (plan.isSingleton ? record.creation : enclosingCreationOf(record)) return undefined;
      factory = yield* buildBare(record, plan);
    }
    if (!isFactoryBean(factory)) return undefined;
    const type = objectTypeOf(record, factory);
    if (type || !plan.isSingleton) return type;
    isBare = false;
    return objectTypeOf(
      record,
      (yield obtain(record, { factory: true, typeCheckOnly: true })) as FactoryBean,
    );
  } catch (error) {
    if (!(error instanceof BeansError) || (isBare && unsatisfied.get(error) === record))
      throw error;
    record.container.logger.debug?.(
      `The product type of '${record.name}' is unknown: ${error.message}`,
    );
    if (isNested) (record.ownExtras.factoryState ??= {}).probeFailedAt = registry.progress;
    suppress(requester, error);
    return undefined;
  }
}

const BARE = { bare: true };

/** If it is never finished, what its factory has opened must still be closed. */
function keepUnfinished(probe: Creation, factory: unknown): void {
  const { record, plan } = probe;
  record.ownExtras.factoryState = { unfinished: factory, probe };
  // It counts as progress: what failed for want of this product's type may now succeed.
  record.container.registry.nextPosition();
  const isOpen = probe.isOpen && plan.definition.disposeOnFailure !== false;
  const disposer =
    isOpen && claimOn(record.container, factory) === undefined && disposerOfInstance(plan, factory);
  if (disposer) keep(record, disposer);
}

function* buildBare(record: BeanRecord, plan: Plan): Work {
  const creation = plan.isSingleton ? claim(record, plan, BARE) : new Creation(record, plan, BARE);
  let factory: unknown;
  function* build(): Work<void> {
    try {
      yield* prepare(creation);
      if (plan.mayShortCircuit && (factory = yield* shortCircuit(creation)) !== undefined) return;
      factory = yield* instantiate(creation);
      if (plan.isSingleton) keepUnfinished(creation, factory);
    } catch (error) {
      const failures: DisposalFailure[] = [];
      yield* disposeParts(creation, plan.definition.disposeOnFailure === false, failures);
      logFailures(record.container, failures);
      throw error;
    } finally {
      if (record.creation === creation) record.creation = undefined;
    }
  }
  creation.count();
  yield* within(creation, build());
  return factory;
}

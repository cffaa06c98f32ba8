import { classOf, isPromise, keyName } from '@vernal/core/internal';
import { discard } from '../lifetime/parts.js';
import { GET_OBJECT } from '../model/activity.js';
import { callbacksOf, isFactory, isShared, type Callbacks } from '../model/callbacks.js';
import type { FactoryBean } from '../model/contracts.js';
import {
  BeanCurrentlyInCreationError,
  BeanIsNotAFactoryError,
  FactoryBeanNotInitializedError,
} from '../model/errors/errors.js';
import { Plan } from '../registry/plan.js';
import type { BeanRecord, FactoryState } from '../registry/record.js';
import { callInside, currentCreation } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { join } from '../runtime/early-references.js';
import { PLAIN, type RequestOptions } from '../runtime/request.js';
import { unresolvableCycle } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';
import { awaitInside, within } from '../runtime/user-code.js';
import { waitsFor } from '../runtime/wait-graph.js';
import { gaveUndefined } from './steps/call.js';
import { processChain } from './steps/initialize.js';

export function notAFactoryBean({ name }: BeanRecord, bean: unknown): BeanIsNotAFactoryError {
  const reason = `'&${name}' asks for a FactoryBean, but '${name}' is of type ${keyName(classOf(bean)!)}.`;
  return new BeanIsNotAFactoryError('NOT_A_FACTORY_BEAN', reason, {
    beanName: name,
    fix: "Leave out the '&'. A FactoryBean has both getObject() and getObjectType().",
  });
}

/**
 * The work that turns an instance into what the request asked for, unless it is that already.
 * `callbacks` are the instance's, if they are known.
 */
export function deliver(
  record: BeanRecord,
  instance: unknown,
  request: RequestOptions,
  callbacks?: Callbacks,
): Work | undefined {
  if (request.asBuilt) return undefined;
  const isOwn = instance === record.instance;
  const hasProduct = isOwn ? record.isFactory : isFactory(callbacks ?? callbacksOf(instance));
  if (request.factory && !hasProduct && instance !== null) throw notAFactoryBean(record, instance);
  return hasProduct && !request.factory ? productFor(record, instance, request) : undefined;
}

export function* delivered(record: BeanRecord, instance: unknown, request: RequestOptions): Work {
  const product = deliver(record, instance, request);
  return product ? yield* product : instance;
}

/** A prototype `FactoryBean` that was looked up is disposed if it gives no product. */
function* productFor(record: BeanRecord, factory: unknown, { owner }: RequestOptions): Work {
  try {
    return yield* productOf(record, factory);
  } catch (error) {
    discard(record.container, owner?.takeParts());
    throw error;
  }
}

/** The product of a record's `FactoryBean`. Only a finished singleton's shared product is kept. */
function* productOf(record: BeanRecord, instance: unknown): Work {
  const factory = instance as FactoryBean;
  const state = record.instance === factory ? (record.ownExtras.factoryState ??= {}) : undefined;
  const underWay = state?.productCreation;
  if (underWay && (!underWay.isRunning || !waitsFor(underWay, currentCreation()))) {
    if (underWay.state !== 'failed') return publishProduct(record, underWay, yield* join(underWay));
  }
  if (state?.product !== undefined) return publishProduct(record, undefined, state.product);

  const creation = new Creation(record.plan ?? new Plan(record, record.definition ?? {}), PLAIN);
  refuseRecursion(creation);
  const keptIn = state && isShared(factory) ? state : undefined;
  if (keptIn && !underWay?.isRunning) keptIn.productCreation = creation;
  const product = yield* within(creation, makeProduct(creation, factory, keptIn));
  return publishProduct(
    record,
    creation,
    creation.usesEarlyReferences ? yield* join(creation) : product,
  );
}

/** `getObject` may come back for its own product once, which is how a factory breaks a cycle. */
function refuseRecursion(creation: Creation): void {
  let earlier: Creation | undefined;
  for (let at = creation.parent; at?.isRunning; at = at.parent) {
    if (at.record !== creation.record || at.activity !== GET_OBJECT) continue;
    if (earlier) throw unresolvableCycle(earlier, earlier.parent!);
    earlier = at;
  }
}

function* makeProduct(
  creation: Creation,
  factory: FactoryBean,
  keptIn: FactoryState | undefined,
): Work {
  const product = yield* getObject(creation, factory);
  creation.container.types.noteProduct(creation.record, factory);
  if (!keptIn) return yield* processChain(creation, 'after', product);
  if (keptIn.product !== undefined) return keptIn.product;
  if (keptIn.isProcessingProduct) return product;
  keptIn.isProcessingProduct = true;
  try {
    return (keptIn.product = yield* processChain(creation, 'after', product));
  } finally {
    keptIn.isProcessingProduct = false;
  }
}

function* getObject(creation: Creation, factory: FactoryBean): Work {
  const { record } = creation;
  creation.running(GET_OBJECT);
  let product: unknown;
  try {
    product = callInside(creation, factory.getObject, factory, []);
    if (isPromise(product)) product = yield* awaitInside(creation, product);
  } catch (error) {
    throw error instanceof FactoryBeanNotInitializedError ? notReady(record, error.message) : error;
  }
  if (product === undefined) throw gaveUndefined(creation);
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

/** Opens the fast path to a kept product, once neither it nor its factory uses an early reference. */
function publishProduct(record: BeanRecord, made: Creation | undefined, product: unknown): unknown {
  const state = record.extras.factoryState;
  if (state?.productCreation === made && state && !made?.usesEarlyReferences)
    state.productCreation = undefined;
  if (state?.product !== undefined && !state.productCreation && !record.creation)
    record.ready = state.product;
  return product;
}

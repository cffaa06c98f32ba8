import type { Key } from '@vernal/core';
import type { DisposalFailure } from '../lifetime/disposer.js';
import { disposerOfInstance } from '../lifetime/instances.js';
import { disposeParts } from '../lifetime/parts.js';
import { isFactoryBean } from '../model/callbacks.js';
import type { FactoryBean } from '../model/contracts.js';
import { BeansError } from '../model/errors/errors.js';
import { planForCreation, type Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { objectTypeOf } from '../registry/search/prediction.js';
import { currentCreation } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { BeanRequest, type RequestOptions } from '../runtime/request.js';
import type { Work } from '../runtime/task.js';
import { suppress, within } from '../runtime/user-code.js';
import { enclosingCreationOf, waitFor, waitsFor } from '../runtime/wait-graph.js';
import { Build } from './build.js';
import { INSTANTIATION } from './steps/instantiate.js';
import { unsatisfied } from './steps/overloads.js';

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
      factory = yield* buildBare(plan);
    }
    if (!isFactoryBean(factory)) return undefined;
    const type = objectTypeOf(record, factory);
    if (type || !plan.isSingleton) return type;
    isBare = false;
    return objectTypeOf(
      record,
      (yield new BeanRequest(record, { factory: true, typeCheckOnly: true })) as FactoryBean,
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

const BARE: RequestOptions = { bare: true };

function* buildBare(plan: Plan): Work {
  const { singletons } = plan.record.container;
  const creation = plan.isSingleton ? singletons.claim(plan, BARE) : new Creation(plan, BARE);
  const build = new Build(creation, INSTANTIATION);
  creation.count();
  // The factory is not the outcome, or whoever has joined this creation would be given it.
  yield* within(creation, instantiateOnly(build));
  return build.bean;
}

function* instantiateOnly(build: Build): Work<void> {
  const { creation } = build;
  const { container, record, plan } = creation;
  try {
    yield build;
    if (plan.isSingleton && creation.raw !== undefined) keepUnfinished(creation, creation.raw);
  } catch (error) {
    const failures: DisposalFailure[] = [];
    const remains = { raw: undefined, parts: creation.leftovers?.takeParts() };
    yield* disposeParts(remains, plan.definition.disposeOnFailure === false, failures);
    container.disposals.log(failures);
    throw error;
  } finally {
    record.endCreation(creation);
  }
}

/** If the factory is never finished, what it has opened must still be closed. */
function keepUnfinished(probe: Creation, factory: unknown): void {
  const { container, record, plan } = probe;
  record.ownExtras.factoryState = { unfinished: factory, probe };
  // It counts as progress: what failed for want of this product's type may now succeed.
  container.registry.nextPosition();
  const isOpen = probe.isOpen && plan.definition.disposeOnFailure !== false;
  const isUnclaimed = container.disposals.claimOn(factory) === undefined;
  const disposer = isOpen && isUnclaimed && disposerOfInstance(plan, factory);
  if (disposer) container.disposals.keep(record, disposer);
}

import type { Class } from '@vernal/core';
import { leaveWithOwner } from '../lifetime/parts.js';
import { registerDisposal } from '../lifetime/registering.js';
import { rollBack } from '../lifetime/rollback.js';
import { PROCESSING } from '../model/activity.js';
import { isFactory, isFactoryBean } from '../model/callbacks.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import { dropPlanIfDispensable } from '../registry/plan.js';
import type { Creation } from '../runtime/creation.js';
import {
  ensureEarlyReferencesHold,
  join,
  passUsersOn,
  reconcileWithEarlyReference,
} from '../runtime/early-references.js';
import type { Work, Yielded } from '../runtime/task.js';
import { suppressedIn } from '../runtime/user-code.js';
import { Build, type Step } from './build.js';
import { deliver, delivered } from './products.js';
import { INSTANTIATION } from './steps/instantiate.js';

/** Takes a creation to its end: a bean in its place, or an error with nothing left behind. */
export class CreateBean extends Build {
  #stage: 'new' | 'building' | 'ending' = 'new';
  #outer: Creation | undefined = undefined;

  /** The first step picks the call that builds the instance, and the instance decides on the rest. */
  constructor(creation: Creation, steps: readonly Step[] = INSTANTIATION) {
    super(creation, steps);
  }

  override next(result: unknown): IteratorResult<Yielded> {
    if (this.#stage === 'ending') return { done: true, value: result };
    const { creation } = this;
    let bean: unknown;
    try {
      if (this.#stage === 'new') this.#begin();
      const needed = this.advance(result);
      if (needed) return { done: false, value: needed };
      // A processor's substitute was not built here, and is not disposed from here.
      bean = creation.treatment ? conclude(creation, this.bean) : this.bean;
      store(creation, bean);
    } catch (thrown) {
      return this.throw(thrown);
    }
    const callbacks = bean === creation.raw ? creation.treatment?.callbacks : undefined;
    creation.leave(this.#outer);
    this.#stage = 'ending';
    const { record, request } = creation;
    const rest = creation.usesEarlyReferences
      ? deliverAfterCycle(creation)
      : deliver(record, bean, request, callbacks);
    return rest ? { done: false, value: rest } : { done: true, value: bean };
  }

  override throw(thrown: unknown): IteratorResult<Yielded> {
    if (this.#stage === 'ending') throw thrown;
    this.#stage = 'ending';
    return { done: false, value: fail(this.creation, thrown, this.#outer) };
  }

  #begin(): void {
    const { creation } = this;
    const isTakenOver = creation.state !== 'new';
    this.#stage = 'building';

    this.#outer = creation.enter();
    creation.count();
    if (!isTakenOver) creation.observe();
  }
}

/** Settles which object is the bean, and who disposes it. */
function conclude(creation: Creation, initialized: unknown): unknown {
  creation.setOpen(true);
  creation.throwIfAbandoned();
  let bean = initialized;
  if (creation.early) {
    ensureEarlyReferencesHold(creation);
    bean = reconcileWithEarlyReference(creation, initialized);
  }
  creation.running(PROCESSING);
  const disposer = registerDisposal(creation.treatment!, creation.raw, bean, creation);
  if (disposer) creation.ownLeftovers().registered(disposer);
  leaveWithOwner(creation);
  return bean;
}

/** Puts a finished bean where later requests look for it. */
function store(creation: Creation, bean: unknown): void {
  const { container, record, plan, raw, treatment, scope } = creation;
  creation.throwIfAbandoned();
  creation.settle('done', bean);
  if (creation.early) passUsersOn(creation);
  if (record.creation === creation) {
    container.singletons.store(creation, bean);
    if (treatment?.processors.seeingDefinitions.length === 0) dropPlanIfDispensable(plan);
    return;
  }
  if (!treatment || !isRegular(bean, raw, treatment.type) || isFactory(treatment.callbacks))
    plan.stopCompiling();
  if (scope?.isMaking(creation) && !creation.usesEarlyReferences) scope.beans.set(record, bean);
}

/** Whether a bean can be injected wherever its raw instance could, with no further check. */
export function isRegular(bean: unknown, raw: unknown, type: Class): boolean {
  return bean !== null && (Object.is(bean, raw) || (bean instanceof type && !isFactoryBean(bean)));
}

/** A caller outside the cycle gets the bean only once the whole cycle is finished. */
function* deliverAfterCycle(creation: Creation): Work {
  const { record, request } = creation;
  const bean = yield* join(creation);
  if (!creation.usesEarlyReferences && record.creation === creation) record.publish();
  return yield* delivered(record, bean, request);
}

function* fail(creation: Creation, thrown: unknown, outer: Creation | undefined): Work<never> {
  const { container, record } = creation;
  try {
    const error = creation.explain(thrown);
    addSuppressed(error, suppressedIn(creation));
    if (record.creation === creation && 'cause' in error)
      container.singletons.concurrentStart?.failed.set(record, error);
    yield* rollBack(creation, error);
    creation.settle('failed', error);
    record.requestFailed();
    throw error;
  } finally {
    creation.leave(outer);
  }
}

// Who may have an unfinished bean, and who must wait for it.
//
// A request that would close a circle in the wait graph comes from inside a cycle, and gets an early
// reference. Every other request waits. So no caller hangs, and no caller outside a cycle sees a bean
// that is unfinished, or that uses an unfinished one.

import { showNames } from '@vernal/core/internal';
import { PROCESSING } from '../model/activity.js';
import { BeanCurrentlyInCreationError, refusePromise } from '../model/errors/errors.js';
import type { BeanRecord } from '../registry/record.js';
import { currentCreation } from './call-context.js';
import type { Creation } from './creation.js';
import type { Work } from './task.js';
import { breakCycleElsewhere, waitFor, waitsFor } from './wait-graph.js';

/** One creation's part in a cycle. */
export class EarlyReferences {
  /** Whether a cycle may ask for the early reference: Spring's third cache. */
  isExposed = false;
  /** The early reference, once a cycle has asked for it: Spring's second cache. */
  reference: unknown = undefined;
  /** The beans of scopes that use this early reference. No record's edge leads to those instances. */
  users: Set<Creation> | undefined = undefined;

  /** `used` lists the unfinished creations whose early references this bean has, directly or not. */
  constructor(public used?: Creation[]) {}

  withdraw(): void {
    this.isExposed = false;
  }

  ended({ state, outcome }: Creation): void {
    this.isExposed = false;
    this.reference = undefined;
    if (state === 'failed') for (const user of this.users ?? []) user.failAfterwards(outcome);
  }
}

/** Lets a cycle that comes back to a singleton have its early reference. */
export function exposeEarly(creation: Creation): void {
  const { container, record } = creation;
  if (record.creation !== creation || !container.options.allowCircularReferences) return;
  creation.ownEarly().isExposed = true;
  container.logger.debug?.(`Exposing '${record.name}' early, in case of a cycle`);
}

/** The outcome of a creation that another request began, or whose bean uses an unfinished one. */
export function* join(target: Creation): Work {
  const requester = currentCreation();
  for (;;) {
    if (target.state === 'failed') throw target.outcome;
    const unfinished = target.isRunning ? [target] : unfinishedUsedBy(target);
    const abandoned = unfinished.find(({ state }) => state === 'failed');
    if (abandoned) throw abandoned.outcome;
    const outside = unfinished.find((creation) => !waitsFor(creation, requester));
    if (!outside && target.isAvailable) {
      for (const creation of unfinished) noteEarlyUse(requester!, creation);
      return target.isRunning ? earlyReference(target) : target.outcome;
    }
    if (!outside) breakCycleElsewhere(target, requester!);
    const awaited = outside ?? target;
    yield* waitFor(awaited, target);
    if (awaited.state === 'failed') throw awaited.outcome;
  }
}

/** The processors see the bean once, when a cycle first asks for it. That is where a proxy is made. */
function earlyReference(creation: Creation): unknown {
  const { container, record, raw, plan, activity, point } = creation;
  const early = creation.early!;
  container.logger.debug?.(`Handing out an early reference to '${record.name}'`);
  if (early.reference !== undefined) return early.reference;
  let reference = raw;
  creation.running(PROCESSING);
  try {
    for (const processor of plan.definition.synthetic ? [] : container.processors.earlyReference) {
      const result = processor.getEarlyBeanReference(reference, record.name);
      if (result !== reference) refusePromise(result, 'getEarlyBeanReference');
      reference = result ?? reference;
    }
  } catch (thrown) {
    throw creation.explain(thrown);
  } finally {
    creation.running(activity);
    creation.resolving(point);
  }
  if (reference !== raw)
    container.logger.debug?.(
      `A post-processor made a proxy as the early reference to '${record.name}'`,
    );
  return (early.reference = reference);
}

/** Notes that `user` has the early reference of `used`, or has a bean that does. */
function noteEarlyUse(user: Creation, used: Creation): void {
  if (used === user) return;
  if (user.plan.failsWithCycle) (used.ownEarly().users ??= new Set()).add(user);
  const list = (user.ownEarly().used ??= []);
  // Within one task the outer creation ends last, so it can stand for the inner ones.
  const at = list.findIndex((other) => other === used || (other.task && other.task === used.task));
  if (at < 0) list.push(used);
  else if (used.depth < list[at]!.depth) list[at] = used;
}

/** The users of a finished bean's early reference now depend on the early references that it uses. */
export function passUsersOn(creation: Creation): void {
  const early = creation.early!;
  const { users = [] } = early;
  early.users = undefined;
  for (const used of unfinishedUsedBy(creation)) {
    for (const user of users) (used.ownEarly().users ??= new Set()).add(user);
  }
}

/** The creations that must end before a finished creation's bean can be shown to everybody. */
function unfinishedUsedBy(creation: Creation): Creation[] {
  if (!creation.usesEarlyReferences) return [];
  const visited = new Set([creation]);
  const unfinished = new Set<Creation>();
  for (const finished of visited) {
    for (const used of finished.early?.used ?? []) {
      if (used.state === 'done') visited.add(used);
      else if (used !== creation && isUnfinished(used)) unfinished.add(used);
    }
  }
  if (unfinished.size > 0) return (creation.early!.used = [...unfinished]);
  // The same is true of all on the way, and none of them need search again.
  for (const { early } of visited) if (early) early.used = undefined;
  return [];
}

/** A failure destroys the dependents before callers hear of it. After an abort they are still there. */
function isUnfinished({ isRunning, container }: Creation): boolean {
  return isRunning || container.singletons.isStopped;
}

/** Fails a creation that uses the early reference of a bean which has failed meanwhile. */
export function ensureEarlyReferencesHold({ early }: Creation): void {
  for (const { state, outcome, rollbackError } of early?.used ?? []) {
    if (state === 'failed') throw outcome;
    if (rollbackError) throw rollbackError;
  }
}

/** Whoever took the early reference must end up with the same object as everybody else. */
export function reconcileWithEarlyReference(creation: Creation, initialized: unknown): unknown {
  const { container, record, raw } = creation;
  const early = creation.early!.reference;
  if (early === undefined) return initialized;
  if (Object.is(initialized, raw)) return early;
  if (container.options.allowRawInjectionDespiteWrapping) return initialized;
  const users: BeanRecord[] = [];
  for (const dependent of record.dependents) {
    if (dependent.wasRequested) users.push(dependent);
    else dependent.evict();
  }
  if (users.length === 0) return initialized;
  const names = showNames(users.map(({ name }) => name));
  const reason = `A post-processor replaced '${record.name}' after a cycle had handed it to ${names}.`;
  throw new BeanCurrentlyInCreationError('RAW_INJECTION', reason, {
    beanName: record.name,
    fix:
      'Have the processor wrap it in getEarlyBeanReference and then leave it alone, break the ' +
      'cycle with lazy(), or set allowRawInjectionDespiteWrapping.',
  });
}

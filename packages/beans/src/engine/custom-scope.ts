import { isObject } from '@vernal/core/internal';
import { disposeAndLog, type DisposalFailure, type Disposer } from '../lifetime/disposer.js';
import type { Scope } from '../model/contracts.js';
import { BeanCreationError, BeansError, ScopeNotActiveError } from '../model/errors/errors.js';
import { isPlaced, showThrown } from '../model/errors/message.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { currentCreation } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import { Task, type Work } from '../runtime/task.js';
import { join } from '../runtime/wait-graph.js';
import { produce } from './create-bean.js';
import type { Request } from './obtain.js';

/** The creations of stored beans that were finished while they held an early reference. */
const inCycles = /* @__PURE__ */ new WeakMap<object, Creation>();

/** A scope's `get` is synchronous, so an async bean's creation is stored in the bean's place. */
export function* inCustomScope(
  scope: Scope,
  record: BeanRecord,
  plan: Plan,
  request: Request,
): Work {
  const create = (): unknown => {
    const creation = new Creation(record, plan, request);
    const task = new Task(produce(creation));
    if (task.state !== 'running') {
      const bean = task.take();
      if (creation.holds && isObject(bean)) inCycles.set(bean, creation);
      return bean;
    }
    // Now, since by the time that the bean is finished another scope may be the current one.
    creation.disposers = [];
    registerCallback(scope, creation);
    return creation;
  };
  let stored: unknown;
  try {
    stored = standingFor(scope.get(record.name, create));
    if (stored instanceof Creation && stored.state === 'failed') {
      scope.remove(record.name);
      stored = standingFor(scope.get(record.name, create));
    }
  } catch (cause) {
    if (cause instanceof BeansError && (isPlaced(cause) || !(cause instanceof ScopeNotActiveError)))
      throw cause;
    const reason = `The scope '${plan.scope}' is not active for '${record.name}': ${showThrown(cause)}`;
    throw new ScopeNotActiveError('SCOPE_NOT_ACTIVE', reason, {
      beanName: record.name,
      cause,
      fix: 'To reach it from a singleton, give it scopedProxy: true, or inject provider(key).',
    });
  }
  if (stored === undefined) {
    const reason = `The get() of the scope '${plan.scope}' gave undefined for '${record.name}'.`;
    throw new BeanCreationError('UNDEFINED_BEAN', reason, { beanName: record.name });
  }
  requeueHolders(scope, plan);
  if (!(stored instanceof Creation)) return stored;
  const bean = yield* join(stored);
  requeueHolders(scope, plan);
  return bean;
}

/** What a scope has stored, or the creation that says whether a caller may have that. */
function standingFor(stored: unknown): unknown {
  const creation = inCycles.get(stored as object);
  if (creation && (!creation.holds || creation.state === 'failed'))
    inCycles.delete(stored as object);
  return creation ?? stored;
}

/**
 * A scope disposes in reverse order. So the unfinished beans that have just been given one of its
 * beans, and whose callbacks it has already, are taken out and added again.
 */
function requeueHolders(scope: Scope, { scope: name }: Plan): void {
  for (let at = currentCreation(); at?.isRunning && !at.plan.isSingleton; at = at.parent) {
    const holder = at;
    const { disposers, record, plan } = holder;
    if (!disposers || plan.scope !== name || !isStoredIn(scope, holder)) continue;
    // Out of reach meanwhile, in case the scope takes a removal for the end of the bean.
    holder.disposers = undefined;
    scope.remove(record.name);
    holder.disposers = disposers;
    scope.get(record.name, () => holder);
    registerCallback(scope, holder);
  }
}

/** Whether the scope that is current now is the one that the creation began in. */
function isStoredIn(scope: Scope, creation: Creation): boolean {
  const refuse = (): never => {
    throw new Error('Only looking.');
  };
  try {
    return scope.get(creation.record.name, refuse) === creation;
  } catch {
    return false;
  }
}

function registerCallback(scope: Scope, creation: Creation): void {
  const task = creation.task!;
  scope.registerDestructionCallback(creation.record.name, () => {
    const { container, disposers } = creation;
    return (
      disposers &&
      disposeAndLog(container, (failures) => disposeWhenMade(task, disposers, failures))
    );
  });
}

function* disposeWhenMade(
  task: Task,
  disposers: Disposer[],
  failures: DisposalFailure[],
): Work<void> {
  if (task.state === 'running') yield task.settled;
  for (let disposer; (disposer = disposers.pop());) yield* disposer.dispose(failures);
}

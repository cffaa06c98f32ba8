import { isObject, showThrown } from '@vernal/core/internal';
import type { DisposalFailure, Disposer } from '../lifetime/disposer.js';
import type { Scope } from '../model/contracts.js';
import { BeanCreationError, BeansError, ScopeNotActiveError } from '../model/errors/errors.js';
import { isPlaced } from '../model/errors/message.js';
import type { Plan } from '../registry/plan.js';
import { ambient, currentCreation } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { join } from '../runtime/early-references.js';
import type { RequestOptions } from '../runtime/request.js';
import { Task, type Driver, type Work } from '../runtime/task.js';
import { CreateBean } from './create-bean.js';
import { delivered } from './products.js';

/** The creations of stored beans that were finished while they used an early reference. */
const inCycles = /* @__PURE__ */ new WeakMap<object, Creation>();

export function* inCustomScope(scope: Scope, plan: Plan, request: RequestOptions): Work {
  const driver = ambient.task!.driver!;
  const create = (): unknown =>
    createForScope(
      scope,
      new CreateBean(new Creation(plan, { ...request, asBuilt: true })),
      driver,
    );
  return yield* deliverStored(scope, plan, getFromScope(scope, plan, create), request);
}

/** A scope's `get` is synchronous, so an async bean's creation is stored in the bean's place. */
export function createForScope(scope: Scope, work: CreateBean, driver: Driver): unknown {
  const { creation } = work;
  const task = new Task(creation.container, work, driver);
  if (task.state !== 'running') {
    const bean = task.take();
    if (creation.usesEarlyReferences && isObject(bean)) inCycles.set(bean, creation);
    return bean;
  }
  // Now, since by the time that the bean is finished another scope may be the current one.
  creation.ownLeftovers().collectIn([]);
  registerCallback(scope, creation);
  return creation;
}

/** The scope's bean, or the creation that stands for it. */
export function getFromScope(scope: Scope, plan: Plan, create: () => unknown): unknown {
  const { name } = plan.record;
  let stored: unknown;
  try {
    stored = standingFor(scope.get(name, create));
    if (stored instanceof Creation && stored.state === 'failed') {
      scope.remove(name);
      stored = standingFor(scope.get(name, create));
    }
  } catch (cause) {
    if (cause instanceof BeansError && (isPlaced(cause) || !(cause instanceof ScopeNotActiveError)))
      throw cause;
    const reason = `The scope '${plan.scope}' is not active for '${name}': ${showThrown(cause)}`;
    throw new ScopeNotActiveError('SCOPE_NOT_ACTIVE', reason, {
      beanName: name,
      cause,
      fix: 'To reach it from a singleton, give it scopedProxy: true, or inject provider(key).',
    });
  }
  if (stored !== undefined) return stored;
  const reason = `The get() of the scope '${plan.scope}' gave undefined for '${name}'.`;
  throw new BeanCreationError('UNDEFINED_BEAN', reason, { beanName: name });
}

export function* deliverStored(
  scope: Scope,
  plan: Plan,
  stored: unknown,
  request: RequestOptions,
): Work {
  requeueDependents(scope, plan);
  if (stored instanceof Creation) {
    stored = yield* join(stored);
    requeueDependents(scope, plan);
  }
  return yield* delivered(plan.record, stored, request);
}

/** What a scope has stored, or the creation that says whether a caller may have that. */
function standingFor(stored: unknown): unknown {
  const creation = inCycles.get(stored as object);
  if (creation && (!creation.usesEarlyReferences || creation.state === 'failed'))
    inCycles.delete(stored as object);
  return creation ?? stored;
}

/**
 * A scope disposes in reverse order. So the unfinished beans that have just been given one of its
 * beans, and whose callbacks it has already, are taken out and added again.
 */
function requeueDependents(scope: Scope, { scope: name }: Plan): void {
  for (let at = currentCreation(); at?.isRunning && !at.plan.isSingleton; at = at.parent) {
    const dependent = at;
    const { leftovers, record, plan } = dependent;
    const disposers = leftovers?.collected;
    if (!disposers || plan.scope !== name || !isStoredIn(scope, dependent)) continue;
    // Out of reach meanwhile, in case the scope takes a removal for the end of the bean.
    leftovers.collectIn(undefined);
    scope.remove(record.name);
    leftovers.collectIn(disposers);
    scope.get(record.name, () => dependent);
    registerCallback(scope, dependent);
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
    const { container, leftovers } = creation;
    const disposers = leftovers!.collected;
    return (
      disposers &&
      container.disposals.runAndLog((failures) => disposeWhenMade(task, disposers, failures))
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

import { classOf } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import {
  BeanCreationNotAllowedError,
  invalidArgument,
  type BeansError,
} from '../../errors/errors.js';
import { requireDefined } from '../../errors/missing.js';
import { addSuppressed } from '../../errors/suppressed.js';
import { callbacksOf } from '../../lifecycle/callbacks.js';
import {
  claimOn,
  disposeAndLog,
  Disposer,
  disposerFor,
  listWhileRunning,
  logFailures,
  runDisposal,
  settleDisposals,
  type DisposalFailure,
} from '../../lifecycle/disposer.js';
import type { BeanRecord } from '../../registry/record.js';
import { planOf, type Plan } from '../../resolution/plan.js';
import { currentCreation, isInsideDestruction } from '../../work/ambient.js';
import { runSync, type Work } from '../../work/task.js';
import { Creation } from '../creation.js';
import { isManaged } from '../scopes/request-scope.js';
import { scopeOf } from '../scopes/scoped.js';
import { waitFor, waitsFor } from '../waiting.js';
import { keep } from './registering.js';

/** Undoes a failed creation: the beans that hold its early reference, itself, then its inner beans. */
export function* rollBack(creation: Creation, error: BeansError): Work<void> {
  const { record, plan, raw, task } = creation;
  const isAbandoned = !creation.isRunning;
  const isWanted =
    creation.isOpen &&
    creation.type &&
    raw !== undefined &&
    (plan.definition.disposeOnFailure !== false || isAbandoned);
  const isKept = record.creation === creation && record.extras.disposer;
  const disposer =
    isWanted && !isKept && claimOn(record.container, raw) === undefined
      ? disposerFor(creation, raw, true)
      : undefined;
  const failures: DisposalFailure[] = [];
  creation.isExposed = false;
  task!.unwinding = error;
  if (record.creation === creation) {
    if (disposer) keep(record, disposer);
    yield destroy(record, failures);
  } else if (disposer) {
    yield* disposer.dispose(failures);
  }
  yield* disposeInnerBeans(creation, failures);
  task!.unwinding = undefined;
  if (isAbandoned) logFailures(record.container, failures);
  else
    addSuppressed(
      error,
      failures.map((failure) => failure.error),
    );
}

function* disposeInnerBeans({ innerDisposers }: Creation, failures: DisposalFailure[]): Work<void> {
  for (let disposer; (disposer = innerDisposers?.pop());) yield* disposer.dispose(failures);
}

/** Destroys a singleton: its dependents, itself, and then its inner beans. */
export function* destroy(record: BeanRecord, failures: DisposalFailure[]): Work<void> {
  const { container } = record;
  const disposer = record.takeDisposer();
  // In Spring, a cycle that comes back here destroys the inner beans before their owner. Its files keep that order.
  const contained = record.plan?.definition.source ? undefined : record.takeContained();
  for (const dependent of record.takeDependents()) yield destroy(dependent, failures);
  if (disposer) yield* disposer.dispose(failures);
  for (const inner of contained ?? record.takeContained()) yield destroy(inner, failures);
  // A bean that is still being made goes on with the dependencies that it has.
  if (!record.creation?.isRunning || record.creation === currentCreation())
    record.dropDependencies();
  // While all are destroyed, all stay visible to the end, for disposers that look others up.
  if (!container.destruction) forget(record);
}

function forget(record: BeanRecord): void {
  const { container, exists } = record;
  record.evict();
  if (!record.definition) container.registry.remove(record);
  else if (exists) container.types.add(record);
  container.types.forgetAnswers();
  container.invalidate();
}

export function destroyByName(container: Container, name: string): Promise<void> {
  const isInside = isInsideDestruction(container);
  return runDisposal(container, function* (failures) {
    const { registry } = container;
    const record = registry.findNode(registry.beanName(name));
    const creation = record?.creation;
    if (creation?.isRunning && !waitsFor(creation, currentCreation())) yield* waitFor(creation);
    if (record) yield* disposeAll(container, detach(record), failures, isInside);
  });
}

/** Destroys a singleton for a caller that cannot wait. */
export function destroyInBackground(record: BeanRecord): void {
  const { container } = record;
  const isInside = isInsideDestruction(container);
  const disposers = detach(record);
  void disposeAndLog(container, (failures) => disposeAll(container, disposers, failures, isInside));
}

/**
 * Takes a singleton and its dependents out of the factory at once, so that nobody is given one
 * that is closing, and returns their disposers in order. Any still being made is abandoned.
 */
function detach(root: BeanRecord): Disposer[] {
  const disposers: Disposer[] = [];
  const reason = `'${root.name}' was destroyed or redefined while it, or a bean that holds it, was being made.`;
  /** Those that it works for are abandoned too, or its code could wait for them while they wait for it. */
  function* abandon(creation: Creation | undefined): Work<void> {
    if (!creation?.isRunning || waitsFor(creation, currentCreation())) return;
    const { container, record, task, parent } = creation;
    if (task) listWhileRunning(container, task);
    const details = { beanName: record.name };
    creation.settle(
      'failed',
      new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason, details),
    );
    if (!parent?.isRunning || waitsFor(parent, currentCreation())) return;
    yield parent.record.creation === parent ? visit(parent.record) : abandon(parent);
  }
  function* visit(record: BeanRecord): Work<void> {
    const disposer = record.takeDisposer();
    const contained = record.takeContained();
    yield* abandon(record.creation);
    for (const dependent of record.takeDependents()) yield visit(dependent);
    if (disposer) disposers.push(disposer);
    for (const inner of contained) yield visit(inner);
    record.dropDependencies();
    forget(record);
  }
  runSync(visit(root));
  return disposers;
}

/** An earlier disposal may be of a bean that needs one of these, so it comes first, unless it is the caller. */
function* disposeAll(
  container: Container,
  disposers: readonly Disposer[],
  failures: DisposalFailure[],
  isInside: boolean,
): Work<void> {
  if (!isInside && !container.destruction && !currentCreation() && disposers.length > 0)
    yield* settleDisposals(container);
  for (const disposer of disposers) yield* disposer.dispose(failures);
}

export function destroyInstance(
  container: Container,
  name: string,
  instance: unknown,
): Promise<void> {
  return runDisposal(container, function* (failures) {
    const plan = planOf(requireDefined(container, container.registry.beanName(name)));
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

/** The disposer that has claimed the object, which knows the raw instance of a proxy, or a new one. */
export function disposerOfInstance(plan: Plan, instance: unknown): Disposer | undefined {
  if (instance === null || instance === undefined) return undefined;
  const claim = claimOn(plan.record.container, instance);
  if (claim !== undefined) return claim ?? undefined;
  return disposerFor(
    { ...plan.treatmentOf(classOf(instance)!, callbacksOf(instance)), plan },
    instance,
  );
}

export function destroyScoped(container: Container, name: string): Promise<void> {
  return runDisposal(container, function* (failures) {
    const record = requireDefined(container, container.registry.beanName(name));
    const plan = planOf(record);
    if (plan.isSingleton || plan.scope === 'prototype') {
      throw invalidArgument(`'${name}' is a ${plan.scope}, not a scoped bean.`);
    }
    const scope = scopeOf(record, plan);
    let instance = isManaged(scope)
      ? scope.find(container)?.remove(record)
      : scope.remove(record.name);
    if (instance instanceof Creation) {
      if (instance.isRunning) yield* waitFor(instance);
      instance = instance.state === 'done' ? instance.outcome : undefined;
    }
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

/** Disposes a prototype that no caller received. */
export function discard(made: Creation): void {
  const { container, plan, outcome } = made;
  if (claimOn(container, outcome) !== undefined) return;
  void disposeAndLog(container, function* (failures) {
    yield* disposerOfInstance(plan, outcome)?.dispose(failures) ?? [];
    yield* disposeInnerBeans(made, failures);
  });
}

import { classOf } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import { invalidArgument, type BeansError } from '../../errors/errors.js';
import { requireDefined } from '../../errors/missing.js';
import { addSuppressed } from '../../errors/suppressed.js';
import { callbacksOf } from '../../lifecycle/callbacks.js';
import {
  claimOn,
  disposalError,
  disposeAndLog,
  Disposer,
  disposerFor,
  logFailures,
  type DisposalFailure,
} from '../../lifecycle/disposer.js';
import type { BeanRecord } from '../../registry/record.js';
import { planOf, type Plan } from '../../resolution/plan.js';
import { currentCreation } from '../../work/ambient.js';
import { type Work } from '../../work/task.js';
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
  const disposer =
    isWanted && !record.disposer && claimOn(record.container, raw) === undefined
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
  task!.unwinding = undefined;
  if (isAbandoned) logFailures(record.container, failures);
  else
    addSuppressed(
      error,
      failures.map((failure) => failure.error),
    );
}

/** Destroys a singleton: its dependents, itself, and then its inner beans. */
export function* destroy(record: BeanRecord, failures: DisposalFailure[]): Work<void> {
  const { container, disposer } = record;
  record.disposer = undefined;
  container.disposables.delete(record);
  for (const dependent of [...record.take('dependents')]) yield destroy(dependent, failures);
  if (disposer) yield* disposer.dispose(failures);
  for (const inner of record.take('contained')) yield destroy(inner, failures);
  // A bean that is still being made goes on with the dependencies that it has.
  if (!record.creation?.isRunning || record.creation === currentCreation())
    record.dropDependencies();
  // While all are destroyed, all stay visible to the end, for disposers that look others up.
  if (!container.destruction) forget(record);
}

function forget(record: BeanRecord): void {
  const { container } = record;
  record.evict();
  if (record.definition) container.types.add(record);
  else container.registry.remove(record);
  container.types.forgetAnswers();
  container.invalidate();
}

export function* throwingFailures(work: (failures: DisposalFailure[]) => Work<void>): Work<void> {
  const failures: DisposalFailure[] = [];
  yield* work(failures);
  if (failures.length > 0) throw disposalError(failures);
}

export function* destroyByName({ registry }: Container, name: string): Work<void> {
  const record = registry.findNode(registry.beanName(name));
  if (record?.creation?.isRunning && !waitsFor(record.creation, currentCreation()))
    yield* waitFor(record.creation);
  if (record) yield* throwingFailures((failures) => destroy(record, failures));
}

export function* destroyInstance(
  container: Container,
  name: string,
  instance: unknown,
): Work<void> {
  const disposer = disposerOfInstance(
    planOf(requireDefined(container, container.registry.beanName(name))),
    instance,
  );
  if (disposer) yield* throwingFailures((failures) => disposer.dispose(failures));
}

/** The disposer that has claimed the object, which knows the raw instance of a proxy, or a new one. */
function disposerOfInstance(plan: Plan, instance: unknown): Disposer | undefined {
  if (instance === null || instance === undefined) return undefined;
  const claim = claimOn(plan.record.container, instance);
  if (claim !== undefined) return claim ?? undefined;
  return disposerFor(
    { ...plan.treatmentOf(classOf(instance)!, callbacksOf(instance)), plan },
    instance,
  );
}

export function* destroyScoped(container: Container, name: string): Work<void> {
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
  yield* destroyInstance(container, record.name, instance);
}

/** Destroys a singleton for a caller that cannot wait. It is gone at once, however long that takes. */
export function destroyInBackground(record: BeanRecord): void {
  const doomed = new Set([record]);
  const disposers: Disposer[] = [];
  for (const each of doomed)
    for (const next of [...each.dependents, ...each.contained]) doomed.add(next);
  for (const each of [...doomed].sort((a, b) => b.finishedAs - a.finishedAs)) {
    if (each.disposer) disposers.push(each.disposer);
    each.disposer = undefined;
    each.container.disposables.delete(each);
    each.dropDependencies();
    each.dropEdges();
    each.evict();
  }
  void disposeAndLog(record.container, function* (failures) {
    for (const disposer of disposers) yield* disposer.dispose(failures);
  });
}

/** Disposes a prototype that no caller received. */
export function discard(plan: Plan, instance: unknown): void {
  if (claimOn(plan.record.container, instance) !== undefined) return;
  void disposeAndLog(plan.record.container, function* (failures) {
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

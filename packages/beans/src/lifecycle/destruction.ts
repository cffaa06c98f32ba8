import { classOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { currentCreation, stopTrackingIfIdle } from '../creation/ambient.js';
import { Creation } from '../creation/creation.js';
import type { Examined } from '../creation/initialize.js';
import { scopeOf } from '../creation/scoped.js';
import { runAsync, Task, type Work } from '../creation/task.js';
import { waitFor, waitsFor } from '../creation/waiting.js';
import { BeanCreationNotAllowedError, invalidArgument, type BeansError } from '../errors/errors.js';
import { addSuppressed } from '../errors/suppressed.js';
import type { BeanRecord } from '../registry/record.js';
import { requireDefined } from '../registry/registration.js';
import { planOf, type Plan } from '../resolution/plan.js';
import { callbacksOf } from './callbacks.js';
import {
  claimOn,
  disposalError,
  Disposer,
  disposerFor,
  spareFromDisposal,
  type DisposalFailure,
} from './disposer.js';
import { isManaged, type OpenScope } from './request-scope.js';

/** Hands a new bean's disposer to whatever ends its life: the factory, or its scope. */
export function registerDisposal(
  built: Examined & { readonly scope?: OpenScope },
  bean: unknown,
  raw = built.raw,
): void {
  const { plan } = built;
  if (plan.scope === 'prototype') return;
  const { record } = plan;
  const { container } = record;
  if (plan.definition.destroyMethod === false && plan.isSingleton)
    spareFromDisposal(container, raw);
  const disposer = ownDisposer(disposerFor(built, raw), raw);
  if (!disposer) return;
  if (plan.isSingleton) {
    keep(record, disposer);
  } else {
    const scope = scopeOf(record, plan);
    if (isManaged(scope)) scope.find(container, built.scope)?.keep(disposer, plan.scope);
    else
      scope.registerDestructionCallback(record.name, () =>
        disposeAndLog(container, (failures) => disposer.dispose(failures)),
      );
  }
  disposer.claim(raw);
  if (bean !== raw) disposer.claim(bean);
}

/** A factory may return an object that is another bean already. That one's disposer then does all. */
function ownDisposer(disposer: Disposer | undefined, raw: unknown): Disposer | undefined {
  if (!disposer) return undefined;
  const { record } = disposer;
  const owner = claimOn(record.container, raw);
  if (owner === undefined) return disposer;
  owner?.absorb(disposer);
  if (owner?.record.container === record.container && owner.record !== record)
    record.dependOn(owner.record);
  return undefined;
}

function keep(record: BeanRecord, disposer: Disposer): void {
  if (record.disposer) record.disposer.absorb(disposer);
  else record.disposer = disposer;
  record.container.disposables.add(record);
}

export function registerDisposable(
  container: Container,
  name: string,
  disposable: Disposable | AsyncDisposable,
): void {
  const { [Symbol.asyncDispose]: asyncDispose, [Symbol.dispose]: dispose } = Object(disposable);
  const method: unknown = asyncDispose ?? dispose;
  if (typeof method !== 'function') {
    throw invalidArgument(
      `The disposable for '${name}' has neither Symbol.asyncDispose nor Symbol.dispose.`,
    );
  }
  const record = container.registry.node(name);
  const disposer = new Disposer(record);
  disposer.add(disposable, () => method.call(disposable));
  keep(record, disposer);
}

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
  if (isAbandoned) log(record.container, failures);
  else
    addSuppressed(
      error,
      failures.map((failure) => failure.error),
    );
}

/** Destroys a singleton: its dependents, itself, and then its inner beans. */
function* destroy(record: BeanRecord, failures: DisposalFailure[]): Work<void> {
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

/** Refuses new singletons for good. `destroySingletons` by itself does so only while it runs. */
export function stopCreating(container: Container): void {
  container.isStopped = true;
  container.closings++;
}

/** Stops waiting for the creations in flight. Each is disposed if and when it gets any further. */
export function abandonCreations(
  container: Container,
  error: unknown,
  creations: Iterable<Creation> = container.pending,
): void {
  addSuppressed(error, container.starting?.failures ?? []);
  for (const creation of [...creations]) creation.settle('failed', error);
  stopTrackingIfIdle();
}

export function pendingBeanNames({ pending }: Container): string[] {
  return [...new Set(Array.from(pending, ({ record }) => record.name))];
}

export function isInsideCreation(container: Container): boolean {
  for (let at = currentCreation(); at?.isRunning; at = at.parent) {
    if (at.container === container) return true;
  }
  return false;
}

export function destroySingletons(container: Container): Promise<void> {
  if (container.destruction) return container.destruction.promise;
  const destruction = (container.destruction = { promise: Promise.resolve() });
  return (destruction.promise = runAsync(
    throwingFailures((failures) => destroyAll(container, failures)),
  ));
}

function* destroyAll(container: Container, failures: DisposalFailure[]): Work<void> {
  container.closings++;
  try {
    yield* settleCreations(container);
    for (const record of [...container.disposables].reverse()) yield destroy(record, failures);
  } finally {
    for (const record of container.registry.nodes()) {
      record.evict();
      record.dropEdges();
      if (!record.definition) container.registry.remove(record);
    }
    container.definitionsChanged();

    container.destruction = undefined;
  }
}

/** Waits for the creations in flight, but for those that are themselves waiting for the caller. */
function* settleCreations(container: Container): Work<void> {
  const caller = currentCreation();
  caller?.markPending();
  const blocked = [...container.pending].filter((creation) => waitsFor(creation, caller));
  const reason = 'The singletons were destroyed from inside the creation of one of them.';
  if (blocked.length > 0)
    abandonCreations(
      container,
      new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason),
      blocked,
    );
  for (const creation of [...container.pending]) if (creation.isRunning) yield* waitFor(creation);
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

/** For where no caller could be told of a failure. */
function disposeAndLog(
  container: Container,
  work: (failures: DisposalFailure[]) => Work<void>,
): void | Promise<void> {
  const failures: DisposalFailure[] = [];
  const task = new Task(work(failures));
  return task.state === 'running'
    ? task.settled.then(() => log(container, failures))
    : log(container, failures);
}

function log({ logger }: Container, failures: DisposalFailure[]): void {
  for (const failure of failures) logger.error(disposalError([failure]).message);
}

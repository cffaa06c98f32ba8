import type { Container } from '../container.js';
import { BeanCreationNotAllowedError } from '../model/errors/errors.js';
import type { BeanRecord } from '../registry/record.js';
import { forgetAbandoned } from '../runtime/awaiters.js';
import { currentCreation, isInsideDestruction } from '../runtime/call-context.js';
import type { Creation } from '../runtime/creation.js';
import { Task, type Work } from '../runtime/task.js';
import { waitFor, waitsFor } from '../runtime/wait-graph.js';
import type { DisposalFailure, Disposer } from './disposer.js';
import { Teardown } from './teardown.js';

/** Destroys a singleton: its dependents, itself, and then its inner beans. */
export function destroy(record: BeanRecord, failures: DisposalFailure[]): Work {
  return new Destroying(failures).visit(record);
}

class Destroying extends Teardown {
  constructor(readonly failures: DisposalFailure[]) {
    super();
  }

  protected dispose(disposer: Disposer): Work<void> {
    return disposer.dispose(this.failures);
  }

  protected leave(record: BeanRecord): void {
    // A bean that is still being made goes on with the dependencies that it has.
    if (!record.creation?.isRunning || record.creation === currentCreation())
      record.dropDependencies();
    // While all are destroyed, all stay visible to the end, for disposers that look others up.
    if (!record.container.singletons.destruction) forget(record);
  }
}

function forget(record: BeanRecord): void {
  const { container, exists } = record;
  record.evict();
  if (!record.definition) container.registry.remove(record);
  else if (exists) container.types.add(record);
  container.types.forgetAnswers();
  container.invalidate();
}

export async function destroyByName(container: Container, name: string): Promise<void> {
  const { registry } = container;
  const isInside = isInsideDestruction(container);
  const find = (): BeanRecord | undefined => registry.findNode(registry.beanName(name));
  // Wait before this counts as a disposal in flight, so that a disposal only waits for earlier ones.
  const creation = find()?.creation;
  if (creation?.isRunning && !waitsFor(creation, currentCreation(container)))
    await new Task(container, waitFor(creation)).takeLater();
  if (container.singletons.destruction && !isInside) {
    // Its turn will come. A bean that is being made cannot wait for that, since it is waited for.
    return currentCreation(container)
      ? undefined
      : container.singletons.destruction.promise.catch(() => {});
  }
  const record = find();
  if (record)
    await container.disposals.run((failures) =>
      disposeAll(container, detach(record), failures, isInside),
    );
}

/** Destroys a singleton for a caller that cannot wait. */
export function destroyInBackground(record: BeanRecord): void {
  const { container } = record;
  const isInside = isInsideDestruction(container);
  if (container.singletons.destruction && !isInside) return;
  const disposers = detach(record);
  void container.disposals.runAndLog((failures) =>
    disposeAll(container, disposers, failures, isInside),
  );
}

/**
 * Takes a singleton and its dependents out of the factory at once, so that nobody is given one
 * that is closing, and returns their disposers in order. Any still being made is abandoned.
 */
function detach(root: BeanRecord): Disposer[] {
  const detachment = new Detachment(root);
  new Task(root.container, detachment.visit(root)).take();
  forgetAbandoned();
  return detachment.disposers;
}

class Detachment extends Teardown {
  readonly disposers: Disposer[] = [];

  constructor(readonly root: BeanRecord) {
    super();
  }

  protected override enter(record: BeanRecord): Work<void> {
    return this.#abandon(record.creation);
  }

  protected dispose(disposer: Disposer): undefined {
    this.disposers.push(disposer.take());
  }

  protected leave(record: BeanRecord): void {
    record.dropDependencies();
    forget(record);
  }

  /** Also abandons the creations that asked for this bean; otherwise they and it could deadlock. */
  *#abandon(creation: Creation | undefined): Work<void> {
    // A rollback works on the record, which no successor may take before it has ended.
    if (!creation?.isRunning || creation.rollbackError || waitsFor(creation, currentCreation()))
      return;
    const { container, record, task, parent } = creation;
    if (task) container.disposals.track(task);
    const reason = `'${this.root.name}' was destroyed or redefined while it, or a bean that holds it, was being made.`;
    creation.settle(
      'failed',
      new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason, { beanName: record.name }),
    );
    if (!parent?.isRunning || waitsFor(parent, currentCreation())) return;
    yield parent.record.creation === parent ? this.visit(parent.record) : this.#abandon(parent);
  }
}

/** An earlier disposal or rollback may be of a bean that needs one of these, so it comes first, unless it is the caller. */
function* disposeAll(
  container: Container,
  disposers: readonly Disposer[],
  failures: DisposalFailure[],
  isInside: boolean,
): Work<void> {
  if (
    !isInside &&
    !container.singletons.destruction &&
    !currentCreation() &&
    disposers.length > 0
  ) {
    const rollbacks = [...container.pending].filter(({ rollbackError }) => rollbackError);
    yield* container.disposals.settle();
    for (const creation of rollbacks) if (creation.isRunning) yield* waitFor(creation);
  }
  for (const disposer of disposers) yield* disposer.dispose(failures);
}

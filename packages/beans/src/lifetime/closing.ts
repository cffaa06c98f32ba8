import type { Container } from '../container.js';
import { BeanCreationNotAllowedError } from '../model/errors/errors.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import { currentCreation, isInsideDestruction, stopTrackingIfIdle } from '../runtime/ambient.js';
import { forgetAbandoned } from '../runtime/awaiters.js';
import type { Creation } from '../runtime/creation.js';
import type { Work } from '../runtime/task.js';
import { waitFor, waitsFor } from '../runtime/wait-graph.js';
import { orderAroundCycles } from './close-order.js';
import { destroy } from './destruction.js';
import { runDisposal, settleDisposals, type DisposalFailure } from './disposer.js';
import { rollBackIdle } from './rollback.js';

/** Refuses new singletons for good. `destroySingletons` by itself does so only while it runs. */
export function stopCreating(container: Container): void {
  container.isStopped = true;
  container.closings++;
}

/** Stops waiting for the creations in flight. One whose own code is running is disposed when that ends. */
export function abandonCreations(
  container: Container,
  error: unknown,
  creations: Iterable<Creation> = container.pending,
): void {
  // The caller may be a bean that has yet to wait for anything.
  currentCreation()?.markPending();
  addSuppressed(error, container.starting?.failures ?? []);
  const abandoned = [...creations];
  for (const creation of abandoned) creation.settle('failed', error);
  rollBackIdle(container, abandoned);
  forgetAbandoned();
  stopTrackingIfIdle();
}

export function pendingBeanNames({ pending }: Container): string[] {
  currentCreation()?.markPending();
  return [...new Set(Array.from(pending, ({ record }) => record.name))];
}

export function isInsideCreation(container: Container): boolean {
  for (let at = currentCreation(); at?.isRunning; at = at.parent) {
    if (at.container === container) return true;
  }
  return false;
}

export function destroySingletons(container: Container): Promise<void> {
  const isInside = isInsideDestruction(container);
  if (container.destruction) return isInside ? Promise.resolve() : container.destruction.promise;
  const destruction = (container.destruction = { promise: Promise.resolve() });
  const disposal = (failures: DisposalFailure[]): Work<void> =>
    destroyAll(container, failures, isInside);
  return (destruction.promise = runDisposal(container, disposal));
}

function* destroyAll(
  container: Container,
  failures: DisposalFailure[],
  isInside: boolean,
): Work<void> {
  container.closings++;
  try {
    yield* settleCreations(container);
    if (!isInside) yield* settleDisposals(container);
    const order = orderAroundCycles(container);
    container.destruction!.isOrdered = order !== undefined;
    for (const record of order ?? [...container.disposables].reverse()) {
      if (!isInside && container.disposals.size > 1) yield* settleDisposals(container);
      yield destroy(record, failures);
    }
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
  if (blocked.length > 0) {
    const reason = 'The singletons were destroyed from inside the creation of one of them.';
    abandonCreations(
      container,
      new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason),
      blocked,
    );
  }
  for (const creation of [...container.pending]) if (creation.isRunning) yield* waitFor(creation);
}

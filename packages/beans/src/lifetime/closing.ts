import type { Container } from '../container.js';
import { BeanCreationNotAllowedError } from '../model/errors/errors.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import { forgetAbandoned } from '../runtime/awaiters.js';
import {
  currentCreation,
  isInsideDestruction,
  stopTrackingIfIdle,
} from '../runtime/call-context.js';
import type { Creation } from '../runtime/creation.js';
import type { Work } from '../runtime/task.js';
import { markPending, waitFor, waitsFor } from '../runtime/wait-graph.js';
import { orderAroundCycles } from './close-order.js';
import { destroy } from './destruction.js';
import type { DisposalFailure } from './disposer.js';
import { rollBackIdle } from './rollback.js';

/** Stops waiting for the creations in flight. One whose own code is running is disposed when that ends. */
export function abandonCreations(
  container: Container,
  error: unknown,
  creations: Iterable<Creation> = container.pending,
): void {
  // The caller may be a bean that has yet to wait for anything.
  markPending(currentCreation(container));
  addSuppressed(error, container.singletons.concurrentStart?.failures ?? []);
  const abandoned = [...creations];
  for (const creation of abandoned) creation.settle('failed', error);
  rollBackIdle(container, abandoned);
  forgetAbandoned();
  stopTrackingIfIdle();
}

export function pendingBeanNames(container: Container): string[] {
  markPending(currentCreation(container));
  return [...new Set(Array.from(container.pending, ({ record }) => record.name))];
}

export function isInsideCreation(container: Container): boolean {
  for (let at = currentCreation(container); at?.isRunning; at = at.parent) {
    if (at.container === container) return true;
  }
  return false;
}

export function destroySingletons(container: Container): Promise<void> {
  const isInside = isInsideDestruction(container);
  if (container.singletons.destruction)
    return isInside ? Promise.resolve() : container.singletons.destruction.promise;
  const destruction = { promise: Promise.resolve() };
  container.singletons.setDestruction(destruction);
  const disposal = (failures: DisposalFailure[]): Work<void> =>
    destroyAll(container, failures, isInside);
  return (destruction.promise = container.disposals.run(disposal));
}

function* destroyAll(
  container: Container,
  failures: DisposalFailure[],
  isInside: boolean,
): Work<void> {
  try {
    yield* settleCreations(container);
    if (!isInside) yield* container.disposals.settle();
    const order = orderAroundCycles(container);
    container.singletons.destruction!.isOrdered = order !== undefined;
    for (const record of order ?? container.disposals.latestFirst()) {
      if (!isInside && container.disposals.tasksInFlight > 1) yield* container.disposals.settle();
      yield destroy(record, failures);
    }
  } finally {
    for (const record of container.registry.nodes()) {
      record.evict();
      record.dropEdges();
      if (!record.definition) container.registry.remove(record);
    }
    container.definitionsChanged();
    container.singletons.setDestruction(undefined);
  }
}

/** Waits for the creations in flight, but for those that are themselves waiting for the caller. */
function* settleCreations(container: Container): Work<void> {
  const caller = currentCreation();
  markPending(caller);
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

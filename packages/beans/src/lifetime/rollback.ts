import type { Container } from '../container.js';
import type { BeansError } from '../model/errors/errors.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from '../runtime/creation.js';
import type { Part } from '../runtime/leftovers.js';
import type { Work } from '../runtime/task.js';
import { disposerFor } from './destroy-methods.js';
import { destroy } from './destruction.js';
import { Disposer, type DisposalFailure } from './disposer.js';
import { disposeParts } from './parts.js';

/** What a failed creation has left open. */
interface Remains {
  readonly raw: unknown;
  readonly disposer: Disposer | undefined;
  readonly parts: readonly Part[] | undefined;
  /** Whether the prototypes that it was given are its own business. */
  readonly keepsGiven: boolean;
}

/** Undoes a failed creation: the beans that use its early reference, the bean itself, then its parts. */
export function* rollBack(creation: Creation, error: BeansError): Work<void> {
  const isAbandoned = !creation.isRunning;
  const remains = takeRemains(creation);
  const failures: DisposalFailure[] = [];
  creation.beginRollback(error);
  yield* creation.task!.rollBack(error, undo(creation, remains, failures));
  if (isAbandoned) creation.container.disposals.log(failures);
  else
    addSuppressed(
      error,
      failures.map((failure) => failure.error),
    );
}

function* undo(creation: Creation, remains: Remains, failures: DisposalFailure[]): Work<void> {
  const { container, record, early } = creation;
  for (const { task, leftovers } of [...(early?.users ?? [])].reverse()) {
    // A user that is still being made may be waiting for this bean. It fails when it ends.
    if (task || !leftovers) continue;
    const { disposer } = leftovers;
    const parts = leftovers.takeParts();
    yield* disposeRemains({ raw: undefined, disposer, parts, keepsGiven: !!disposer }, failures);
  }
  if (record.creation === creation) {
    if (remains.disposer) container.disposals.keep(record, remains.disposer);
    yield destroy(record, failures);
  }
  yield* disposeRemains(remains, failures);
}

/**
 * Undoes the abandoned creations that are waiting for a dependency, since that may never finish. A
 * singleton takes its turn in the destruction that follows.
 */
export function rollBackIdle(container: Container, abandoned: readonly Creation[]): void {
  const others: Remains[] = [];
  for (const creation of abandoned) {
    // With no task, a compiled plan is on the call stack, and goes on to finish the bean.
    if (!creation.point || !creation.task) continue;
    const remains = takeRemains(creation);
    if (!remains.disposer && !remains.parts) continue;
    if (creation.plan.isSingleton) keepRemains(creation.record, remains);
    else others.push(remains);
  }
  if (others.length > 0)
    void container.disposals.runAndLog((failures) => disposeEach(others, failures));
}

function keepRemains(record: BeanRecord, remains: Remains): void {
  const disposer = new Disposer(record);
  disposer.add(remains, () =>
    record.container.disposals.runAndLog((failures) => disposeRemains(remains, failures)),
  );
  record.container.disposals.keep(record, disposer);
}

function takeRemains(creation: Creation): Remains {
  const { container, record, plan, raw, treatment, isOpen, unapplied, leftovers } = creation;
  const { disposals } = container;
  const optsOut = plan.definition.disposeOnFailure === false;
  const isWanted = isOpen && treatment && !(optsOut && creation.isRunning);
  const hasDisposer =
    (record.creation === creation && disposals.has(record)) || disposals.claimOn(raw) !== undefined;
  const disposer = isWanted && !hasDisposer ? disposerFor(treatment, raw, true) : undefined;
  creation.setOpen(false);
  if (unapplied) leftovers?.withhold(unapplied);
  const keepsGiven = disposer !== undefined || hasDisposer || optsOut;
  return { raw, disposer, parts: leftovers?.takeParts(), keepsGiven };
}

function* disposeEach(all: readonly Remains[], failures: DisposalFailure[]): Work<void> {
  for (const remains of all) yield* disposeRemains(remains, failures);
}

function* disposeRemains(remains: Remains, failures: DisposalFailure[]): Work<void> {
  if (remains.disposer) yield* remains.disposer.dispose(failures);
  if (remains.parts) yield* disposeParts(remains, remains.keepsGiven, failures);
}

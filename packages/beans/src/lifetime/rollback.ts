import type { Container } from '../container.js';
import type { BeansError } from '../model/errors/errors.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from '../runtime/creation.js';
import type { Work } from '../runtime/task.js';
import { destroy } from './destruction.js';
import {
  claimOn,
  disposeAndLog,
  Disposer,
  disposerFor,
  logFailures,
  type DisposalFailure,
} from './disposer.js';
import { disposeParts, takeParts, withhold, type Part } from './parts.js';
import { keep } from './registering.js';

/** What a failed creation has left open. */
interface Remains {
  readonly raw: unknown;
  readonly disposer: Disposer | undefined;
  readonly parts: readonly Part[] | undefined;
  /** Whether the prototypes that it was given are its own business. */
  readonly keepsGiven: boolean;
}

/** Undoes a failed creation: the beans that hold its early reference, itself, then its parts. */
export function* rollBack(creation: Creation, error: BeansError): Work<void> {
  const { record, task } = creation;
  const isAbandoned = !creation.isRunning;
  const remains = takeRemains(creation);
  const failures: DisposalFailure[] = [];
  creation.isExposed = false;
  creation.unwinding = task!.unwinding = error;
  if (creation.holders) yield* rollBackHolders(creation, failures);
  if (record.creation === creation) {
    if (remains.disposer) keep(record, remains.disposer);
    yield destroy(record, failures);
  }
  yield* disposeRemains(remains, failures);
  task!.unwinding = undefined;
  if (isAbandoned) logFailures(record.container, failures);
  else
    addSuppressed(
      error,
      failures.map((failure) => failure.error),
    );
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
    if (!remains.disposer && !remains.parts?.length) continue;
    if (creation.plan.isSingleton) keepRemains(creation.record, remains);
    else others.push(remains);
  }
  if (others.length > 0) void disposeAndLog(container, (failures) => disposeEach(others, failures));
}

function keepRemains(record: BeanRecord, remains: Remains): void {
  const disposer = new Disposer(record);
  disposer.add(remains, () =>
    disposeAndLog(record.container, (failures) => disposeRemains(remains, failures)),
  );
  keep(record, disposer);
}

function takeRemains(creation: Creation): Remains {
  const { record, plan, raw, isOpen, unapplied } = creation;
  const optsOut = plan.definition.disposeOnFailure === false;
  const isWanted = isOpen && creation.type && raw !== undefined && !(optsOut && creation.isRunning);
  const hasDisposer =
    (record.creation === creation && record.extras.disposer !== undefined) ||
    claimOn(record.container, raw) !== undefined;
  const disposer = isWanted && !hasDisposer ? disposerFor(creation, raw, true) : undefined;
  creation.isOpen = false;
  if (unapplied) withhold(creation, unapplied);
  const keepsGiven = disposer !== undefined || hasDisposer || optsOut;
  return { raw, disposer, parts: takeParts(creation), keepsGiven };
}

function* disposeEach(all: readonly Remains[], failures: DisposalFailure[]): Work<void> {
  for (const remains of all) yield* disposeRemains(remains, failures);
}

function* disposeRemains(remains: Remains, failures: DisposalFailure[]): Work<void> {
  if (remains.disposer) yield* remains.disposer.dispose(failures);
  if (remains.parts) yield* disposeParts(remains, remains.keepsGiven, failures);
}

/** One that is still being made is not waited for, since it may wait for this bean. It fails as it ends. */
function* rollBackHolders({ holders }: Creation, failures: DisposalFailure[]): Work<void> {
  for (const holder of [...holders!].reverse()) {
    if (holder.task) continue;
    const { disposer } = holder;
    const parts = takeParts(holder);
    yield* disposeRemains({ raw: undefined, disposer, parts, keepsGiven: !!disposer }, failures);
  }
}

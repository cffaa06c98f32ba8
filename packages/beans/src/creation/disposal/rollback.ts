import type { Container } from '../../container.js';
import type { BeansError } from '../../errors/errors.js';
import { addSuppressed } from '../../errors/suppressed.js';
import {
  claimOn,
  disposeAndLog,
  disposerFor,
  logFailures,
  type DisposalFailure,
  type Disposer,
} from '../../lifecycle/disposer.js';
import type { Work } from '../../work/task.js';
import type { Creation } from '../creation.js';
import { waitFor, waitsFor } from '../waiting.js';
import { destroy } from './destruction.js';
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

/** Of abandoned creations, those that only wait for another bean are undone now: it may never come. */
export function rollBackIdle(container: Container, abandoned: readonly Creation[]): void {
  const idle = abandoned.filter(({ point }) => point !== undefined).map(takeRemains);
  if (idle.length > 0) void disposeAndLog(container, (failures) => disposeEach(idle, failures));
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

/** The holders that `destroy` cannot reach: those that another task is making, and those of a scope. */
function* rollBackHolders(creation: Creation, failures: DisposalFailure[]): Work<void> {
  const holders = [...creation.holders!].reverse();
  for (const holder of holders) {
    if (creation.isRunning && holder.isRunning && !waitsFor(holder, creation))
      yield* waitFor(holder);
  }
  for (const holder of holders) {
    if (holder.isRunning || !holder.failsWithHeld) continue;
    const { disposer } = holder;
    const parts = takeParts(holder);
    yield* disposeRemains({ raw: undefined, disposer, parts, keepsGiven: !!disposer }, failures);
  }
}

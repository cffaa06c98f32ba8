import { type BeansError } from '../../errors/errors.js';
import { addSuppressed } from '../../errors/suppressed.js';
import {
  claimOn,
  disposerFor,
  logFailures,
  type DisposalFailure,
} from '../../lifecycle/disposer.js';
import { type Work } from '../../work/task.js';
import { Creation } from '../creation.js';
import { destroy } from './destruction.js';
import { disposeParts } from './parts.js';
import { keep } from './registering.js';

/** Undoes a failed creation: the beans that hold its early reference, itself, then its parts. */
export function* rollBack(creation: Creation, error: BeansError): Work<void> {
  const { record, plan, raw, task } = creation;
  const isAbandoned = !creation.isRunning;
  const isWanted =
    creation.isOpen &&
    creation.type &&
    raw !== undefined &&
    (plan.definition.disposeOnFailure !== false || isAbandoned);
  const isKept =
    (record.creation === creation && record.extras.disposer !== undefined) ||
    claimOn(record.container, raw) !== undefined;
  const disposer = isWanted && !isKept ? disposerFor(creation, raw, true) : undefined;
  const failures: DisposalFailure[] = [];
  creation.isExposed = false;
  creation.isUnwinding = true;
  task!.unwinding = error;
  if (record.creation === creation) {
    if (disposer) keep(record, disposer);
    yield destroy(record, failures);
  } else if (disposer) {
    yield* disposer.dispose(failures);
  }
  const isLeftAlone = plan.definition.disposeOnFailure === false;
  if (creation.parts) yield* disposeParts(creation, !!disposer || isKept || isLeftAlone, failures);
  creation.parts = undefined;
  task!.unwinding = undefined;
  if (isAbandoned) logFailures(record.container, failures);
  else
    addSuppressed(
      error,
      failures.map((failure) => failure.error),
    );
}

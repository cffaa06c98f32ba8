// A compiled plan knows only the usual way. On a fault, a promise or an instance of another kind,
// each plan on the call stack hands over, and the engine's own loop goes on at the same step of the
// same list. So errors, rollback and waiting are written once.

import { stepOf, type Build, type Step } from '../engine/build.js';
import { CreateBean } from '../engine/create-bean.js';
import { Initializer } from '../engine/steps/initialize.js';
import { resolveAndConvert } from '../engine/values/values.js';
import type { Creation } from '../runtime/creation.js';
import { Handover, type Work } from '../runtime/task.js';
import type { Checkpoint } from './frame.js';
import type { Program } from './program.js';

/** Thrown when a step's call gave a result that the compiled plan cannot go on with. */
export class Deviation {
  constructor(
    readonly result: unknown,
    /** The bean, if a hook has replaced the raw instance. */
    readonly bean?: unknown,
  ) {}
}

/** Takes a program's frame off the stack, and returns the work that finishes its bean. */
export function handOver(
  program: Program,
  thrown: unknown,
  raw: unknown,
  values: unknown[],
): Handover {
  const { frame, plan } = program;
  const checkpoint = frame.checkpoints[frame.at]!;
  const creation = frame.detach();
  if (thrown instanceof Deviation) plan.stopCompiling();
  const run = (build: Build): Work | undefined => {
    if (checkpoint.step > 0) restore(build, program, checkpoint, raw);
    const step = program.steps[checkpoint.step];
    if (checkpoint.point)
      return resumeInputs(build, step!, checkpoint, values.slice(0, checkpoint.resolved), thrown);
    if (!(thrown instanceof Deviation)) throw thrown;
    if (thrown.bean !== undefined) build.replaceBean(thrown.bean);
    return step?.resume(build, thrown.result);
  };
  return new Handover(new CreateBean(creation, [stepOf('instantiate', run, checkpoint.activity)]));
}

/** Brings the build to where it would be if it had run the steps before the checkpoint itself. */
function restore(
  build: Build,
  { call, steps, treatment }: Program,
  checkpoint: Checkpoint,
  raw: unknown,
): void {
  const hasOpened = steps
    .slice(0, checkpoint.step)
    .some((it) => it instanceof Initializer && it.opens);
  const isPastInit = (steps[checkpoint.step]?.phase ?? 'after') === 'after';
  build.creation.built(raw, treatment);
  build.creation.setOpen(!call.isConstructor || hasOpened || isPastInit);
  build.continueWith(raw, steps, checkpoint.step + 1);
}

function* resumeInputs(
  build: Build,
  step: Step,
  checkpoint: Checkpoint,
  values: unknown[],
  thrown: unknown,
): Work<void> {
  const { creation } = build;
  if (step.phase === 'populate') creation.injecting(step.inputs);
  creation.resolving(checkpoint.point);
  if (!(thrown instanceof Handover)) throw thrown;
  values.push(
    yield* resolveAndConvert(creation, checkpoint.point!, verified(creation, checkpoint, thrown)),
  );
  build.insert(step, values);
}

function* verified(creation: Creation, { verify }: Checkpoint, { work }: Handover): Work {
  const value = yield work;
  return verify ? yield* verify(creation, value) : value;
}

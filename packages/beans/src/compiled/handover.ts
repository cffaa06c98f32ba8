// A compiled plan knows only the usual way. On a fault, a promise or an instance of another kind,
// each plan on the call stack hands what it has done to the general pipeline, which goes on from
// there. So errors, rollback and waiting are written once.

import { isThenable } from '@vernal/core/internal';
import { conclude, examine, finishLifeCycle, produce } from '../engine/create-bean.js';
import { awaitOwn } from '../engine/hooks.js';
import { productFor } from '../engine/obtain.js';
import { runSteps } from '../engine/steps/initialize.js';
import { factoryResult, invoke } from '../engine/steps/instantiate.js';
import { inject } from '../engine/steps/populate.js';
import { resolveInputs } from '../engine/values/values.js';
import { isFactoryBean } from '../model/callbacks.js';
import type { Call } from '../registry/plan.js';
import { ambient } from '../runtime/ambient.js';
import type { Creation } from '../runtime/creation.js';
import { CONSTRUCTOR } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';
import type { Stop } from './frame.js';
import type { Program } from './program.js';

/** Thrown by a source whose value is still to be made. `work` gives it. */
export class Handover {
  constructor(readonly work: Work) {}
}

/** Thrown when a call of the plan's own gave a result that it cannot go on with. */
export class Deviation {
  constructor(
    readonly result: unknown,
    readonly bean?: unknown,
  ) {}
}

/** How far an instance has come. `values` are those of the current stage. */
interface Progress {
  readonly stop: Stop;
  readonly thrown: unknown;
  readonly raw: unknown;
  readonly values: unknown[];
}

/** Takes a program's frame off the stack, and returns the work that finishes its bean. */
export function handOver(
  program: Program,
  thrown: unknown,
  raw: unknown,
  values: unknown[],
): Handover {
  const { frame, plan } = program;
  const creation = frame.materialize();
  const stop = frame.stops[frame.at]!;
  frame.creation = frame.parts = undefined;
  ambient.frame = frame.caller;
  if (thrown instanceof Deviation) plan.markIrregular();
  const progress = { stop, thrown, raw, values: values.slice(0, stop.index) };
  return new Handover(finish(creation, resume(creation, program, progress)));
}

function* finish(creation: Creation, rest: Work): Work {
  const bean = yield* produce(creation, rest);
  return isFactoryBean(bean) ? yield* productFor(creation.request, creation.record, bean) : bean;
}

function* resume(creation: Creation, program: Program, progress: Progress): Work {
  const { call, injections, steps } = program;
  const { stop, thrown, raw, values } = progress;
  const pending = stop.point && pendingInput(creation, stop, thrown);
  const isBuilt = call.activity === CONSTRUCTOR;
  if (stop.stage === 0) {
    const result = pending
      ? yield* callAfter(creation, call, values, pending)
      : deviation(thrown).result;
    examine(creation, isBuilt ? result : yield* factoryResult(creation, result));
    return yield* finishLifeCycle(creation);
  }

  examine(creation, raw);
  creation.activity = stop.activity;
  const isInitializing = stop.stage > injections.length;
  const hasInitialized =
    (steps[stop.index]?.kind ?? 'after') === 'after' ||
    steps.slice(0, stop.index).some(({ kind, concernsRaw }) => kind === 'init' && concernsRaw);
  creation.isOpen = !isBuilt || (isInitializing && hasInitialized);
  if (isInitializing) {
    const { bean = raw, result } = deviation(thrown);
    const promise = isThenable(result) ? result : undefined;
    return conclude(creation, yield* runSteps(creation, steps, bean, stop.index, promise));
  }
  if (pending) yield* inject(creation, injections[stop.stage - 1]!, values, pending);
  else yield* awaitOwn(creation, deviation(thrown).result as Promise<unknown>);
  for (const injection of injections.slice(stop.stage)) yield* inject(creation, injection);
  return conclude(creation, yield* runSteps(creation, steps, raw));
}

function* callAfter(creation: Creation, call: Call, values: unknown[], pending: Work): Work {
  const args = yield* resolveInputs(creation, call.inputs, values, pending);
  // None of its own code has run, and from here on all of that is tracked.
  creation.wasCompiled = false;
  return invoke(creation, call, args);
}

function* pendingInput(creation: Creation, { verify }: Stop, thrown: unknown): Work {
  if (!(thrown instanceof Handover)) throw thrown;
  const value = yield thrown.work;
  return verify ? yield* verify(creation, value) : value;
}

function deviation(thrown: unknown): Deviation {
  if (thrown instanceof Deviation) return thrown;
  throw thrown;
}

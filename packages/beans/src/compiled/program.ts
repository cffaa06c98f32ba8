import type { Class } from '@vernal/core';
import { isObject, isThenable } from '@vernal/core/internal';
import { isRegular } from '../engine/create-bean.js';
import {
  beanAfter,
  initializationSteps,
  mustAwait,
  stepAfter,
  type Examined,
  type Step,
} from '../engine/steps/initialize.js';
import {
  applyInjection,
  memberInjection,
  propertyInjection,
  type Injection,
} from '../engine/steps/populate.js';
import { mayNeedDisposal } from '../lifetime/disposer.js';
import { addPart } from '../lifetime/parts.js';
import { registerDisposal } from '../lifetime/registering.js';
import {
  assignedCallbacks,
  callbacksOfClass,
  ownCallbacks,
  type Callbacks,
} from '../model/callbacks.js';
import type { Call, Input, Plan, Treatment } from '../registry/plan.js';
import { ambient } from '../runtime/ambient.js';
import { PROCESSING, type Activity } from '../runtime/site.js';
import { Frame } from './frame.js';
import { Deviation } from './handover.js';
import type { Source } from './sources.js';

/** Values to get, and then the call that takes them. Their stops are consecutive. */
export interface Stage {
  readonly sources: readonly Source[];
  readonly firstStop: number;
}

/** A plan with every search done and every unused hook left out: all that is left is to call. */
export class Program {
  readonly frame: Frame;
  readonly call: Call;
  readonly injections: readonly Injection[];
  readonly steps: readonly Step[];
  /** The call's, then each injection's. */
  readonly stages: readonly Stage[];
  readonly firstStepStop: number;
  readonly needsDisposal: boolean;
  /** Whether it makes prototypes that must be disposed if their holder fails. */
  readonly makesParts: boolean;
  readonly #built: Examined;
  readonly #classCallbacks: Callbacks;
  readonly #ownCallbacksOf: (instance: object) => Callbacks;

  constructor(
    readonly plan: Plan,
    readonly treatment: Treatment,
    sourceFor: (input: Input) => Source,
  ) {
    const { properties } = plan.definition;
    const { stops } = (this.frame = new Frame(plan));
    this.call = plan.call!;
    this.#classCallbacks = callbacksOfClass(treatment.type);
    this.#ownCallbacksOf =
      this.#classCallbacks === treatment.callbacks ? assignedCallbacks : ownCallbacks;
    this.injections = [
      ...(treatment.members?.injections ?? []).map(memberInjection),
      ...(properties ? [propertyInjection(plan, properties)] : []),
    ];
    const toStage = (
      { inputs, activity }: { inputs: readonly Input[]; activity: Activity },
      stage: number,
    ): Stage => {
      const firstStop = stops.length;
      const sources = inputs.map(sourceFor);
      stops.push(
        ...inputs.map((point, index) => ({
          activity,
          stage,
          index,
          point,
          verify: sources[index]!.verify,
        })),
      );
      stops.push({ activity, stage, index: inputs.length });
      return { sources, firstStop };
    };
    this.stages = [this.call, ...this.injections].map(toStage);

    const stage = this.stages.length;
    this.#built = { ...treatment, plan };
    this.steps = initializationSteps(this.#built);
    this.firstStepStop = stops.length;
    stops.push(...this.steps.map(({ activity }, index) => ({ activity, stage, index })));
    stops.push({ activity: PROCESSING, stage, index: this.steps.length });
    this.needsDisposal = plan.scope !== 'prototype' && mayNeedDisposal(this.#built);
    this.makesParts = plan.scope === 'prototype' && mayNeedDisposal(this.#built);
  }

  get type(): Class {
    return this.treatment.type;
  }

  /** Whether an instance is like the one that this was compiled for. */
  isExpected(raw: unknown): boolean {
    if (raw === null || raw === undefined || Object.getPrototypeOf(raw) !== this.type.prototype)
      return false;
    return (
      (this.#classCallbacks | (isObject(raw) ? this.#ownCallbacksOf(raw) : 0)) ===
      this.treatment.callbacks
    );
  }

  inject(index: number, raw: unknown, values: unknown[]): void {
    const { plan } = this;
    const site = { container: plan.record.container, record: plan.record, plan, raw };
    const result = applyInjection(site, this.injections[index]!, values);
    if (result !== raw && isThenable(result)) throw new Deviation(result);
  }

  /** Runs the steps after the one at `at`, which gave `result`, and returns the bean. */
  initializeAfter(at: number, result: unknown, raw: unknown): unknown {
    const { steps, frame } = this;
    let bean = raw;
    for (;;) {
      if (mustAwait(steps[at]!, result, bean)) throw new Deviation(result, bean);
      bean = beanAfter(steps[at]!, bean, result);
      at = stepAfter(steps, at, result);
      frame.at = this.firstStepStop + at;
      const step = steps[at];
      if (!step) break;
      result =
        step.concernsRaw || bean !== raw ? step.run(bean, raw, frame.record.name) : undefined;
    }
    if (!isRegular(bean, raw, this.type)) throw new Deviation(undefined, bean);
    return bean;
  }

  /** For a finished instance that is a part, has parts, or has come to have a creation. */
  close(bean: unknown, raw: unknown): void {
    const { caller, parts } = this.frame;
    if (caller && this.plan.scope === 'prototype')
      addPart(caller, {
        built: this.#built,
        raw,
        parts,
        scope: ambient.scope,
        givenAs: caller.point,
      });
    this.frame.close(bean);
  }

  registerDisposal(bean: unknown, raw: unknown): void {
    const { processors, members, callbacks } = this.treatment;
    this.frame.at = this.frame.stops.length - 1;
    registerDisposal(
      { plan: this.plan, processors, members, callbacks, scope: ambient.scope },
      bean,
      raw,
    );
  }
}

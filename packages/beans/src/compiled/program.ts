import type { Class } from '@vernal/core';
import type { CallingStep } from '../engine/build.js';
import { isRegular } from '../engine/create-bean.js';
import { constructorOf, type Call } from '../engine/steps/call.js';
import { likenessTest } from '../engine/steps/examine.js';
import type { Initializer } from '../engine/steps/initialize.js';
import type { Inject } from '../engine/steps/populate.js';
import { mayNeedDisposal } from '../lifetime/destroy-methods.js';
import { isWorthKeeping } from '../lifetime/parts.js';
import { registerDisposal } from '../lifetime/registering.js';
import { PROCESSING } from '../model/activity.js';
import type { Input } from '../registry/injection-points.js';
import type { Plan, Treatment } from '../registry/plan.js';
import { ambient } from '../runtime/call-context.js';
import { Frame, type Checkpoint } from './frame.js';
import { Guard } from './guards.js';
import { Deviation } from './handover.js';
import type { Source } from './sources.js';

/** A step that has inputs, with a source for each. Its checkpoints are consecutive, and the last is its call. */
export interface Stage {
  readonly sources: readonly Source[];
  readonly firstCheckpoint: number;
}

/** A plan's list of steps with every search done: all that is left is to call. */
export class Program {
  readonly plan: Plan;
  readonly frame: Frame;
  /** The call, the injections and the initializers, in that order. */
  readonly steps: readonly (CallingStep | Guard)[];
  /** The call's, then each injection's. */
  readonly stages: Stage[] = [];
  readonly firstInitializerCheckpoint: number;
  readonly needsDisposal: boolean;
  /** Whether it makes prototypes that must be disposed if the bean that they are for fails. */
  readonly makesParts: boolean;
  /** Builds the instance, if an `InstantiationStrategy` takes the place of `new`. */
  readonly instantiate: ((...args: unknown[]) => unknown) | undefined;

  constructor(
    readonly treatment: Treatment,
    readonly call: Call,
    readonly injections: readonly (Inject | Guard)[],
    readonly initializers: readonly Initializer[],
    sourceFor: (input: Input) => Source,
  ) {
    const plan = (this.plan = treatment.plan);
    const checkpoints: Checkpoint[] = [];
    this.steps = [call, ...injections, ...initializers];
    for (const [step, { inputs, activity }] of this.steps.entries()) {
      const sources = inputs.map(sourceFor);
      if (step <= injections.length)
        this.stages.push({ sources, firstCheckpoint: checkpoints.length });
      for (const [resolved, { verify }] of sources.entries())
        checkpoints.push({ step, activity, point: inputs[resolved], resolved, verify });
      checkpoints.push({ step, activity, resolved: inputs.length });
    }
    this.firstInitializerCheckpoint = checkpoints.length - initializers.length;
    checkpoints.push({ step: this.steps.length, activity: PROCESSING, resolved: 0 });
    this.frame = new Frame(plan, checkpoints);
    this.needsDisposal = plan.scope !== 'prototype' && mayNeedDisposal(treatment);
    this.makesParts = plan.scope === 'prototype' && mayNeedDisposal(treatment);
    const construct = call.isConstructor ? constructorOf(plan) : Reflect.construct;
    this.instantiate =
      construct === Reflect.construct
        ? undefined
        : (...args) => construct(call.callee as Class, args);
    this.isExpected = likenessTest(treatment);
  }

  /** Whether an instance is like the one that this was compiled for. */
  readonly isExpected: (raw: unknown) => boolean;

  inject(index: number, raw: unknown, values: unknown[]): void {
    const { plan } = this;
    const step = this.injections[index]!;
    if (step instanceof Guard) return step.check(raw);
    const result = step.apply(
      { container: plan.record.container, record: plan.record, plan, raw },
      values,
    );
    if (step.mustAwait(result, raw)) throw new Deviation(result);
  }

  /** Runs the initializers after the one at `at`, which gave `result`, and returns the bean. */
  initializeAfter(at: number, result: unknown, raw: unknown): unknown {
    const { initializers, frame } = this;
    let bean = raw;
    for (let step = initializers[at]; step;) {
      if (step.mustAwait(result, bean)) throw new Deviation(result, bean);
      if (step.isHook) bean = result ?? bean;
      do at++;
      while (step.isHook && result === null && initializers[at]?.phase === step.phase);
      frame.at = this.firstInitializerCheckpoint + at;
      step = initializers[at];
      result =
        step && (step.concernsRaw || bean !== raw)
          ? step.invoke(bean, raw, frame.record.name)
          : undefined;
    }
    if (!isRegular(bean, raw, this.treatment.type)) throw new Deviation(undefined, bean);
    return bean;
  }

  /** For a finished instance that is a part, has parts, or has come to have a creation. */
  close(bean: unknown, raw: unknown): void {
    const { treatment, frame } = this;
    const { caller } = frame;
    const parts = frame.leftovers?.takeParts();
    if (caller && this.plan.scope === 'prototype' && isWorthKeeping(treatment, parts))
      caller
        .ownLeftovers()
        .add({ treatment, raw, parts, scope: ambient.scope, givenAs: caller.point });
    frame.close(bean);
  }

  registerDisposal(bean: unknown, raw: unknown): void {
    this.frame.at = this.frame.checkpoints.length - 1;
    registerDisposal(this.treatment, raw, bean, ambient);
  }
}

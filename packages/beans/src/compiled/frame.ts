import type { Part } from '../lifetime/parts.js';
import type { Input, Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient, stopTrackingIfIdle } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import type { Activity } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';

/** A place in a compiled plan at which other code is called. */
export interface Stop {
  readonly activity: Activity;
  /** The call is stage 0, each injection is a further one, and initialization is the last. */
  readonly stage: number;
  /** Which of the stage's inputs or steps. */
  readonly index: number;
  readonly point?: Input;
  /** Checks a dependency that was not made the usual way before it is injected. */
  readonly verify?: (creation: Creation, bean: unknown) => Work;
}

/**
 * Stands for the creation that a compiled plan does without. A plan is never on the call stack
 * twice, so one frame serves all its instances, and keeping it current costs a few stores.
 *
 * A real creation is made from it only when something asks: user code that calls the container,
 * a fault, or a promise.
 */
export class Frame {
  /** The index of the current stop. */
  at = 0;
  caller: Frame | undefined = undefined;
  creation: Creation | undefined = undefined;
  /** Shared with its creation, and present whenever that is: one test says whether to `close`. */
  parts: Part[] | undefined = undefined;
  readonly stops: Stop[] = [];
  readonly record: BeanRecord;

  constructor(readonly plan: Plan) {
    this.record = plan.record;
  }

  get point(): Input | undefined {
    return this.stops[this.at]!.point;
  }

  get activity(): Activity {
    return this.stops[this.at]!.activity;
  }

  materialize(): Creation {
    const parent = this.caller?.materialize();
    if (!this.creation) {
      const { scope } = ambient;
      const request = parent
        ? { scope, isInjected: true }
        : { scope, holder: { parts: undefined } };
      this.creation = new Creation(this.record, this.plan, request, parent ?? null);
      this.creation.wasCompiled = true;
      this.creation.parts = this.parts ??= [];
      if (this.plan.scope !== 'prototype') scope!.reserve(this.creation);
      this.creation.begin();
      this.creation.count();
    }
    this.creation.point = this.point;
    this.creation.activity = this.activity;
    return this.creation;
  }

  /** Ends any creation that was made from it, when the compiled plan went on to finish the bean. */
  close(bean: unknown): void {
    this.parts = undefined;
    if (!this.creation) return;
    this.creation.settle('done', bean);
    this.creation.leave();
    this.creation = undefined;
    stopTrackingIfIdle();
  }
}

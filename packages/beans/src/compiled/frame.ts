import { isManaged } from '../lifetime/scopes/request-scope.js';
import type { Activity } from '../model/activity.js';
import type { Input } from '../registry/injection-points.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient, stopTrackingIfIdle } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { Leftovers } from '../runtime/leftovers.js';
import type { Work } from '../runtime/task.js';

/** A place in a compiled plan at which other code is called: for an input of a step, or for the step itself. */
export interface Checkpoint {
  /** The step's index. One past the last step is the end, where the disposer is registered. */
  readonly step: number;
  readonly activity: Activity;
  readonly point?: Input;
  /** How many of the step's inputs have been resolved. */
  readonly resolved: number;
  /** Checks a dependency that was not made the usual way, before it is injected. */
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
  /** The index of the current checkpoint. The plan's code writes it, and `caller`, in line. */
  at = 0;
  caller: Frame | undefined = undefined;
  /** Shared with its creation, and present whenever that is: one test says whether to `close`. */
  leftovers: Leftovers | undefined = undefined;
  readonly record: BeanRecord;
  #creation: Creation | undefined = undefined;

  constructor(
    readonly plan: Plan,
    readonly checkpoints: readonly Checkpoint[],
  ) {
    this.record = plan.record;
  }

  get point(): Input | undefined {
    return this.checkpoints[this.at]!.point;
  }

  get activity(): Activity {
    return this.checkpoints[this.at]!.activity;
  }

  ownLeftovers(): Leftovers {
    return (this.leftovers ??= new Leftovers());
  }

  materialize(): Creation {
    const parent = this.caller?.materialize();
    let creation = this.#creation;
    if (!creation) {
      const { scope } = ambient;
      const kind = this.record.container.settings.scopes.get(this.plan.scope);
      const owner = parent ? undefined : new Leftovers();
      const request = { scope, owner, isInjected: !owner, asBuilt: kind && !isManaged(kind) };
      creation = this.#creation = new Creation(this.plan, request, parent ?? null);
      creation.ownLeftovers(this.ownLeftovers());
      if (kind && isManaged(kind)) scope!.reserve(creation);
      creation.begin(true);
      creation.count();
    }
    creation.running(this.activity);
    creation.resolving(this.point);
    return creation;
  }

  /** Takes the frame off the stack, and gives its creation to whoever goes on with the bean. */
  detach(): Creation {
    const creation = this.materialize();
    this.#creation = this.leftovers = undefined;
    ambient.frame = this.caller;
    return creation;
  }

  /** Ends any creation that was made from it, when the compiled plan went on to finish the bean. */
  close(bean: unknown): void {
    const creation = this.#creation;
    this.#creation = this.leftovers = undefined;
    if (!creation) return;
    creation.settle('done', bean);
    creation.leave(undefined);
    stopTrackingIfIdle();
  }
}

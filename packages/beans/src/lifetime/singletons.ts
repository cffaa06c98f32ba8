import type { Key } from '@vernal/core';
import type { Container } from '../container.js';
import { callbacksOf } from '../model/callbacks.js';
import { BeanCreationNotAllowedError } from '../model/errors/errors.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { currentCreation } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import type { RequestOptions } from '../runtime/request.js';
import type { Work } from '../runtime/task.js';
import { waitFor, waitsFor } from '../runtime/wait-graph.js';

/** Beans that all need each other. When beans start side by side, one task makes them all. */
export interface StartUpCycle {
  /** Where a serial start-up would enter the cycle. */
  readonly first: BeanRecord;
  /** The creation that did enter it. */
  entry?: Creation;
}

/** A start-up with a `concurrency` above 1, while it runs. */
interface ConcurrentStart {
  readonly cycles: Map<BeanRecord, StartUpCycle>;
  /** The singletons whose own code has failed. */
  readonly failed: Map<BeanRecord, unknown>;
  /** The errors that its workers have ended with. */
  readonly failures: unknown[];
}

/** The destruction of all singletons, while it runs. */
export interface Destruction {
  promise: Promise<void>;
  /** Whether its order was worked out ahead, around the cycles of proxies and providers. */
  isOrdered?: boolean;
}

/** Decides whether a singleton may be made, and puts the finished one in its record. */
export class Singletons {
  /** Whether new singletons are refused for good. */
  isStopped = false;
  /** How often the factory has been stopped, or its singletons destroyed. */
  closings = 0;
  destruction: Destruction | undefined = undefined;
  concurrentStart: ConcurrentStart | undefined = undefined;
  /** The names that `setCurrentlyInCreation` has excluded from the check for cycles. */
  readonly exclusions = new Set<string>();

  constructor(readonly container: Container) {}

  /** Whether a claim can neither be refused, nor have to wait for its turn. */
  get canClaimAtOnce(): boolean {
    return !this.isStopped && !this.destruction && !this.concurrentStart;
  }

  /** Makes this request the one that creates the singleton. */
  claim(plan: Plan, request: RequestOptions): Creation {
    const { record } = plan;
    if (this.isStopped || this.destruction) throw beingDestroyed(record);
    const start = this.concurrentStart;
    // Later requests in the same start-up share a failure, as the requests that waited did.
    if (start?.failed.has(record)) throw start.failed.get(record);
    const creation = new Creation(plan, request);
    record.beginCreation(creation);
    const cycle = start?.cycles.get(record);
    if (cycle && !cycle.entry?.isRunning) cycle.entry = creation;
    return creation;
  }

  /** Waits while another task is making the singleton's cycle, and shares its failure. */
  *waitForTurn(record: BeanRecord): Work<void> {
    const cycle = this.concurrentStart?.cycles.get(record);
    for (let entry; (entry = cycle?.entry)?.isRunning && !waitsFor(entry, currentCreation());) {
      yield* waitFor(entry);
      entry.throwIfAbandoned();
    }
  }

  /** Stores a finished singleton. Outside callers get it once its whole cycle is finished. */
  store({ record, raw, treatment, usesEarlyReferences }: Creation, bean: unknown): void {
    const known = bean === raw && raw !== null ? treatment : undefined;
    const callbacks = known ? known.callbacks : callbacksOf(bean);
    record.setInstance(bean, callbacks);
    this.container.types.adopt(record, callbacks, undefined, known?.type);
    if (!usesEarlyReferences) record.publish();
  }

  /** Makes an object from outside the singleton of a record. It matches `keys` whatever it is. */
  adopt(record: BeanRecord, object: unknown, keys: readonly Key[]): void {
    const { container } = this;
    const callbacks = callbacksOf(object);
    record.evict();
    record.markForeign();
    record.setInstance(object, callbacks);
    record.publish();
    container.disposals.spare(object);
    container.types.adopt(record, callbacks, keys);
    container.invalidate();
  }

  /** Refuses new singletons for good. A destruction by itself does so only while it runs. */
  stop(): void {
    this.isStopped = true;
    this.closings++;
  }

  /** `undefined` says that the destruction has ended. */
  setDestruction(destruction: Destruction | undefined): void {
    this.destruction = destruction;
    if (destruction) this.closings++;
  }

  /** `undefined` says that the start-up has ended. */
  setConcurrentStart(start: ConcurrentStart | undefined): void {
    this.concurrentStart = start;
  }
}

function beingDestroyed({ name }: BeanRecord): BeanCreationNotAllowedError {
  const reason = `'${name}' cannot be created: the singletons are being destroyed.`;
  return new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason, {
    beanName: name,
    fix: 'Inject what a destroy method needs, rather than looking it up.',
  });
}

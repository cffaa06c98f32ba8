import type { BeanRecord } from '../registry/record.js';
import type { Work } from '../runtime/task.js';
import { isFirmEdge, isLooselyHeld } from './close-order.js';
import type { Disposer } from './disposer.js';

/**
 * The order in which a singleton is taken down: its dependents, itself, and then its inner beans.
 * A cycle counts as one bean, found as in Tarjan's algorithm. A subclass says what happens to each.
 */
export abstract class Teardown {
  /** The records that have been entered and not yet disposed, numbered as they came. */
  readonly #open = new Map<BeanRecord, number>();
  /** Those of them that wait for the rest of their cycle. */
  readonly #waiting: { record: BeanRecord; disposer: Disposer | undefined }[] = [];
  #count = 0;

  protected abstract dispose(disposer: Disposer): Work<void> | undefined;
  protected abstract leave(record: BeanRecord): void;
  protected enter?(record: BeanRecord): Work<void>;

  /** Gives the lowest number of an open record that its dependents lead back to. */
  *visit(record: BeanRecord): Work<number> {
    if (this.#open.has(record)) return this.#open.get(record)!;
    const number = this.#count++;
    const firstMember = this.#waiting.length;
    // Spring goes round a cycle again, even if an inner bean then goes before its owner. Its files keep that order.
    if (!(record.plan?.definition ?? record.definition)?.springDestructionOrder)
      this.#open.set(record, number);
    const disposer = record.container.disposals.take(record);
    if (this.enter) yield* this.enter(record);
    let lowest = number;
    for (const dependent of record.takeDependents()) {
      if (goesFirst(dependent, record))
        lowest = Math.min(lowest, (yield this.visit(dependent)) as number);
    }
    this.#waiting.push({ record, disposer });
    if (lowest === number) yield* this.#finish(firstMember);
    return lowest;
  }

  *#finish(firstMember: number): Work<void> {
    const members = this.#waiting.splice(firstMember);
    for (const { record, disposer } of members) {
      if (disposer) yield* this.dispose(disposer) ?? [];
      // Its inner beans lead back to it, and must not go on to dependents that it has gained since.
      if (this.#open.has(record)) this.#open.set(record, Infinity);
    }
    for (const { record } of members) {
      for (const inner of record.takeContained()) yield this.visit(inner);
      this.#open.delete(record);
      this.leave(record);
    }
  }
}

/** To destroy one bean spares those that hold only a proxy or a provider of a bean that needs it. */
function goesFirst(dependent: BeanRecord, record: BeanRecord): boolean {
  const { destruction } = record.container.singletons;
  if (!destruction) return !isLooselyHeld(dependent);
  return !destruction.isOrdered || isFirmEdge(dependent, record);
}

import type { Disposer } from '../../lifecycle/disposer.js';
import type { BeanRecord } from '../../registry/record.js';
import type { Work } from '../../work/task.js';

/**
 * The order in which a singleton is taken down: its dependents, itself, and then its inner beans.
 * A subclass says what happens to each.
 */
export abstract class Teardown {
  readonly #open = new Set<BeanRecord>();
  /** Once a cycle has been met, inner beans wait for all of its members. */
  #postponed: BeanRecord[] | undefined = undefined;

  protected abstract dispose(disposer: Disposer): Work<void> | undefined;
  protected abstract leave(record: BeanRecord): void;
  protected enter?(record: BeanRecord): Work<void>;

  *run(root: BeanRecord): Work<void> {
    yield this.visit(root);
    for (const inner of this.#postponed ?? []) yield this.visit(inner);
  }

  protected *visit(record: BeanRecord): Work<void> {
    // Spring goes round a cycle again, which destroys inner beans before their owner. Its files keep that order.
    if (this.#open.has(record) && !record.plan?.definition.source) {
      this.#postponed ??= [];
      return;
    }
    this.#open.add(record);
    const disposer = record.takeDisposer();
    if (this.enter) yield* this.enter(record);
    for (const dependent of record.takeDependents()) yield this.visit(dependent);
    if (disposer) yield* this.dispose(disposer) ?? [];
    for (const inner of record.takeContained()) {
      if (this.#postponed) this.#postponed.push(inner);
      else yield this.visit(inner);
    }
    this.#open.delete(record);
    this.leave(record);
  }
}

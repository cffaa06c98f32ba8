import type { Container } from '../../container.js';
import type { Disposer } from '../../lifecycle/disposer.js';
import { has, isEmpty } from '../../registry/edges.js';
import type { BeanRecord } from '../../registry/record.js';
import { stronglyConnected } from '../../resolution/components.js';
import type { Work } from '../../work/task.js';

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
    if (!(record.plan?.definition ?? record.definition)?.source) this.#open.set(record, number);
    const disposer = record.takeDisposer();
    if (this.enter) yield* this.enter(record);
    for (const outsider of takeOutsiders(record)) yield this.visit(outsider);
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
      this.#open.delete(record);
    }
    for (const { record } of members) {
      for (const inner of record.takeContained()) yield this.visit(inner);
      this.leave(record);
    }
  }
}

/**
 * A singleton reaches a request bean, or one behind a scoped proxy, without holding what that needs,
 * and so is not destroyed with it. When all are destroyed it does go first, unless that closes a cycle.
 * What a provider gave yields in a cycle too.
 */
function goesFirst(dependent: BeanRecord, record: BeanRecord): boolean {
  const cycles = looseCycles(record.container);
  if (!cycles) return !isLooselyHeld(dependent);
  if (!cycles.has(record) || cycles.get(dependent) !== cycles.get(record)) return true;
  return !isLooselyHeld(dependent) && !has(dependent.extras.lateDependencies, record);
}

/** No walk goes round such a cycle, so those that need it from outside are taken as it is entered. */
function takeOutsiders(record: BeanRecord): BeanRecord[] {
  const cycles = looseCycles(record.container);
  const cycle = cycles?.get(record);
  return (cycle?.splice(0) ?? [])
    .flatMap(({ dependents }) => [...dependents])
    .filter((dependent) => cycles!.get(dependent) !== cycle);
}

function isLooselyHeld(record: BeanRecord): boolean {
  return record.isProxied || record.plan?.scope === 'request';
}

function hasLooseEdges(record: BeanRecord): boolean {
  return isLooselyHeld(record) || !isEmpty(record.extras.lateDependencies);
}

/** While all are destroyed: the members of each cycle in which an edge may have to yield. */
function looseCycles({
  destruction,
  registry,
}: Container): Map<BeanRecord, BeanRecord[]> | undefined {
  if (!destruction) return undefined;
  return (destruction.cycles ??= new Map(
    stronglyConnected(registry.nodes().filter(hasLooseEdges), (node) => node.dependencies)
      .filter((cycle) => cycle.some(hasLooseEdges))
      .flatMap((cycle) => cycle.map((member) => [member, cycle])),
  ));
}

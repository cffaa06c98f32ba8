import { isDeferred, type Bean, type Description, type Edge } from './description.js';

/** All the edges from one bean to another, which are drawn as one arrow. */
export interface Link {
  readonly from: string;
  readonly to: string;
  readonly edges: readonly Edge[];
  readonly isDeferred: boolean;
  readonly isInCycle: boolean;
}

type Cycle = Description['cycles'][number];

/** A description, indexed for walking. The report's page uses it too, so it needs nothing of Node. */
export class BeanGraph {
  readonly beans: ReadonlyMap<string, Bean>;
  readonly links: readonly Link[];
  readonly #cycles: ReadonlyMap<string, Cycle>;
  readonly #outgoing: ReadonlyMap<string, Link[]>;
  readonly #incoming: ReadonlyMap<string, Link[]>;

  constructor({ beans, edges, cycles }: Description) {
    this.beans = new Map(beans.map((bean) => [bean.name, bean]));
    this.#cycles = new Map(cycles.flatMap((cycle) => cycle.beans.map((name) => [name, cycle])));
    const pairs = groupBy(edges, ({ from, to }) => JSON.stringify([from, to]));
    this.links = Array.from(pairs.values(), (parallel) => this.#link(parallel));
    this.#outgoing = groupBy(this.links, ({ from }) => from);
    this.#incoming = groupBy(this.links, ({ to }) => to);
  }

  linksFrom(name: string): readonly Link[] {
    return this.#outgoing.get(name) ?? [];
  }

  linksTo(name: string): readonly Link[] {
    return this.#incoming.get(name) ?? [];
  }

  cycleOf(name: string): Cycle | undefined {
    return this.#cycles.get(name);
  }

  /** The beans worth drawing: the application's, and those of the container that it is wired to. */
  drawnBeans(): Bean[] {
    const isOwn = (name: string): boolean => !this.beans.get(name)!.infrastructure;
    const isWired = (name: string): boolean => [...this.neighbourhood(name, 1)].some(isOwn);
    return [...this.beans.values()].filter(
      ({ name, owner }) => isOwn(name) || (owner === undefined && isWired(name)),
    );
  }

  linksAmong(beans: readonly Bean[]): Link[] {
    const names = new Set(beans.map(({ name }) => name));
    return beans.flatMap(({ name }) => this.linksFrom(name).filter(({ to }) => names.has(to)));
  }

  /** The bean, what it needs and what needs it, up to `depth` steps away. The nearest come first. */
  neighbourhood(name: string, depth: number): Set<string> {
    const needed = new Set([name]);
    const needing = new Set([name]);
    const all = new Set([name]);
    let [below, above] = [[name], [name]];
    for (let step = 0; step < depth && below.length + above.length > 0; step++) {
      below = advance(below, needed, (it) => this.linksFrom(it).map(({ to }) => to));
      above = advance(above, needing, (it) => this.linksTo(it).map(({ from }) => from));
      for (const found of [...below, ...above]) all.add(found);
    }
    return all;
  }

  #link(edges: Edge[]): Link {
    const { from, to } = edges[0]!;
    const deferred = edges.every(isDeferred);
    const cycle = this.cycleOf(from);
    const isInCycle = !deferred && cycle !== undefined && cycle === this.cycleOf(to);
    return { from, to, edges, isDeferred: deferred, isInCycle };
  }
}

/** One step of a breadth-first walk: gives the beans that it is the first to reach. */
function advance(front: string[], seen: Set<string>, next: (name: string) => string[]): string[] {
  return front.flatMap(next).filter((name) => !seen.has(name) && seen.add(name));
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

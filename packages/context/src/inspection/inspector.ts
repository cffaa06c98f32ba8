import { BeansError } from '@vernal/beans';
import { Graph } from '@vernal/beans/internal';
import type { Generation } from '../refresh/generation.js';
import { notActive } from '../state/errors.js';
import type { Generations } from '../state/generations.js';
import { describeGeneration } from './describe.js';
import { findProblems } from './problems.js';
import { Rehearsal, type Subclass } from './rehearsal.js';
import type { ContextDescription, ValidationProblem } from './types.js';

/** A class name can lead to an import whose module names a further class, but not for long. */
const MOST_READINGS = 5;

/** Answers `validate()` and `describe()`: from the context's factory once it is open, else from a rehearsal. */
export class Inspector {
  readonly #generations: Generations;
  readonly #parent: Inspector | undefined;
  /** A function, since a subclass cannot answer until it is constructed. */
  readonly #subclass: () => Subclass;
  /** What `validate()` saw, if a synchronous rehearsal would see less, and the state that it was in. */
  #seen: { description: ContextDescription; stamp: unknown[] } | undefined;

  constructor(generations: Generations, parent: Inspector | undefined, subclass: () => Subclass) {
    this.#generations = generations;
    this.#parent = parent;
    this.#subclass = subclass;
  }

  async validate(): Promise<ValidationProblem[]> {
    const live = this.#live('validate()');
    if (live) return findProblems(live, await readGraph(live));
    const rehearsal = await this.#rehearse();
    try {
      const { generation } = rehearsal;
      const graph = rehearsal.isCutShort
        ? new Graph(generation.container, [])
        : await readGraph(generation);
      this.#seen =
        rehearsal.wasAsync || rehearsal.isCutShort
          ? { description: describeGeneration(generation, graph, false), stamp: this.#stamp() }
          : undefined;
      return await findProblems(generation, graph, rehearsal);
    } finally {
      await rehearsal.end();
    }
  }

  describe(): ContextDescription {
    const live = this.#live('describe()');
    if (live) return describeGeneration(live, new Graph(live.container), true);
    const stamp = this.#stamp();
    if (this.#seen?.stamp.every((part, at) => Object.is(part, stamp[at]))) {
      return structuredClone(this.#seen.description);
    }
    const { generation } = this.#rehearseNow();
    return describeGeneration(generation, new Graph(generation.container), false);
  }

  /** The generation whose beans can be asked for, or nothing if a refresh is still to come. */
  #live(method: string): Generation | undefined {
    const { generation, status, hasEnded } = this.#generations.current;
    if (generation.isOpen) return generation;
    if (status === 'new' || (hasEnded && this.#subclass().isRefreshable)) return undefined;
    throw notActive(method, status);
  }

  /** The parent, unless its own factory is there to be used. */
  get #unstartedParent(): Inspector | undefined {
    const parent = this.#parent;
    return parent && !parent.#generations.current.generation.isOpen ? parent : undefined;
  }

  async #rehearse(): Promise<Rehearsal> {
    const parent = this.#unstartedParent;
    const above = parent && (await parent.#rehearse());
    const scans = await Promise.allSettled(this.#generations.scans);
    const rehearsal = new Rehearsal(this.#generations, this.#subclass(), above);
    for (const scan of scans) if (scan.status === 'rejected') rehearsal.cutShort(scan.reason);
    await rehearsal.run();
    return rehearsal;
  }

  #rehearseNow(): Rehearsal {
    const subclass = this.#subclass();
    if (subclass.load || this.#generations.scans.length > 0) {
      const reason = 'describe() was called on a context whose definitions are yet to be read.';
      throw new BeansError('DEFINITIONS_NOT_LOADED', reason, {
        fix: "First 'await context.validate()', or 'await context.refresh()'.",
      });
    }
    const parent = this.#unstartedParent;
    const rehearsal = new Rehearsal(this.#generations, subclass, parent && parent.#rehearseNow());
    rehearsal.runNow();
    return rehearsal;
  }

  /** It differs after any registration, refresh or change of profiles, here or in an ancestor. */
  #stamp(): unknown[] {
    const { current } = this.#generations;
    const { container, conditions, overrides, environment, inspectors, events } =
      current.generation;
    const own = [container, current.status, container.revision, conditions.held.length];
    const above = this.#parent ? this.#parent.#stamp() : [];
    return [
      ...own,
      overrides.size,
      inspectors.size,
      events.listeners.revision,
      environment.activeProfiles.join(),
      ...above,
    ];
  }
}

async function readGraph({ container }: Generation): Promise<Graph> {
  for (let readings = 1; ; readings++) {
    const graph = new Graph(container);
    if (graph.imports.length === 0 || readings === MOST_READINGS) return graph;
    await Promise.all(graph.imports);
  }
}

import type { Key } from '@vernal/core';
import type { Container } from '../container.js';
import type { Recipe } from '../creation/compiled/recipe.js';
import type { Creation } from '../creation/creation.js';
import type { BeanDefinition } from '../definition/bean-definition.js';
import { isFactory, type Callbacks } from '../lifecycle/callbacks.js';
import type { Disposer } from '../lifecycle/disposer.js';
import type { Plan } from '../resolution/plan.js';

/** Most beans have a few edges, and a short array is a third the size of a `Set`. */
type Edges = readonly BeanRecord[] | Set<BeanRecord>;

const NO_EDGES: Edges = [];
const MOST_IN_AN_ARRAY = 32;

/** A bean that a search found. `&name` is found apart from `name`. */
export interface Match {
  readonly name: string;
  readonly record: BeanRecord;
}

/** What a `FactoryBean` singleton has beside its instance. */
export interface FactoryState {
  /** Built to learn the product's type, and not yet populated. */
  unfinished?: unknown;
  /** The creation that built it, which may hold early references. */
  probe?: Creation;
  /** How far the factory had come when this could not be built for another's probe. */
  probeFailedAt?: number;
  product?: unknown;
  productCreation?: Creation;
  isProcessingProduct?: boolean;
}

/**
 * All that the container knows about one name: its definition, plan, state and edges.
 *
 * Spring's three singleton caches are states here. While `creation` is building, its `raw` is the
 * early factory and its `early` the early reference; then `instance` is the finished bean.
 */
export class BeanRecord implements Match {
  /** Absent for a registered singleton, and for a name that only has edges. */
  definition: BeanDefinition | undefined = undefined;
  plan: Plan | undefined = undefined;
  /** Its place in registration order. */
  position = 0;
  /** The class or key that its name was derived from, if it was given none. */
  namedAfter: Key | undefined = undefined;

  /** The bean's class, predicted or actual, and the other keys that it matches. */
  type: Key | undefined = undefined;
  otherKeys: readonly Key[] | undefined = undefined;
  /** The callbacks that `type` gives its instances, if it is the class that the definition builds. */
  classCallbacks: Callbacks | undefined = undefined;

  /** The singleton's creation, for as long as it, or a bean whose early reference it holds, runs. */
  creation: Creation | undefined = undefined;
  /** The finished singleton. No bean is `undefined`. */
  instance: unknown = undefined;
  /** What any caller may be given at once: the singleton or its product, once all it holds is done. */
  ready: unknown = undefined;
  /** Its place in the order in which singletons were finished. */
  finishedAs = 0;
  /** Whether it was asked for in earnest, and not only to learn its type. */
  wasRequested = false;
  /** Whether `instance` came from outside, by `registerSingleton` or `override`. */
  isForeign = false;
  /** The callbacks of the singleton. */
  callbacks: Callbacks = 0;
  factoryState: FactoryState | undefined = undefined;
  disposer: Disposer | undefined = undefined;

  /** How many instances are being made, if it is no singleton. */
  activeCreations = 0;
  recipe: Recipe | undefined = undefined;
  /** Its index in a `ScopeStore`, or negative if it has none. */
  slot = -1;

  dependencies = NO_EDGES;
  dependents = NO_EDGES;
  /** Its inner beans, which are destroyed after it. */
  contained = NO_EDGES;

  /** Of its first creation, in whole microseconds: a fraction would take an object of its own. */
  #startedAt = 0;
  #totalTime = -1;
  #ownTime = 0;

  constructor(
    readonly container: Container,
    readonly name: string,
  ) {}

  get record(): this {
    return this;
  }

  get isFactory(): boolean {
    return isFactory(this.callbacks);
  }

  /** Whether any creation of it has succeeded. */
  get wasMade(): boolean {
    return this.#totalTime >= 0;
  }

  /** When its first creation began, by core's `now()`. */
  get startedAt(): number | undefined {
    return this.wasMade ? this.#startedAt / 1000 : undefined;
  }

  get totalTime(): number {
    return Math.max(0, this.#totalTime) / 1000;
  }

  /** The total, less the time of the beans that it waited for. */
  get ownTime(): number {
    return this.#ownTime / 1000;
  }

  noteTimes(startedAt: number, totalTime: number, ownTime: number): void {
    this.#startedAt = Math.round(startedAt * 1000);
    this.#totalTime = Math.max(0, Math.round(totalTime * 1000));
    this.#ownTime = Math.round(ownTime * 1000);
  }

  get exists(): boolean {
    return this.instance !== undefined;
  }

  get isInCreation(): boolean {
    return (
      this.creation?.isRunning === true ||
      this.activeCreations > 0 ||
      this.factoryState?.isProcessingProduct === true
    );
  }

  /** The singleton as type queries see it. They use an early reference, but never make one. */
  get visibleInstance(): unknown {
    return this.instance !== undefined ? this.instance : this.creation?.early;
  }

  hasKey(key: Key): boolean {
    return this.type === key || this.otherKeys?.includes(key) === true;
  }

  dependOn(dependency: BeanRecord): void {
    this.dependencies = added(this.dependencies, dependency);
    dependency.dependents = added(dependency.dependents, this);
  }

  contain(inner: BeanRecord): void {
    this.contained = added(this.contained, inner);
    this.dependOn(inner);
  }

  dependsOn(other: BeanRecord): boolean {
    const edges = this.dependencies;
    return edges instanceof Set ? edges.has(other) : edges.includes(other);
  }

  /** Whether it had to wait for `other`, directly or not. Nothing waits behind a scoped proxy. */
  needs(other: BeanRecord): boolean {
    if (isProxied(this) || isProxied(other)) return false;
    // From both ends in turn, so that it takes as long as the smaller side.
    const down = reach(this, 'dependencies');
    const up = reach(other, 'dependents');
    for (;;) {
      const [below, above] = [down.next(), up.next()];
      if (below.done || above.done) return false;
      if (below.value === other || above.value === this) return true;
    }
  }

  get hasDependents(): boolean {
    return !isEmpty(this.dependents);
  }

  /** Removes the edges of one kind and returns their ends. */
  take(kind: 'dependents' | 'contained'): Iterable<BeanRecord> {
    const edges = this[kind];
    this[kind] = NO_EDGES;
    return edges;
  }

  dropDependencies(): void {
    for (const dependency of this.dependencies) {
      dependency.dependents = removed(dependency.dependents, this);
    }
    this.dependencies = NO_EDGES;
  }

  dropEdges(): void {
    this.dependencies = this.dependents = this.contained = NO_EDGES;
  }

  /** Lets every caller have the singleton, now that nothing which it holds is unfinished. */
  publish(): void {
    this.creation = undefined;
    if (!this.isFactory) this.ready = this.instance;
  }

  /** Forgets the singleton. A creation that is still running is left to end by itself. */
  evict(): void {
    if (!this.creation?.isRunning) this.creation = undefined;
    this.instance = this.ready = this.factoryState = undefined;
    this.isForeign = false;
    this.callbacks = 0;
    if (this.plan?.isOutdated) this.plan = undefined;
  }
}

function* reach(start: BeanRecord, edges: 'dependencies' | 'dependents'): Generator<BeanRecord> {
  const reached = new Set([start]);
  for (const record of reached) {
    if (isProxied(record)) continue;
    for (const next of record[edges]) {
      yield next;
      reached.add(next);
    }
  }
}

function isProxied({ plan }: BeanRecord): boolean {
  return plan?.definition.scopedProxy === true && !plan.isSingleton;
}

function isEmpty(edges: Edges): boolean {
  return (edges instanceof Set ? edges.size : edges.length) === 0;
}

function added(edges: Edges, record: BeanRecord): Edges {
  if (edges instanceof Set) return edges.add(record);
  if (edges.includes(record)) return edges;
  if (edges.length >= MOST_IN_AN_ARRAY) return new Set(edges).add(record);
  // Allocated at its exact size: `push` would reserve room for seventeen.
  const grown = new Array<BeanRecord>(edges.length + 1);
  for (let index = 0; index < edges.length; index++) grown[index] = edges[index]!;
  grown[edges.length] = record;
  return grown;
}

function removed(edges: Edges, record: BeanRecord): Edges {
  if (!(edges instanceof Set)) return edges.filter((other) => other !== record);
  edges.delete(record);
  return edges;
}

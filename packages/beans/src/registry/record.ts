import type { Key } from '@vernal/core';
import type { Container } from '../container.js';
import type { Recipe } from '../engine/lookup/fetch.js';
import type { BeanDefinition } from '../model/bean-definition.js';
import { isFactory, type Callbacks } from '../model/callbacks.js';
import type { Creation } from '../runtime/creation.js';
import { added, has, isEmpty, NO_EDGES, reach, removed, type Edges } from './edges.js';
import type { Plan } from './plan.js';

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

/** What a plain singleton does not need, kept apart so that its record stays small. */
class Extras {
  isForeign = false;
  factoryState: FactoryState | undefined = undefined;
  /** Its inner beans, which are destroyed after it. */
  contained = NO_EDGES;
  /** The dropped edges of a bean that is no singleton. An open scope still goes by them. */
  formerDependencies = NO_EDGES;
  /** The dependencies, present or former, that only the use of a provider has led to. */
  lateDependencies = NO_EDGES;
  /** How many instances are being made, if it is no singleton. */
  activeCreations = 0;
  recipe: Recipe | undefined = undefined;
  /** Its index in a `ScopeStore`, or negative if it has none. */
  slot = -1;
}

const NO_EXTRAS = /* @__PURE__ */ new Extras();

/**
 * All that the container knows about one name: its definition, plan, state and edges.
 *
 * Spring's three singleton caches are states here. While `creation` runs, its `early` is first
 * exposed and may then have a reference. Afterwards `instance` is the finished bean.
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

  /** The singleton's creation, until it has ended, and so have those whose early references it uses. */
  creation: Creation | undefined = undefined;
  /** The finished singleton. No bean is `undefined`. */
  instance: unknown = undefined;
  /** What any caller may be given at once: the singleton or its product, once all it holds is done. */
  ready: unknown = undefined;
  /** Its place in the order in which singletons were finished. */
  finishedAs = 0;
  /** Whether it was asked for in earnest, and not only to learn its type. */
  wasRequested = false;

  /** The callbacks of the singleton. Until there is one, those of `type`, if they have been sought. */
  callbacks: Callbacks | undefined = undefined;

  dependencies = NO_EDGES;
  dependents = NO_EDGES;
  #extras = NO_EXTRAS;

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

  get extras(): Readonly<Extras> {
    return this.#extras;
  }

  /** The extras, to be changed. */
  get ownExtras(): Extras {
    return this.#extras === NO_EXTRAS ? (this.#extras = new Extras()) : this.#extras;
  }

  /** Whether `instance` came from outside, by `registerSingleton` or `override`. */
  get isForeign(): boolean {
    return this.#extras.isForeign;
  }

  /** Whether it is injected as a scoped proxy. */
  get isProxied(): boolean {
    const definition = this.plan?.definition ?? this.definition;
    return definition?.scopedProxy === true && this.mayBeScoped;
  }

  /** Whether it is no singleton, as far as can be told without making its plan. */
  get mayBeScoped(): boolean {
    const { plan, definition } = this;
    if (plan) return !plan.isSingleton;
    return definition?.scope ? definition.scope !== 'singleton' : definition?.parent !== undefined;
  }

  get isFactory(): boolean {
    return this.instance !== undefined && isFactory(this.callbacks!);
  }

  /** The callbacks that a class gives its instances, if it is `type` and they are known. */
  callbacksOf(type: Key): Callbacks | undefined {
    return type === this.type && this.instance === undefined ? this.callbacks : undefined;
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
      this.#extras.activeCreations > 0 ||
      this.#extras.factoryState?.isProcessingProduct === true
    );
  }

  /** The singleton as type queries see it. They use an early reference, but never make one. */
  get visibleInstance(): unknown {
    return this.instance !== undefined ? this.instance : this.creation?.early?.reference;
  }

  hasKey(key: Key): boolean {
    return this.type === key || this.otherKeys?.includes(key) === true;
  }

  dependOn(dependency: BeanRecord): void {
    this.dependencies = added(this.dependencies, dependency);
    dependency.dependents = added(dependency.dependents, this);
  }

  contain(inner: BeanRecord): void {
    this.ownExtras.contained = added(this.extras.contained, inner);
    this.dependOn(inner);
  }

  dependsOn(other: BeanRecord): boolean {
    return has(this.dependencies, other);
  }

  /** Whether it had to wait for `other`, directly or not. Nothing waits behind a scoped proxy. */
  needs(other: BeanRecord): boolean {
    // From both ends in turn, so that it takes as long as the smaller side.
    const down = reach(this, 'dependencies', (record) => record.isProxied);
    const up = reach(other, 'dependents', (record) => record.isProxied);
    for (;;) {
      const [below, above] = [down.next(), up.next()];
      if (below.done || above.done) return false;
      if (below.value === other || above.value === this) return true;
    }
  }

  get hasDependents(): boolean {
    return !isEmpty(this.dependents);
  }

  /** Removes the edges to its dependents, and returns those. */
  takeDependents(): BeanRecord[] {
    const dependents = [...this.dependents];
    this.dependents = NO_EDGES;
    return dependents;
  }

  takeContained(): Edges {
    const { contained } = this.#extras;
    if (contained !== NO_EDGES) this.#extras.contained = NO_EDGES;
    return contained;
  }

  dropDependencies(): void {
    retireEdges(this);
    for (const dependency of this.dependencies) {
      dependency.dependents = removed(dependency.dependents, this);
    }
    this.dependencies = NO_EDGES;
  }

  dropEdges(): void {
    retireEdges(this);
    this.dependencies = this.dependents = NO_EDGES;
    this.takeContained();
  }

  beginCreation(creation: Creation): void {
    this.creation = creation;
  }

  endCreation(creation: Creation): void {
    if (this.creation === creation) this.creation = undefined;
  }

  /** Counts the instances in flight of a bean that is no singleton. */
  countCreations(change: 1 | -1): void {
    this.ownExtras.activeCreations += change;
  }

  /** A bean that has never been made starts from a fresh plan the next time. */
  requestFailed(): void {
    if (!this.wasMade) this.wasRequested = false;
  }

  markForeign(): void {
    this.ownExtras.isForeign = this.wasRequested = true;
  }

  setInstance(instance: unknown, callbacks: Callbacks): void {
    this.instance = instance;
    this.callbacks = callbacks;
    this.finishedAs = this.container.registry.nextPosition();
  }

  /** Lets every caller have the singleton, now that nothing which it holds is unfinished. */
  publish(): void {
    this.creation = undefined;
    if (!this.isFactory) this.ready = this.instance;
  }

  /** Forgets the singleton. A creation that is still running is left to end by itself. */
  evict(): void {
    if (!this.creation?.isRunning) this.creation = undefined;
    this.instance = this.ready = undefined;
    if (this.#extras !== NO_EXTRAS) {
      this.#extras.factoryState = undefined;
      this.#extras.isForeign = false;
    }
    this.callbacks = undefined;
    if (this.plan?.isOutdated) this.plan = undefined;
  }
}

/** Open scopes still go by a scoped bean's edges. A singleton's successor starts with none. */
function retireEdges(record: BeanRecord): void {
  if (record.mayBeScoped) {
    for (const next of record.dependencies)
      record.ownExtras.formerDependencies = added(record.extras.formerDependencies, next);
  } else if (!isEmpty(record.extras.lateDependencies)) {
    record.ownExtras.lateDependencies = NO_EDGES;
  }
}

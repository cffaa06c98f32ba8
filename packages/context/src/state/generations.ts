import type { Class } from '@vernal/core';
import { registerScanned } from '../annotations/scan.js';
import type { ApplicationContext } from '../application-context.js';
import { signalOf, type RefreshOptions, type Settings } from '../options.js';
import { Generation } from '../refresh/generation.js';
import { installDefaults } from '../refresh/prepare-factory.js';
import { Activity, type Steps } from './activity.js';
import { cannotRefresh, closedMeanwhile, notActive, parentNotActive } from './errors.js';

/** Something that the application registered in code. */
export type Registration = (generation: Generation) => void;

/** A context's present generation, and what it takes to make another like it. */
export class Generations {
  current: Activity;

  readonly #context: ApplicationContext;
  readonly #settings: Settings;
  readonly #parent: Generations | undefined;
  /** A function, since a subclass cannot answer until it is constructed. */
  readonly #isRefreshable: () => boolean;
  #registrations: Registration[] = [];
  readonly #scans = new Set<Promise<void>>();
  #isRetiring = false;
  #wantsShutdownHook = false;

  constructor(
    context: ApplicationContext,
    settings: Settings,
    parent: Generations | undefined,
    isRefreshable: () => boolean,
  ) {
    this.#context = context;
    this.#settings = settings;
    this.#parent = parent;
    this.#isRefreshable = isRefreshable;
    this.current = new Activity(context, this.create());
  }

  /** A new generation that has everything that was registered through the context. */
  create(parent = this.#parent && this.#parent.#open().generation): Generation {
    const generation = new Generation(this.#settings, parent);
    installDefaults(this.#context, generation);
    for (const registration of this.#registrations) registration(generation);
    return generation;
  }

  /** Applies a registration now, and keeps it for the generations to come. */
  register(method: string, registration: Registration): void {
    const { generation, status, hasEnded } = this.#open();
    if (hasEnded) throw notActive(method, status);
    registration(generation);
    // What is registered during a refresh comes from beans, which will do so again.
    if (status === 'new' || (status === 'active' && this.#isRefreshable())) {
      this.#registrations.push(registration);
    }
  }

  /** Registers the result of a scan. A refresh waits for it, should the application not do so. */
  registerWhenFound(search: Promise<Class[]>): Promise<void> {
    const isEarly = this.#open().status === 'new';
    const scan = search.then((classes) => {
      const registration: Registration = ({ beanFactory }) => registerScanned(beanFactory, classes);
      this.register('scan()', registration);
      if (isEarly && this.current.status === 'refreshing') this.#registrations.push(registration);
    });
    this.#scans.add(scan);
    return scan.finally(() => this.#scans.delete(scan));
  }

  /** The scans that have yet to register what they find. */
  get scans(): Promise<void>[] {
    return [...this.#scans];
  }

  /** The first step of a refresh. */
  async prepareRefresh({ parent }: Generation): Promise<void> {
    const above = this.#parent?.current;
    if (above && !(above.generation.isOpen && above.generation === parent)) {
      throw parentNotActive(above.generation === parent ? above.status : 'closed');
    }
    await Promise.all(this.#scans);
  }

  /** Refreshes the next generation. If one is active, it is ended first. */
  async refresh(options: RefreshOptions | undefined, steps: Steps): Promise<void> {
    const signal = signalOf(options);
    const isRefreshable = this.#isRefreshable();
    const previous = this.current;
    if (this.#isRetiring) throw cannotRefresh('refreshing', isRefreshable);
    if (isRefreshable && previous.status === 'active' && !previous.isCloseRequested) {
      this.#isRetiring = true;
      await previous.end().finally(() => (this.#isRetiring = false));
      if (previous.isCloseRequested) throw closedMeanwhile('refreshing');
    }
    const activity = this.#open();
    if (activity.status !== 'new' || activity.isCloseRequested) {
      throw cannotRefresh(
        activity.isCloseRequested && !activity.hasEnded ? 'closing' : activity.status,
        isRefreshable,
      );
    }
    if (!isRefreshable) this.#registrations = [];
    if (this.#wantsShutdownHook) activity.hookToSignals();
    await activity.refresh(steps, signal);
  }

  /** The hook goes with the generation that it closes, and each later one gets its own. */
  registerShutdownHook(): void {
    this.#wantsShutdownHook = true;
    this.current.hookToSignals();
  }

  /** The current generation, or its successor if it has ended and can have one. */
  #open(): Activity {
    if (this.current.hasEnded && this.#isRefreshable()) {
      this.current = new Activity(this.#context, this.create());
    }
    return this.current;
  }
}

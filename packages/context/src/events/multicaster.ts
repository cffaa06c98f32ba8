import { AsyncBeanError } from '@vernal/beans';
import { keyOfKind, type Container } from '@vernal/beans/internal';
import type { Key } from '@vernal/core';
import type { ExpressionLimits } from '@vernal/expression';
import { callee, type Callee } from '../support/failures.js';
import { withoutFactoryPrefix } from '../support/find-beans.js';
import { rankOf, sortByRank, type Named, type Rank } from '../support/ranking.js';
import { findReplacement } from '../support/replacements.js';
import { pendingResult } from '../support/results.js';
import type { ApplicationEventMulticaster, ApplicationListener } from './contracts.js';
import { FINDING_LISTENERS, taskOf, type Delivery, type Pending } from './delivery.js';
import { isEventListenerInUse } from './event-listener.js';
import { isListener, ListenerRegistry } from './listener-registry.js';
import { invokeListener, MethodListeners, type MethodListener } from './method-listeners.js';

/** One call that an event may lead to. */
interface Receiver extends Rank {
  readonly callee: Callee;
  receive(event: object, delivery: Delivery): Pending;
}

const BEAN_NAME = 'applicationEventMulticaster';

/** Takes events to one context's listeners, and on to its parent's. */
export class Multicaster {
  readonly listeners: ListenerRegistry;
  readonly #methods: MethodListeners;
  readonly #container: Container;
  readonly #parent: Multicaster | undefined;
  /** The events that came before the listener beans, or the marked methods, could be called. */
  #keptForBeans: object[] | undefined = [];
  #keptForMethods: object[] | undefined = [];
  #replacement: ApplicationEventMulticaster | undefined;
  #isClosed = false;
  /** The sorted receivers, while every one of them is a finished singleton. */
  #cache: { readonly stamp: readonly unknown[]; readonly receivers: Receiver[] } | undefined;

  constructor(container: Container, parent: Multicaster | undefined, limits?: ExpressionLimits) {
    this.#container = container;
    this.#parent = parent;
    this.listeners = new ListenerRegistry(container);
    this.#methods = new MethodListeners(container, limits);
  }

  publish(event: object, delivery: Delivery): void {
    if (this.#isClosed) return;
    if (this.#keptForBeans) this.#keptForBeans.push(event);
    else this.#multicast(event, delivery);
    this.#parent?.publish(event, delivery);
  }

  /** Has the listeners among the beans that are made from now on noticed. */
  watchBeans(): void {
    if (isEventListenerInUse()) this.#container.addProcessor(this.#methods);
    this.#container.addProcessor(this.listeners);
  }

  async findReplacement(): Promise<void> {
    this.#replacement = await findReplacement(this.#container, BEAN_NAME);
  }

  /** From now on, listener beans are made when an event needs them. Hands over the kept events. */
  openToBeans(delivery: Delivery): void {
    const kept = this.#keptForBeans ?? [];
    this.#keptForBeans = undefined;
    // Before any is made, while the definitions still tell which are meant to be listeners.
    this.listeners.beanNames();
    for (const event of kept) this.#multicast(event, delivery);
  }

  /**
   * Marked methods wait until the singletons are made. Their beans often need the very bean that
   * publishes, and making them for an event from its init method would be a cycle.
   */
  openToMethods(delivery: Delivery): void {
    const kept = this.#keptForMethods ?? [];
    this.#keptForMethods = undefined;
    // Even with no event kept, so that a faulty marking fails the refresh.
    const receivers = sortByRank(this.#methodReceivers(this.#methods.all()), (it) => it);
    if (receivers.length === 0) return;
    for (const event of kept) this.#deliver(event, receivers, delivery);
  }

  /** Lets go of every listener and event. */
  close(): void {
    this.#isClosed = true;
    this.#keptForBeans = this.#keptForMethods = this.#cache = this.#replacement = undefined;
    this.listeners.clear();
  }

  #multicast(event: object, delivery: Delivery): void {
    if (isEventListenerInUse()) this.#keptForMethods?.push(event);
    const methods = this.#keptForMethods ? undefined : this.#methods.all();
    const stamp = [this.#container.revision, this.listeners.revision, methods];
    if (this.#cache?.stamp.every((part, index) => part === stamp[index])) {
      return this.#deliver(event, this.#cache.receivers, delivery);
    }
    const found = this.listeners.existing();
    const names = this.listeners.beanNames();
    const isStable = names.every((name) => this.#container.factory.containsSingleton(name));
    delivery.call(FINDING_LISTENERS, () =>
      this.#fetchAll(names, found, () => {
        const all = [...this.#beanReceivers(found), ...this.#methodReceivers(methods ?? [])];
        const receivers = sortByRank(all, (it) => it);
        if (isStable) this.#cache = { stamp, receivers };
        this.#deliver(event, receivers, delivery);
      }),
    );
  }

  #deliver(event: object, receivers: readonly Receiver[], delivery: Delivery): void {
    const replacement = this.#replacement;
    if (!replacement) {
      for (const it of receivers) delivery.call(it.callee, () => it.receive(event, delivery));
      return;
    }
    const listeners = receivers.map((it) => ({
      onApplicationEvent: (given: object) =>
        delivery.callApart(it.callee, (apart) => it.receive(given, apart)),
    }));
    delivery.call(callee('LISTENER_FAILED', 'multicastEvent', BEAN_NAME), () =>
      pendingResult(replacement.multicastEvent(event, listeners), replacement),
    );
  }

  /** Adds the beans to `found`, then goes on: at once, unless one of them needs async work. */
  #fetchAll(names: string[], found: Named<ApplicationListener>[], then: () => void): Pending {
    for (const [index, name] of names.entries()) {
      const pending = this.#fetch(name, keyOfKind('listener'), (bean) => {
        // An override is found under the keys of the real bean, and may lack its methods.
        if (isListener(bean)) found.push({ bean, name });
      });
      if (pending) return pending.then(() => this.#fetchAll(names.slice(index + 1), found, then));
    }
    return then();
  }

  /** Hands the bean to `use`. Gives a promise only if one of the two had to wait. */
  #fetch(
    name: string,
    key: Key,
    use: (bean: unknown) => Promise<void> | void,
  ): Promise<void> | void {
    const container = this.#container;
    const isEnding =
      container.singletons.isStopped || container.singletons.destruction !== undefined;
    if (isEnding && this.#isGone(name)) return undefined;
    let bean: unknown;
    try {
      bean = container.factory.getBean(name, key);
    } catch (error) {
      if (!(error instanceof AsyncBeanError)) throw error;
      return container.factory.getBeanAsync(name, key).then(use);
    }
    return use(bean);
  }

  /** A disposer may publish. Singletons that are destroyed, or were never made, do not hear it. */
  #isGone(name: string): boolean {
    const container = this.#container;
    const beanName = withoutFactoryPrefix(name);
    const isAlive =
      container.existingSingleton(beanName) !== undefined && !this.#methods.destroyed.has(beanName);
    return !isAlive && container.factory.isSingleton(name);
  }

  #beanReceivers(found: readonly Named<ApplicationListener>[]): Receiver[] {
    const unique = new Map<ApplicationListener, string | undefined>();
    for (const { bean, name } of found) unique.set(bean, unique.get(bean) ?? name);
    return Array.from(unique, ([bean, name]) => ({
      ...rankOf(this.#container, { bean, name }),
      callee: callee('LISTENER_FAILED', 'onApplicationEvent', name),
      receive: (event) => pendingResult(bean.onApplicationEvent(event), bean, event),
    }));
  }

  #methodReceivers(methods: readonly MethodListener[]): Receiver[] {
    return methods.map((method) => ({
      hasPriority: false,
      order: method.order ?? this.#container.orderOf(method.beanName),
      callee: method.callee,
      receive: (event, delivery) => {
        if (!method.wants(event)) return undefined;
        if (!method.executor) return this.#invoke(method, event, delivery);
        const task = taskOf(method.callee, (own) => this.#invoke(method, event, own));
        return pendingResult(method.executor(task, event, this.#container.logger));
      },
    }));
  }

  #invoke(method: MethodListener, event: object, delivery: Delivery): Pending {
    return this.#fetch(method.beanName, method.type, (bean) =>
      invokeListener(method, bean, event, (next) => this.publish(next, delivery)),
    );
  }
}

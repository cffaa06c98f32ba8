import type { BeanDefinition, BeanPostProcessor } from '@vernal/beans';
import { keyOfKind, limitToRole, type Container } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { namesWithoutCreating, withoutFactoryPrefix } from '../support/find-beans.js';
import type { Named } from '../support/ranking.js';
import type { ApplicationListener } from './contracts.js';

/** A listener that was added in code. */
export interface AddedListener {
  /** The object or function that was given, and that removes it again. */
  readonly identity: object;
  readonly listener: ApplicationListener;
  readonly classes: readonly Class[];
}

/**
 * The objects that have `onApplicationEvent`. As a processor, it adds each singleton listener when
 * that is made, inner beans and the results of factories too, and removes it when it is destroyed.
 */
export class ListenerRegistry implements BeanPostProcessor {
  /** Grows when the listeners change. */
  revision = 0;

  readonly #container: Container;
  /** The beans by name, and those added in code by themselves. This order decides ties. */
  readonly #listeners = new Map<string | object, ApplicationListener>();
  /** The listeners that were made from each object or function that was added in code. */
  readonly #added = new Map<object, AddedListener[]>();
  /** As in Spring, a name that was destroyed hears again only if it is made as a singleton. */
  readonly #destroyed = new Set<string>();
  readonly #names = new Set<string>();
  /** The beans that are being made as singletons. */
  readonly #expected = new Set<string>();

  constructor(container: Container) {
    limitToRole(this, 'listener');
    this.#container = container;
  }

  add(added: AddedListener): void {
    const { identity, listener } = added;
    this.#listeners.set(listener, listener);
    this.#added.set(identity, [...(this.#added.get(identity) ?? []), added]);
    this.revision++;
  }

  remove(identity: object): void {
    for (const { listener } of this.#added.get(identity) ?? []) this.#listeners.delete(listener);
    this.#added.delete(identity);
    this.revision++;
  }

  clear(): void {
    this.#listeners.clear();
    this.#added.clear();
    this.revision++;
  }

  added(): AddedListener[] {
    return [...this.#added.values()].flat();
  }

  /** Those that were added or made. */
  existing(): Named<ApplicationListener>[] {
    return [...this.#listeners].flatMap(([name, listener]): Named<ApplicationListener>[] => {
      const isBean =
        typeof name === 'string' && this.#container.factory.containsBeanDefinition(name);
      if (!isBean) return [{ bean: listener }];
      // In a cycle the final bean is the early proxy, which no hook is shown.
      const bean = this.#container.existingSingleton(name);
      return isListener(bean) ? [{ bean, name }] : [];
    });
  }

  /**
   * All that are defined, lazy ones and those of other scopes too. A name stays when a processor
   * replaces its bean by something that is no listener, so that fetching it reports the fault.
   */
  beanNames(): string[] {
    const container = this.#container;
    for (const name of namesWithoutCreating(container, keyOfKind('listener')))
      this.#names.add(name);
    return [...this.#names].filter(
      (name) =>
        !this.#destroyed.has(withoutFactoryPrefix(name)) &&
        container.factory.containsLocalBean(name),
    );
  }

  postProcessMergedBeanDefinition({ scope }: BeanDefinition, _type: unknown, name: string): void {
    if ((scope ?? 'singleton') === 'singleton') this.#expected.add(name);
  }

  postProcessAfterInitialization(bean: unknown, name: string): void {
    if (!this.#expected.has(name) || !isListener(bean)) return;
    this.#listeners.set(name, bean);
    this.#destroyed.delete(name);
    this.revision++;
  }

  requiresDestruction(bean: unknown): boolean {
    return isListener(bean);
  }

  postProcessBeforeDestruction(_bean: unknown, name: string): void {
    this.#listeners.delete(name);
    if (this.#container.factory.containsBeanDefinition(name)) this.#destroyed.add(name);
    this.revision++;
  }
}

export function isListener(value: unknown): value is ApplicationListener {
  return hasMethod(value, 'onApplicationEvent');
}

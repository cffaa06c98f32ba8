import type { Awaitable, BeanDefinition } from '@vernal/beans';
import { hostOf, offeredAop, type Container, type ProxyCreator } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { checkLateClass } from '../annotations/requirements/checker.js';

/**
 * Holds the auto-proxy creator's place among the processors. The creator comes from @vernal/aop
 * when the first aspect or advisor shows itself, which may be long after the refresh, or never.
 */
export class AutoProxying implements ProxyCreator {
  readonly #container: Container;
  #creator: ProxyCreator | undefined;
  #isDecided = false;
  /** The revision at which the definitions were last searched for an advisor. */
  #searched = -1;

  constructor(container: Container) {
    this.#container = container;
    this.#findCreator();
  }

  /** Makes the advisors outside any other creation, where they cannot run into a cycle. */
  async prepare(): Promise<void> {
    await this.#findCreator()?.prepare();
    await offeredAop()?.prepare(this.#container.factory);
  }

  appliesTo(type: Class, beanName: string): boolean {
    checkLateClass(this.#container.factory, type, beanName);
    return this.#findCreator()?.appliesTo(type, beanName) ?? false;
  }

  ignoresInstance(bean: unknown, type: Class, beanName: string): boolean {
    return this.#findCreator()?.ignoresInstance(bean, type, beanName) ?? true;
  }

  postProcessMergedBeanDefinition(
    definition: BeanDefinition,
    type: Class,
    beanName: string,
  ): Awaitable<void> {
    return this.#findCreator()?.postProcessMergedBeanDefinition(definition, type, beanName);
  }

  getEarlyBeanReference(bean: unknown, beanName: string): unknown {
    return this.#findCreator()?.getEarlyBeanReference(bean, beanName);
  }

  postProcessAfterInitialization(bean: unknown, beanName: string): unknown {
    return this.#findCreator()?.postProcessAfterInitialization(bean, beanName);
  }

  #findCreator(): ProxyCreator | undefined {
    if (this.#isDecided) return this.#creator;
    const container = this.#container;
    const revision = container.lineageRevision;
    const support = revision === this.#searched ? offeredAop() : hostOf(container).findAop();
    this.#searched = revision;
    if (!support) return undefined;
    this.#creator = support.defaultCreator(container.factory);
    this.#isDecided = true;
    return this.#creator;
  }
}

export async function prepareAutoProxying({ processors }: Container): Promise<void> {
  await processors.list.find((it) => it instanceof AutoProxying)?.prepare();
}

import type { Awaitable, BeanDefinition, BeanFactory, BeanPostProcessor } from '@vernal/beans';
import type { Class, Key, Ordered } from '@vernal/core';
import { checkOptions, invalidArgument } from '../errors.js';
import type { Subject } from '../pointcut/matcher.js';
import type { Advised } from '../proxy/advised.js';
import type { ProxySettings } from '../proxy/plan.js';
import type { TargetCreator, TargetSource } from '../proxy/target-source.js';
import { Weaver } from './weaver.js';

/** The settings that each proxy gets, and the hooks that choose and shape proxies. */
export interface AutoProxyOptions extends Omit<ProxySettings, 'methods' | 'preFiltered'> {
  /** Applies only the advisors and aspects whose definitions have the role `infrastructure`. */
  readonly infrastructureOnly?: boolean;
  /** Keeps a bean raw whatever matches it. */
  skip?(subject: Subject): boolean;
  /** Sees the configuration of each proxy before the proxy is made. */
  customize?(advised: Advised, beanName: string): void;
  /**
   * Gives a bean a target source. The bean is then a proxy from the start, and each call of
   * `create` builds, wires and initializes one target from its definition.
   */
  targetSource?(
    type: Class<object>,
    beanName: string,
    create: TargetCreator<object>,
  ): TargetSource | undefined;
}

const OPTIONS =
  'proxyTargetClass exposeProxy opaque frozen infrastructureOnly skip customize targetSource';

/** Replaces each bean that an `Advisor` bean or an aspect applies to by a proxy. */
export class AutoProxyCreator implements BeanPostProcessor, Ordered {
  /** Present only with the option `targetSource`, so that no other bean pays for the hook. */
  declare postProcessBeforeInstantiation?: (type: Key, beanName: string) => unknown;

  readonly #options: AutoProxyOptions;
  #attached: Weaver | undefined;

  /** A creator that is itself a bean can leave the factory out. */
  constructor(factory?: BeanFactory, options: AutoProxyOptions = {}) {
    checkOptions('AutoProxyCreator', options, OPTIONS);
    this.#options = options;
    if (factory !== undefined) this.setBeanFactory(factory);
    if (options.targetSource) {
      this.postProcessBeforeInstantiation = (type, name) => this.#weaver.standIn(type, name, this);
    }
  }

  setBeanFactory(factory: BeanFactory): void {
    this.#attached ??= new Weaver(factory, this.#options);
  }

  /** First among the ordered processors, so that the others see the proxy. */
  getOrder(): number {
    return -Infinity;
  }

  /** @internal */
  prepare(): Awaitable<void> {
    return this.#weaver.loadAdvisors();
  }

  appliesTo(type: Class, beanName: string): boolean {
    return this.#weaver.mayProxy(type, beanName);
  }

  /** @internal */
  ignoresInstance(bean: unknown, type: Class, beanName: string): boolean {
    return this.#weaver.ignores(bean, type, beanName);
  }

  /** The last hook that can wait before a cycle may ask for the bean's early reference. */
  postProcessMergedBeanDefinition(definition: BeanDefinition, type: Class): Awaitable<void> {
    return this.#weaver.loadAdvisorsFor(type, definition);
  }

  getEarlyBeanReference(bean: unknown, beanName: string): unknown {
    return this.#weaver.proxyEarly(bean, beanName);
  }

  postProcessAfterInitialization(bean: unknown, beanName: string): unknown {
    return this.#weaver.proxyFinished(bean, beanName);
  }

  get #weaver(): Weaver {
    if (this.#attached) return this.#attached;
    throw invalidArgument('Give the creator its factory: new AutoProxyCreator(factory).');
  }
}

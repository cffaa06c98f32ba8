import { getTargetClass } from '@vernal/aop';
import { BeansError, type BeanFactory, type BeanPostProcessor } from '@vernal/context';
import type { Class } from '@vernal/core';
import { showUse } from './definitions.js';
import { scheduledUsesOf } from './scheduled.js';

/**
 * Finds the beans that have scheduled methods. Definitions tell most classes. It is a processor to
 * learn what factories make, and to refuse a bean whose jobs nothing would run.
 */
export class ScheduledBeans implements BeanPostProcessor {
  readonly #factory: BeanFactory;
  readonly #classes = new Map<string, Class>();
  #isComplete = false;

  constructor(factory: BeanFactory) {
    this.#factory = factory;
  }

  postProcessAfterInitialization(bean: unknown, beanName: string): void {
    const type = Object(bean) === bean ? getTargetClass(bean as object) : undefined;
    const [use] = type ? scheduledUsesOf(type) : [];
    if (!type || !use) return;
    const refuse = (reason: string, fix: string): BeansError =>
      new BeansError('INVALID_SCHEDULE', `${showUse(use)}: ${reason}`, { beanName, fix });
    if (!this.#factory.containsLocalBean(beanName)) {
      throw refuse('An inner bean cannot have jobs.', 'Register the bean by itself.');
    }
    const name = this.#isFactoryItself(beanName, type) ? `&${beanName}` : beanName;
    if (!this.#isComplete) this.#classes.set(name, type);
    else if (!this.#classes.has(name)) {
      throw refuse(
        'The refresh could not tell that this bean has jobs.',
        'Register it before the refresh, under its class or as a singleton that is not lazy.',
      );
    }
  }

  /** Every bean that has jobs, with its class. Call it when the eager singletons exist. */
  complete(): ReadonlyMap<string, Class> {
    const factory = this.#factory;
    const names = new Set([...factory.getBeanDefinitionNames(), ...factory.getSingletonNames()]);
    for (const name of names) {
      const type = this.#classes.get(name) ?? this.#classOf(name);
      if (type && scheduledUsesOf(type).length > 0) this.#classes.set(name, type);
    }
    this.#isComplete = true;
    return this.#classes;
  }

  #classOf(name: string): Class | undefined {
    const factory = this.#factory;
    if (factory.containsBeanDefinition(name) && factory.getBeanDefinition(name).abstract) return;
    const type = factory.getType(name, { allowFactoryBeanInit: false });
    return typeof type === 'function' ? type : undefined;
  }

  #isFactoryItself(name: string, type: Class): boolean {
    return 'getObject' in type.prototype && this.#factory.isFactoryBean(name);
  }
}

import { BeanFactory, type BeanPostProcessor } from '@vernal/beans';
import { containerOf } from '@vernal/beans/internal';
import type { TargetCreator, TargetSource } from '../proxy/target-source.js';
import { andThen, fetchBean } from './beans.js';

/**
 * Makes the targets of a bean whose own name stands for a proxy. They are prototypes in a child
 * factory that has everything of the parent but the creator, which would proxy them in turn.
 */
export class TargetBeans {
  #child: BeanFactory | undefined;

  constructor(
    private readonly factory: BeanFactory,
    private readonly name: string,
    private readonly creator: BeanPostProcessor,
  ) {}

  readonly create: TargetCreator<object> = (canWait) => {
    const child = (this.#child ??= this.#createChild());
    return andThen(fetchBean(child, this.name, canWait), (target) => {
      for (const dependency of child.getDependenciesForBean(this.name)) {
        this.factory.registerDependentBean(dependency, this.name);
      }
      return target;
    });
  };

  /** Has the targets that the source keeps disposed along with the bean. */
  disposeWith(source: TargetSource): void {
    if (!this.factory.isSingleton(this.name)) return;
    this.factory.registerDisposableBean(this.name, {
      [Symbol.asyncDispose]: async () => {
        const errors: unknown[] = [];
        for (const target of source.drain()) {
          await this.#child?.destroyBean(this.name, target).catch((error) => errors.push(error));
        }
        if (errors.length > 0)
          throw new AggregateError(errors, `A target of '${this.name}' failed to close.`);
      },
    });
  }

  #createChild(): BeanFactory {
    const { factory, name } = this;
    const { logger, settings } = containerOf(factory);
    const child = new BeanFactory({ parent: factory, logger });
    child.copyConfigurationFrom(factory);
    containerOf(child).keepProcessors((it) => it !== this.creator);
    child.addEmbeddedValueResolver((text) => factory.resolveEmbeddedValue(text));
    for (const [key, object] of settings.resolvables)
      child.registerResolvableDependency(key, object);
    const { parent, profile, conditions, scopedProxy, ...definition } =
      factory.getMergedBeanDefinition(name);
    child.registerBeanDefinition(name, { ...definition, scope: 'prototype' });
    return child;
  }
}

import type { Awaitable, BeanFactory, BeanFactoryPostProcessor } from '@vernal/beans';
import { PropertiesLoaderSupport } from '@vernal/beans/xml/internal';
import type { Ordered } from '@vernal/core';

/** Spring's `Ordered.LOWEST_PRECEDENCE`. */
const LAST = 2 ** 31 - 1;

/** A factory post-processor that applies properties to the definitions. */
export abstract class PropertyResourceConfigurer
  extends PropertiesLoaderSupport
  implements BeanFactoryPostProcessor, Ordered
{
  order = LAST;

  getOrder(): number {
    return this.order;
  }

  postProcessBeanFactory(factory: BeanFactory): Awaitable<void> {
    return this.withProperties((properties) => this.processProperties(factory, properties));
  }

  protected abstract processProperties(
    factory: BeanFactory,
    properties: ReadonlyMap<string, unknown>,
  ): void;
}

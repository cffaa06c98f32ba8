import { BeanDefinitionStoreError, type BeanFactory } from '@vernal/beans';
import { wire } from '@vernal/beans/internal';
import { didYouMean } from '@vernal/core/internal';
import { PropertyResourceConfigurer } from './resource-configurer.js';

/** Sets beans' properties from lines such as `pool.size=10`, over what their definitions say. */
export class PropertyOverrideConfigurer extends PropertyResourceConfigurer {
  beanNameSeparator = '.';
  /** Whether to pass over a key that names no bean. */
  ignoreInvalidKeys = false;

  protected processProperties(factory: BeanFactory, own: ReadonlyMap<string, unknown>): void {
    const { source } = this.origin;
    for (const [key, value] of own) {
      const [written = '', ...rest] = key.split(this.beanNameSeparator);
      const name = factory.canonicalName(written);
      const path = rest.join(this.beanNameSeparator);
      if (path === '' || !factory.containsBeanDefinition(name)) {
        if (this.ignoreInvalidKeys) continue;
        const near = didYouMean(name, factory.getBeanDefinitionNames());
        const fix = near ?? `Write it as bean${this.beanNameSeparator}property.`;
        const reason = `The key '${key}' does not name a bean and one of its properties.`;
        throw new BeanDefinitionStoreError('INVALID_OVERRIDE_KEY', reason, { source, fix });
      }
      // Configuration is data: it is converted to the property's type, and never evaluated.
      const entry = wire({ kind: 'literal', value, source, isText: true });
      factory.updateBeanDefinition(name, (definition) => ({
        ...definition,
        properties: { ...definition.properties, [path]: entry },
      }));
    }
  }
}

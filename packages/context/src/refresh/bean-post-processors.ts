import { BEAN_FACTORY_POST_PROCESSOR, BEAN_POST_PROCESSOR } from '@vernal/beans';
import { showNames } from '@vernal/core/internal';
import { checkNewBeans } from '../annotations/requirements/checker.js';
import { namesWithoutCreating, withoutFactoryPrefix } from '../support/find-beans.js';
import { AutoProxying, prepareAutoProxying } from './auto-proxying.js';
import type { Generation } from './generation.js';
import { createProcessors, groupNames, GROUPS } from './processor-groups.js';

/** Makes the processors among the beans, and adds them after those that were added in code. */
export async function registerBeanPostProcessors(generation: Generation): Promise<void> {
  const { beanFactory, container } = generation;
  const names = namesWithoutCreating(container, BEAN_POST_PROCESSOR);
  const groups = groupNames(generation, names);
  for (const group of GROUPS) {
    const processors = await createProcessors(generation, groups[group], BEAN_POST_PROCESSOR);
    // Spring's creator is an ordered processor, and the first of them.
    if (group === 'ordered') beanFactory.addBeanPostProcessor(new AutoProxying(container));
    for (const { bean } of processors) beanFactory.addBeanPostProcessor(bean);
    checkNewBeans(beanFactory, group !== 'priority');
  }
  logBeansMadeEarly(generation);
  await prepareAutoProxying(container);
}

function logBeansMadeEarly({ beanFactory, container, processorNames }: Generation): void {
  if (!container.logger.debug) return;
  const early = beanFactory
    .getSingletonNames()
    .filter((name) => beanFactory.containsBeanDefinition(name) && !processorNames.has(name));
  if (early.length === 0) return;
  container.logger.debug(
    `Made before all processors were in place, so some may not have seen them: ${showNames(early)}.`,
  );
}

/** Once the singletons exist, a search by type also finds those that only turned out to match. */
export function warnOfMissedProcessors(generation: Generation): void {
  const { beanFactory, container, processorNames, factoryPostProcessors } = generation;
  const inUse = new Set<unknown>([...container.processors.list, ...factoryPostProcessors]);
  const kinds = [
    [BEAN_POST_PROCESSOR, 'BEAN_POST_PROCESSOR'],
    [BEAN_FACTORY_POST_PROCESSOR, 'BEAN_FACTORY_POST_PROCESSOR'],
  ] as const;
  for (const [key, keyName] of kinds) {
    for (const name of namesWithoutCreating(container, key)) {
      const beanName = withoutFactoryPrefix(name);
      const bean = container.existingSingleton(beanName);
      if (bean === undefined || processorNames.has(name) || inUse.has(bean)) continue;
      const definition = beanFactory.containsBeanDefinition(beanName)
        ? beanFactory.getBeanDefinition(beanName)
        : {};
      const fix =
        (definition.factory ?? definition.factoryMethod) && !definition.provides?.includes(key)
          ? `What a factory returns cannot be seen beforehand: add 'provides: [${keyName}]'.`
          : 'It was defined too late: define it before the refresh, or in a registry hook.';
      container.logger.warn(
        `'${name}' is a ${key.name}, but was not found as one in time, and has no effect. ${fix}`,
      );
    }
  }
}

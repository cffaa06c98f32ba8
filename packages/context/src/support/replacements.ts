import type { Container } from '@vernal/beans/internal';
import { hasMethod } from '@vernal/core/internal';
import { willHaveMethod } from './find-beans.js';

/** The beans that replace a part of the context, by name, with the methods that each needs. */
export const REPLACEMENTS = {
  applicationEventMulticaster: ['multicastEvent'],
  lifecycleProcessor: ['onRefresh', 'onClose'],
} as const;

export type ReplacementName = keyof typeof REPLACEMENTS;

/** An application may use the name for something else. That bean stays an ordinary one. */
export async function findReplacement<T>(
  container: Container,
  name: ReplacementName,
): Promise<T | undefined> {
  const { factory, logger } = container;
  if (!factory.containsLocalBean(name)) return undefined;
  const methods = REPLACEMENTS[name];
  const { lazy, abstract } = factory.containsBeanDefinition(name)
    ? factory.getBeanDefinition(name)
    : {};
  const mayFit = !lazy || willHaveMethod(container, name, methods[0]);
  if (mayFit && !abstract && factory.isSingleton(name)) {
    const bean = await container.factory.getBeanAsync(name, Object);
    if (methods.every((method) => hasMethod(bean, method))) return bean as T;
  }
  logger.warn(notAReplacement(name));
  return undefined;
}

export function notAReplacement(name: ReplacementName): string {
  const methods = REPLACEMENTS[name].map((method) => `${method}()`).join(' and ');
  return (
    `'${name}' does not replace the context's own: that takes a singleton with ${methods}. ` +
    'If it is meant to be something else, give it another name.'
  );
}

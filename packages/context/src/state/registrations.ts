import type { BeanFactoryPostProcessor, BeanPostProcessor } from '@vernal/beans';
import { callbacksOf, hasRole, invalidArgument, notAKey } from '@vernal/beans/internal';
import type { Key } from '@vernal/core';
import { hasMethod, isKey } from '@vernal/core/internal';
import { toListener } from '../events/added-listener.js';
import type { ContextInspector } from '../inspection/types.js';
import { tooLate } from './errors.js';
import type { Generations, Registration } from './generations.js';

export function addOverride(
  generations: Generations,
  target: string | Key,
  instance: unknown,
): void {
  if (typeof target !== 'string' && !isKey(target))
    throw notAKey(target, 'The first argument of override()');
  if (instance === undefined)
    throw invalidArgument('The second argument of override() is undefined.');
  beforeRefresh(generations, 'override()', ({ overrides }) => overrides.set(target, instance));
}

export function addFactoryPostProcessor(
  generations: Generations,
  processor: BeanFactoryPostProcessor,
): void {
  if (!hasRole(callbacksOf(processor), 'factoryProcessor')) {
    throw invalidArgument(
      'A factory post-processor must have postProcessBeanFactory() or postProcessBeanDefinitionRegistry().',
      typeof processor === 'function' ? "If it is a class, add 'new'." : undefined,
    );
  }
  beforeRefresh(generations, 'addBeanFactoryPostProcessor()', ({ factoryPostProcessors }) =>
    factoryPostProcessors.add(processor),
  );
}

export function addBeanPostProcessor(generations: Generations, processor: BeanPostProcessor): void {
  generations.register('addBeanPostProcessor()', ({ addedProcessors, beanFactory }) => {
    beanFactory.addBeanPostProcessor(processor);
    addedProcessors.add(processor);
  });
}

export function addListener(generations: Generations, args: readonly unknown[]): void {
  const added = toListener(args, generations.current.generation);
  generations.register('addApplicationListener()', ({ events }) => events.listeners.add(added));
}

export function addInspector(generations: Generations, inspector: ContextInspector): void {
  if (!['describeBean', 'validate'].some((method) => hasMethod(inspector, method))) {
    throw invalidArgument('An inspector must have describeBean() or validate().');
  }
  generations.register('addInspector()', ({ inspectors }) => inspectors.add(inspector));
}

/** For what would have no effect once the definitions are settled. */
function beforeRefresh(generations: Generations, method: string, registration: Registration): void {
  generations.register(method, (generation) => {
    if (generation.isSettled) throw tooLate(method, generations.current.status);
    registration(generation);
  });
}

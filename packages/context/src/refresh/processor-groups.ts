import { PRIORITY_ORDERED, type Key } from '@vernal/core';
import { willHaveMethod } from '../support/find-beans.js';
import { rankOf, sortByRank, type Named } from '../support/ranking.js';
import type { Generation } from './generation.js';

/** Processors are made group by group, so that each group acts on the beans of the next. */
export const GROUPS = ['priority', 'ordered', 'plain'] as const;

export type Group = (typeof GROUPS)[number];

/** The names by group. It is told from the definitions, before any of the beans is made. */
export function groupNames(
  { beanFactory, container }: Generation,
  names: readonly string[],
): Record<Group, string[]> {
  const groups: Record<Group, string[]> = { priority: [], ordered: [], plain: [] };
  for (const name of names) {
    const isOrdered =
      container.orderOf(name) !== undefined || willHaveMethod(container, name, 'getOrder');
    const hasPriority = beanFactory.isTypeMatch(name, PRIORITY_ORDERED);
    groups[hasPriority ? 'priority' : isOrdered ? 'ordered' : 'plain'].push(name);
  }
  return groups;
}

/** Makes the processors in registration order, and gives them in the order in which they run. */
export async function createProcessors<T>(
  { container, progress, processorNames }: Generation,
  names: readonly string[],
  key: Key<T>,
): Promise<Named<T>[]> {
  const processors: Named<T>[] = [];
  for (const name of names) {
    processors.push({ name, bean: (await container.factory.getBeanAsync(name, key)) as T });
    progress.checkpoint();
    processorNames.add(name);
  }
  return sortByRank(processors, (processor) => rankOf(container, processor));
}

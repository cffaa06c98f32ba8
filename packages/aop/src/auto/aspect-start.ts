import type { Awaitable, BeanFactory } from '@vernal/beans';
import { containerOf, isWired, keyFrom, visitWiring, wire } from '@vernal/beans/internal';
import type { Key } from '@vernal/core';
import { isKey } from '@vernal/core/internal';
import { andThen, fetchUnlessCircular } from './beans.js';
import { definitionOf, rawClassOf } from './candidates.js';
import type { AdvisorSource } from './sources.js';

/**
 * Makes a decorated aspect along with the first bean that it advises. Spring waits for the first
 * call, but a sync method could not wait there for an aspect with async dependencies. An aspect
 * that needs a bean which is being made is left for later, so it never gets an unfinished one.
 */
export function startAspect({
  factory,
  name,
}: Pick<AdvisorSource, 'factory' | 'name'>): Awaitable<void> {
  if (factory.containsSingleton(name) || !factory.isSingleton(name)) return;
  if (definitionOf(factory, name)?.lazy || needsUnfinishedBean(factory, name)) return;
  return andThen(fetchUnlessCircular(factory, name), () => {});
}

function needsUnfinishedBean(factory: BeanFactory, name: string): boolean {
  const reached = new Set([name]);
  for (const current of reached) {
    if (factory.isActuallyInCreation(current)) return true;
    if (factory.containsSingleton(current)) continue;
    for (const dependency of declaredDependencies(factory, current)) reached.add(dependency);
  }
  return false;
}

/** Every local bean that the definition or the decorators of a bean may lead to. */
function declaredDependencies(factory: BeanFactory, name: string): string[] {
  const definition = definitionOf(factory, name);
  if (!definition) return [];
  const container = containerOf(factory);
  const type = rawClassOf(factory, name);
  const {
    inject = [],
    constructorArgs = [],
    properties = {},
    dependsOn = [],
    factoryBean,
  } = definition;
  const members = (type && container.processors.membersOf(type, name)?.injections) ?? [];
  const entries = [
    ...(typeof inject === 'function' ? inject() : inject),
    ...constructorArgs.map(({ value }) => value),
    ...Object.values(properties),
    ...members.flatMap((member) => member.inject),
  ];
  const targets: (string | Key)[] = [...dependsOn, ...(factoryBean ? [factoryBean] : [])];
  const wirings = entries.map((entry) =>
    isKey(entry) ? wire({ kind: 'ref', target: entry }) : entry,
  );
  const isDeferred = (entry: unknown): boolean => isWired(entry) && 'of' in entry;
  visitWiring({ inject: wirings.filter((entry) => !isDeferred(entry)) }, (wired) => {
    if ('target' in wired)
      targets.push(typeof wired.target === 'string' ? wired.target : keyFrom(wired.target));
  });
  return targets
    .flatMap((it) =>
      typeof it === 'string' ? it : factory.getBeanNamesForType(it, { allowEagerInit: false }),
    )
    .map((found) => container.registry.beanName(found));
}

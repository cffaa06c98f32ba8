import { BEAN_FACTORY_POST_PROCESSOR, type BeanFactoryPostProcessor } from '@vernal/beans';
import { hostOf } from '@vernal/beans/internal';
import { hasMethod } from '@vernal/core/internal';
import { callee } from '../support/failures.js';
import { namesWithoutCreating, willHaveMethod } from '../support/find-beans.js';
import type { Named } from '../support/ranking.js';
import { pendingResult } from '../support/results.js';
import type { Generation } from './generation.js';
import { registerEnvironment } from './prepare-factory.js';
import { createProcessors, groupNames, GROUPS, type Group } from './processor-groups.js';

type Processor = Named<BeanFactoryPostProcessor>;

const REGISTRY_HOOK = 'postProcessBeanDefinitionRegistry';
const FACTORY_HOOK = 'postProcessBeanFactory';

/**
 * Runs every registry hook, then every factory hook: first of those that had a registry hook, then
 * of those added in code, then of the other beans, group by group.
 */
export async function invokeBeanFactoryPostProcessors(generation: Generation): Promise<void> {
  await generation.settleDefinitions();
  registerEnvironment(generation);

  const added = Array.from(generation.factoryPostProcessors, (bean): Processor => ({ bean }));
  const registrars = added.filter(isRegistrar);
  await invoke(generation, REGISTRY_HOOK, registrars);
  registrars.push(...(await invokeRegistrarBeans(generation)));
  await invoke(generation, FACTORY_HOOK, [
    ...registrars,
    ...added.filter((it) => !isRegistrar(it)),
  ]);

  const done = new Set(registrars.map(({ name }) => name));
  const groups = groupNames(
    generation,
    findNames(generation).filter((name) => !done.has(name)),
  );
  for (const group of GROUPS) {
    await invoke(generation, FACTORY_HOOK, await create(generation, groups[group]));
  }
  generation.applyOverrides({ orAdd: true });
}

/** A registry hook may define further registrars, so the search is repeated until it finds none. */
async function invokeRegistrarBeans(generation: Generation): Promise<Processor[]> {
  const { container } = generation;
  const seen = new Set<string>();
  const registrars: Processor[] = [];
  // What a `factory` gives cannot be told without calling it.
  const mayBeRegistrar = (name: string): boolean =>
    willHaveMethod(container, name, REGISTRY_HOOK) ||
    !willHaveMethod(container, name, FACTORY_HOOK);

  const round = async (...wanted: Group[]): Promise<boolean> => {
    const fresh = findNames(generation).filter((name) => !seen.has(name) && mayBeRegistrar(name));
    const groups = groupNames(generation, fresh);
    const names = fresh.filter((name) => wanted.some((group) => groups[group].includes(name)));
    for (const name of names) seen.add(name);
    const found = (await create(generation, names)).filter(isRegistrar);
    registrars.push(...found);
    await invoke(generation, REGISTRY_HOOK, found);
    return names.length > 0;
  };

  await round('priority');
  await round('priority', 'ordered');
  while (await round(...GROUPS));
  return registrars;
}

async function invoke(
  generation: Generation,
  hook: keyof BeanFactoryPostProcessor,
  processors: readonly Processor[],
): Promise<void> {
  const { beanFactory, container, progress } = generation;
  for (const { bean, name } of processors) {
    if (!hasMethod(bean, hook)) continue;
    await progress.call(callee('FACTORY_POST_PROCESSOR_FAILED', hook, name), () =>
      pendingResult(bean[hook](beanFactory), bean),
    );
    progress.checkpoint();
    await hostOf(container).loadModuleClasses();
    generation.applyOverrides({ orAdd: false });
  }
}

function findNames({ container }: Generation): string[] {
  return namesWithoutCreating(container, BEAN_FACTORY_POST_PROCESSOR);
}

function create(generation: Generation, names: readonly string[]): Promise<Processor[]> {
  return createProcessors(generation, names, BEAN_FACTORY_POST_PROCESSOR);
}

function isRegistrar({ bean }: Processor): boolean {
  return hasMethod(bean, REGISTRY_HOOK);
}

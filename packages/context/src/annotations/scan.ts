import { BeanDefinitionStoreError, type BeanFactory } from '@vernal/beans';
import { containerOf, offeredAop } from '@vernal/beans/internal';
import type { Class, Resource, ResourceLoader } from '@vernal/core';
import {
  isAssignable,
  isPlainObject,
  isThunk,
  keyName,
  noteWrapper,
  showThrown,
  superclassOf,
} from '@vernal/core/internal';
import { registerComponents } from './register-components.js';
import { ownStereotype, refuseBareDecorator } from './stereotypes.js';

const MODULE = /(?<!\.d)\.[cm]?[jt]sx?$/;

/** The aspects that a scan found with no stereotype. */
const passedOver = /* @__PURE__ */ new WeakMap<BeanFactory, Class[]>();

/**
 * Imports the modules that match, in order of path, and gives the exported classes that are
 * accepted. Declaration files, source maps and other files are passed over.
 */
export async function scanComponents(
  patterns: string | URL | readonly (string | URL)[],
  resourceLoader: ResourceLoader,
  accepts: (type: Class) => boolean = (type) =>
    isComponent(type) || offeredAop()?.isAspect(type) === true,
): Promise<Class[]> {
  const found = new Set<Class>();
  for (const pattern of [patterns].flat()) {
    for (const module of await findModules(pattern, resourceLoader)) {
      for (const [name, value] of await importExports(module)) {
        refuseBareDecorator(value, name);
        if (!isClass(value)) continue;
        noteWrappers(value, name);
        if (accepts(value)) found.add(value);
      }
    }
  }
  return withoutNamesakes([...found]);
}

/** A decorated class is exported under its own name, whatever its decorators have replaced it by. */
function noteWrappers(exported: Class, exportName: string): void {
  const line: Class[] = [];
  for (let at: Class | undefined = exported; at; at = superclassOf(at)) {
    if (at.name === exportName) return line.forEach(noteWrapper);
    line.push(at);
  }
}

/** If a component is itself exported, a subclass that only looks like its wrapper is none. */
export function withoutNamesakes(found: readonly Class[]): Class[] {
  return found.filter((type) => {
    const marked = ownStereotype(type)?.declaredBy;
    return !marked || marked === type || !found.includes(marked);
  });
}

/** As in Spring, `@Aspect` alone makes no component, since a `@Bean` method may define the aspect. */
export function registerScanned(factory: BeanFactory, found: readonly Class[]): void {
  registerComponents(factory, found.filter(isComponent));
  const aspects = found.filter((type) => !isComponent(type));
  passedOver.set(factory, [...(passedOver.get(factory) ?? []), ...aspects]);
}

/** A message for each scanned aspect that nothing else defines. Its advice would just not run. */
export function unregisteredAspects(factory: BeanFactory): string[] {
  const { excluded } = containerOf(factory).registry;
  return [...new Set(passedOver.get(factory))]
    .filter((type) => !factory.containsBean(type))
    .filter((type) => !excluded.some(({ keys }) => keys.some((key) => isAssignable(type, key))))
    .map(
      (type) =>
        `The aspect ${keyName(type)} was scanned, but is no bean, so its advice does not run. Mark it @Component() too, or pass it to register().`,
    );
}

async function findModules(pattern: string | URL, loader: ResourceLoader): Promise<Resource[]> {
  const resources = await loader.getResources(pattern);
  const modules = resources.filter((it) => MODULE.test(it.url.pathname) && it.exists());
  if (modules.length > 0) return modules;
  throw new BeanDefinitionStoreError('SCAN_FOUND_NOTHING', `No module matches '${pattern}'.`, {
    fix:
      'A pattern names files as they are on disk, .ts or .js, and not a folder. A relative one ' +
      'starts at the working folder. To start at a module, write ' +
      "new URL('./services/**/*.js', import.meta.url).",
  });
}

async function importExports({ url, description }: Resource): Promise<[string, unknown][]> {
  try {
    const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url.href);
    // Node cannot always see the names that a CommonJS module exports, but has them under `default`.
    const commonExports = isPlainObject(module.default) ? Object.entries(module.default) : [];
    return [...Object.entries(module), ...commonExports];
  } catch (cause) {
    const reason = `Cannot import ${description}: ${showThrown(cause)}`;
    throw new BeanDefinitionStoreError('SCAN_FAILED', reason, { cause });
  }
}

function isClass(value: unknown): value is Class {
  return typeof value === 'function' && !isThunk(value);
}

/** Whether the class has a stereotype of its own. */
export function isComponent(type: Class): boolean {
  return ownStereotype(type) !== undefined;
}

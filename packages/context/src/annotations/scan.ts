import { BeanDefinitionStoreError } from '@vernal/beans';
import { showThrown } from '@vernal/beans/internal';
import type { Class, Resource, ResourceLoader } from '@vernal/core';
import { isPlainObject, isThunk } from '@vernal/core/internal';
import { stereotypesOf } from './stereotypes.js';

const MODULE = /(?<!\.d)\.[cm]?[jt]sx?$/;

/**
 * Imports the modules that match, in order of path, and gives the exported classes that are
 * accepted. Declaration files, source maps and other files are passed over.
 */
export async function scanComponents(
  patterns: string | URL | readonly (string | URL)[],
  resourceLoader: ResourceLoader,
  accepts: (type: Class) => boolean = isComponent,
): Promise<Class[]> {
  const found = new Set<Class>();
  for (const pattern of [patterns].flat()) {
    for (const module of await findModules(pattern, resourceLoader)) {
      const classes = (await importExports(module)).filter(isClass);
      for (const type of classes) if (accepts(type)) found.add(type);
    }
  }
  return [...found];
}

async function findModules(pattern: string | URL, loader: ResourceLoader): Promise<Resource[]> {
  const resources = await loader.getResources(pattern);
  const modules = resources.filter((it) => MODULE.test(it.url.pathname) && it.exists());
  if (modules.length > 0) return modules;
  throw new BeanDefinitionStoreError('SCAN_FOUND_NOTHING', `No module matches '${pattern}'.`, {
    fix:
      'A relative pattern starts at the working folder. To start at a module, write ' +
      "new URL('./services/**/*.js', import.meta.url).",
  });
}

async function importExports({ url, description }: Resource): Promise<unknown[]> {
  try {
    const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url.href);
    // Node cannot always see the names that a CommonJS module exports, but has them under `default`.
    const commonExports = isPlainObject(module.default) ? Object.values(module.default) : [];
    return [...Object.values(module), ...commonExports];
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
  return stereotypesOf(type)[0]?.declaredBy === type;
}

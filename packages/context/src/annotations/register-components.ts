import type { BeanFactory, BeanOptions } from '@vernal/beans';
import { containerOf, hostOf, invalidArgument, notAKey } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import {
  arityOf,
  classInfo,
  isThunk,
  isToken,
  keyName,
  originalClassOf,
  superclassOf,
} from '@vernal/core/internal';
import { beanMethodsOf } from './bean-methods.js';
import { readComponent } from './component-definition.js';
import { withManagedCalls } from './managed-calls.js';
import { Registration } from './registration.js';
import { refuseBareDecorator, warnOfLostOptions } from './stereotypes.js';

/** The fields by which a definition gives a constructor its arguments, or never calls it. */
const SOURCES_OF_ARGUMENTS = [
  'inject',
  'constructorArgs',
  'autowire',
  'parent',
  'abstract',
  'supplied',
  'factory',
] as const;

const registrations = /* @__PURE__ */ new WeakMap<BeanFactory, Map<Class, Registration>>();

/**
 * Defines a bean for each class, for its `@Bean` methods and for all that it imports. A class that
 * the factory has been given before, in any of these ways, is not defined again.
 */
export function registerComponents(factory: BeanFactory, classes: Iterable<Class>): void {
  const checked = Array.from(classes, (type) => requireClass(type, 'An argument of register()'));
  for (const type of checked) register(factory, type, []);
}

/**
 * The compiler cannot ask for `inject` under legacy decorators, and a bean that goes without it
 * fails far from the cause. This waits for the refresh, since until then the definition may change.
 */
export function warnOfMissingArguments(factory: BeanFactory): void {
  const { registry, logger } = containerOf(factory);
  for (const { type, beanName } of registrations.get(factory)?.values() ?? []) {
    const isSubclass = superclassOf(type) !== undefined;
    if (isSubclass) warnOfLostOptions(logger, type, beanName);
    if (arityOf(isSubclass ? originalClassOf(type) : type) === 0) continue;
    const record = registry.get(beanName);
    if (!record?.definition || record.isForeign || classInfo(type).constructors) continue;
    if (SOURCES_OF_ARGUMENTS.some((field) => record.definition![field])) continue;
    logger.warn(
      `The constructor of '${beanName}' has parameters, but is given no arguments. List them in 'inject'. If none is needed, write inject: [].`,
    );
  }
}

/** `importers` is the chain of configurations that led to the class, the nearest first. */
function register(factory: BeanFactory, type: Class, importers: readonly Registration[]): void {
  if (importers.some((importer) => importer.type === type)) return;
  let known = registrations.get(factory);
  if (!known) registrations.set(factory, (known = new Map()));
  const earlier = known.get(type);
  if (earlier && !earlier.isExcluded) return earlier.addImporter(importers[0]);

  const { options, imports } = readComponent(type);
  const imported = imports.map((entry) => requireClass(entry, `An import of ${keyName(type)}`));
  const methods = beanMethodsOf(type);
  const managed = methods.filter(({ isStatic }) => !isStatic);
  const built = managed.length > 0 ? withManagedCalls(type, managed, factory) : type;
  const registration = new Registration(type, options, importers[0]);

  const container = containerOf(factory);
  registration.beanName = hostOf(container).registerBean(
    type,
    Object.assign(registration.guard(options), { class: built }),
  );
  known.set(type, registration);
  for (const entry of imported) register(factory, entry, [registration, ...importers]);
  for (const { name, key, isStatic, options: own } of methods) {
    const definition: BeanOptions = registration.cover({
      ...(options.lazy && { lazy: true }),
      ...own,
      // The subclass tells this configuration from any other that extends the same class.
      ...(isStatic ? { class: type } : { factoryBean: built }),
    });
    if (key) hostOf(container).registerBean(key, { ...definition, name });
    else factory.registerBeanDefinition(name, definition);
  }
}

function requireClass(value: unknown, subject: string): Class {
  if (isThunk(value)) {
    refuseBareDecorator(value);
    const fix = 'A function that makes a bean goes in registerBean(Key, { factory }).';
    throw invalidArgument(`${subject} is a function, not a class.`, fix);
  }
  if (typeof value === 'function') return value as Class;
  if (Array.isArray(value)) {
    throw invalidArgument(`${subject} is a list, not a class.`, "Spread it with '...'.");
  }
  if (!isToken(value)) throw notAKey(value, subject);
  const fix = 'Define a bean for it with registerBean() or a @Bean method.';
  throw invalidArgument(`${subject} is the token '${value.name}', not a class.`, fix);
}

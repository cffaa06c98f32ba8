import { defineValue, isObject } from '@vernal/core/internal';
import type { BeanDefinition, ConstructorArgument, Qualifier } from './bean-definition.js';
import { checkEntries, malformed } from './check.js';
import { isWired, wire } from './descriptors.js';

/** What a child has of its parent unless it says otherwise. All else is the child's alone. */
const INHERITED = [
  'class',
  'factoryBean',
  'factoryMethod',
  'scope',
  'scopedProxy',
  'lazy',
  'preferSetters',
  'order',
  'priority',
  'description',
  'decoratedDefinition',
] as const;

/** A copy of `child` with what it inherits from `parent`, which is itself merged already. */
export function inherit(
  name: string,
  parent: BeanDefinition,
  child: BeanDefinition,
): BeanDefinition {
  const merged: Record<string, unknown> = { ...child };
  const set = (field: keyof BeanDefinition, value: unknown): void => {
    if (value === undefined) delete merged[field];
    else merged[field] = value;
  };
  const both = <T>(field: keyof BeanDefinition, join: (inherited: T, own: T) => T): void => {
    const [inherited, own] = [parent[field] as T, child[field] as T];
    set(field, inherited && own ? join(inherited, own) : (own ?? inherited));
  };

  set('parent', undefined);
  for (const field of INHERITED) set(field, child[field] ?? parent[field]);
  if (!child.class && !child.factoryMethod) set('factory', child.factory ?? parent.factory);
  if (child.initMethod === undefined) {
    set('initMethod', parent.initMethod);
    set('enforceInitMethod', parent.enforceInitMethod);
  }
  if (child.destroyMethod === undefined) {
    set('destroyMethod', parent.destroyMethod);
    set('enforceDestroyMethod', parent.enforceDestroyMethod);
  }
  both<Qualifier[]>('qualifiers', (inherited, own) => {
    const kindOf = (it: Qualifier): unknown => (typeof it === 'string' ? it : (it.type ?? it));
    return [...new Map([...inherited, ...own].map((it) => [kindOf(it), it])).values()];
  });
  for (const field of ['provides', 'replacedMethods'] as const) {
    both<unknown[]>(field, (inherited, own) => [...new Set([...inherited, ...own])]);
  }
  for (const field of ['attributes', 'lookupMethods'] as const) {
    both<object>(field, (inherited, own) => ({ ...inherited, ...own }));
  }
  both<Record<string, unknown>>('properties', (inherited, own) => {
    const properties = { ...inherited };
    for (const [path, value] of Object.entries(own)) {
      const earlier = Object.hasOwn(inherited, path) ? inherited[path] : undefined;
      defineValue(properties, path, mergeValue(name, child, earlier, value));
    }
    return properties;
  });
  if (hasArguments(parent) && hasArguments(child)) {
    set('inject', undefined);
    set('constructorArgs', mergeArguments(name, parent, child));
  } else if (hasArguments(parent)) {
    set('inject', parent.inject);
    set('constructorArgs', parent.constructorArgs);
  }
  return merged;
}

/** The parts of a definition that are the registry's own copies. Values within them are not. */
const COPIED = new Set([
  'inject',
  'constructorArgs',
  'properties',
  'provides',
  'qualifiers',
  'dependsOn',
  'attributes',
]);

/** A copy that later changes to what was registered do not reach, with one field left out. */
export function copyOf<Options extends BeanDefinition>(
  given: Options,
  without?: keyof Options,
): BeanDefinition {
  if (!isObject(given)) return given;
  const copy: Record<string, unknown> = {};
  // Several times faster than a rest pattern, which start-up would pay for each bean.
  for (const field in given) {
    const value: unknown = given[field];
    if (field === without) continue;
    const isCopied = typeof value === 'object' && value !== null && COPIED.has(field);
    copy[field] = !isCopied ? value : Array.isArray(value) ? value.slice() : { ...value };
  }
  return copy;
}

/** Freezing waits until a definition is shown to user code, which most never are. */
export function frozen(definition: BeanDefinition): BeanDefinition {
  for (const field in definition) {
    const value = definition[field as keyof BeanDefinition];
    if (typeof value === 'object' && COPIED.has(field)) Object.freeze(value);
  }
  return Object.freeze(definition);
}

/** The definition as `getMergedBeanDefinition` shows it. */
export function withDefaults(definition: BeanDefinition, scope: string): BeanDefinition {
  const shown: Record<string, unknown> = {
    scope,
    lazy: false,
    abstract: false,
    primary: false,
    autowire: 'no',
    autowireCandidate: true,
    role: 'application',
  };
  for (const field in definition) {
    const value = definition[field as keyof BeanDefinition];
    if (value !== undefined && field !== 'scope') shown[field] = value;
  }
  return frozen(shown);
}

/** The entries of `inject`, calling it if it is a function. */
export function injectList(
  name: string,
  definition: BeanDefinition,
): readonly unknown[] | undefined {
  const { inject } = definition;
  if (typeof inject !== 'function') return inject;
  const list = inject();
  if (!Array.isArray(list))
    throw malformed(name, definition, "has an 'inject' that gives no list.");
  checkEntries(name, definition, list);
  return list;
}

/** The definition's arguments in Spring's form, however they were written. */
export function argumentsOf(
  name: string,
  definition: BeanDefinition,
): readonly ConstructorArgument[] {
  const list = injectList(name, definition);
  return list?.map((value, index) => ({ index, value })) ?? definition.constructorArgs ?? [];
}

function hasArguments({ inject, constructorArgs }: BeanDefinition): boolean {
  return typeof inject === 'function' || Boolean(inject?.length || constructorArgs?.length);
}

function mergeArguments(
  name: string,
  parent: BeanDefinition,
  child: BeanDefinition,
): ConstructorArgument[] {
  const merged = [...argumentsOf(name, parent)];
  for (const own of argumentsOf(name, child)) {
    const at = merged.findIndex(
      ({ index, name }) =>
        index === own.index && (index !== undefined || (name !== undefined && name === own.name)),
    );
    const argument = { ...own, value: mergeValue(name, child, merged[at]?.value, own.value) };
    // An indexed argument keeps its place in the order of resolution; a named one moves to the end.
    if (at >= 0 && own.index !== undefined) merged[at] = argument;
    else merged.push(argument);
    if (at >= 0 && own.index === undefined) merged.splice(at, 1);
  }
  return merged;
}

/** The child's value, after the parent's elements if it is a collection that asks to be merged. */
function mergeValue(
  name: string,
  child: BeanDefinition,
  inherited: unknown,
  own: unknown,
): unknown {
  if (inherited === undefined || !isWired(own) || !('merge' in own) || !own.merge) return own;
  if (isWired(inherited) && inherited.kind === own.kind) {
    if ('items' in own && 'items' in inherited) {
      return wire({ ...own, items: [...inherited.items, ...own.items] });
    }
    if ('entries' in own && 'entries' in inherited) {
      return wire({ ...own, entries: [...inherited.entries, ...own.entries] });
    }
  }
  throw malformed(name, child, `merges a ${own.kind} with a parent's value of another kind.`);
}

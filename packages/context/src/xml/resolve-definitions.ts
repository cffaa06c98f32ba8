import {
  BeanDefinitionStoreError,
  BeansError,
  type BeanDefinition,
  type BeanFactory,
  type SourceLocation,
} from '@vernal/beans';
import { containerOf, hostOf, visitWiring, wire } from '@vernal/beans/internal';
import { VernalError } from '@vernal/core';
import { showThrown } from '@vernal/core/internal';
import { throwFirst } from '../support/failures.js';
import { mapIfChanged, mapWiring } from './map-wiring.js';

type Resolve = (text: string) => string | null;

/** The fields that are used as they stand. All other text is resolved when its bean is made. */
const PLAIN_NAMES = ['scope', 'parent', 'factoryBean', 'factoryMethod'] as const;

/**
 * Brings a new placeholder resolver to bear on all definitions but its owner's. As in Spring, a
 * placeholder with no value fails now, even in a bean that is never made.
 */
export function resolveDefinitions(factory: BeanFactory, resolve: Resolve, owner?: string): void {
  // It goes on past a fault, so that `validate()` sees the other definitions as they would be.
  const faults: BeansError[] = [];
  const attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof BeansError)) throw error;
      faults.push(error);
    }
  };
  for (const name of factory.getBeanDefinitionNames()) {
    if (name === owner) continue;
    attempt(() => checkTexts(factory, name));
    attempt(() => factory.updateBeanDefinition(name, (it) => withNames(it, name, resolve)));
  }
  attempt(() => resolveAliases(factory, resolve));
  throwFirst(faults);
}

function checkTexts(factory: BeanFactory, name: string): void {
  const definition = factory.getBeanDefinition(name);
  const check = (text: unknown, source = definition.source): void => {
    if (typeof text === 'string') hostOf(containerOf(factory)).checkText(text, name, source);
  };
  check(definition.class);
  visitWiring(definition, (wired) => {
    if (wired.kind === 'value') check(wired.text, wired.source);
    else if (wired.kind === 'idref') check(wired.name, wired.source);
    else if (wired.kind === 'inner') check(wired.definition.class, wired.source);
    else if (wired.kind === 'ref' && wired.evaluated) check(wired.target, wired.source);
  });
}

/** Only a definition from a file has text in these fields: in code they are data. */
function withNames(definition: BeanDefinition, beanName: string, resolve: Resolve): BeanDefinition {
  const { source, constructorArgs, properties } = definition;
  if (!definition.namesAreText) return definition;
  const changes: Record<string, unknown> = {};
  for (const field of PLAIN_NAMES) {
    const text = definition[field];
    if (typeof text !== 'string') continue;
    const resolved = resolveName(text, resolve, { beanName, source });
    if (resolved !== text) changes[field] = resolved || undefined;
  }

  const inInnerBeans = <T extends { readonly value: unknown }>(holder: T): T => {
    const value = mapWiring(holder.value, (wired) => {
      if (wired.kind !== 'inner') return wired;
      const inner = withNames(wired.definition, beanName, resolve);
      return inner === wired.definition ? wired : wire({ ...wired, definition: inner });
    });
    return Object.is(value, holder.value) ? holder : { ...holder, value };
  };
  const args = constructorArgs && mapIfChanged(constructorArgs, inInnerBeans);
  if (args !== constructorArgs) changes.constructorArgs = args;
  const before = Object.entries(properties ?? {}).map(([path, value]) => ({ path, value }));
  const after = mapIfChanged(before, inInnerBeans);
  if (after !== before)
    changes.properties = Object.fromEntries(after.map((it) => [it.path, it.value]));
  return Object.keys(changes).length > 0 ? { ...definition, ...changes } : definition;
}

function resolveAliases(factory: BeanFactory, resolve: Resolve): void {
  const { aliases } = containerOf(factory).registry;
  for (const [alias, name] of aliases.entries()) {
    const [newAlias, newName] = [alias, name].map((it) =>
      resolveName(it, resolve, { beanName: name }),
    );
    if (newAlias === alias && newName === name) continue;
    aliases.remove(alias);
    containerOf(factory).invalidate();
    if (newAlias && newName) factory.registerAlias(newName, newAlias);
  }
}

function resolveName(
  text: string,
  resolve: Resolve,
  place: { beanName: string; source?: SourceLocation },
): string | null {
  try {
    return resolve(text);
  } catch (cause) {
    if (!(cause instanceof VernalError)) throw cause;
    throw new BeanDefinitionStoreError(cause.code, showThrown(cause), { ...place, cause });
  }
}

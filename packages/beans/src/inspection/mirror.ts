import type { Class } from '@vernal/core';
import { superclassOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { BeanDefinition } from '../model/bean-definition.js';
import { adoptSingleton } from '../operations/foreign.js';
import type { BeanRecord } from '../registry/record.js';

/**
 * Brings `copy`, which was given the same registrations as `original`, up to date with what was
 * done to the original factory directly.
 */
export function mirror(original: Container, copy: Container): void {
  const { registry } = copy;
  const replayed = new Map(registry.beans().map((record) => [record.name, record]));
  for (const record of replayed.values()) registry.remove(record);
  for (const record of original.registry.beans()) {
    const { name, position } = record;
    mirrorRecord(record, registry.add(name, position), replayed.get(name)?.definition);
    // What is registered from now on must come after it.
    while (registry.nextPosition() < position);
  }
  for (const [alias] of registry.aliases.entries()) registry.aliases.remove(alias);
  for (const [alias, name] of original.registry.aliases.entries())
    registry.aliases.set(alias, name);
  for (const [name, names] of original.registry.namesakes) {
    registry.namesakes.set(name, new Map(names));
  }
  for (const [key, object] of original.resolvables) {
    if (!copy.resolvables.has(key)) copy.resolvables.set(key, object);
  }
  for (const key of original.ignoredTypes) copy.ignoredTypes.add(key);
  copy.valueResolvers.push(...original.valueResolvers.slice(copy.valueResolvers.length));
  copy.hasPrimaries ||= original.hasPrimaries;
  copy.hasClassNames ||= original.hasClassNames;
  copy.copyConfigurationFrom(original);
}

function mirrorRecord(original: BeanRecord, copy: BeanRecord, replayed?: BeanDefinition): void {
  const { definition, instance, type, otherKeys = [] } = original;
  copy.definition = definition && withClassesOf(replayed, definition);
  copy.namedAfter = original.namedAfter;
  if (original.isForeign) {
    adoptSingleton(copy, instance, type ? [type, ...otherKeys] : otherKeys);
  }
}

/** Each factory builds a configuration from a subclass of its own, which its other beans name. */
function withClassesOf(own: BeanDefinition | undefined, given: BeanDefinition): BeanDefinition {
  for (const field of ['class', 'factoryBean'] as const) {
    if (areTwins(own?.[field], given[field])) given = { ...given, [field]: own![field] };
  }
  return given;
}

function areTwins(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== 'function' || typeof b !== 'function') return false;
  const base = superclassOf(a as Class);
  return base?.name === a.name && base === superclassOf(b as Class);
}

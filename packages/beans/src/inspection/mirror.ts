import type { Class } from '@vernal/core';
import { superclassOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { BeanDefinition } from '../model/bean-definition.js';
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
  // What the copy's own context has put in place must stay bound to that context.
  const { admit, processors, resolvables, valueResolvers } = copy.settings;
  copy.configure({
    ...original.settings,
    admit,
    processors,
    resolvables: new Map([...original.settings.resolvables, ...resolvables]),
    valueResolvers: [
      ...valueResolvers,
      ...original.settings.valueResolvers.slice(valueResolvers.length),
    ],
  });
  copy.copyConfigurationFrom(original);
}

function mirrorRecord(original: BeanRecord, copy: BeanRecord, replayed?: BeanDefinition): void {
  const { definition, instance, type, otherKeys = [] } = original;
  if (definition) copy.container.registry.define(copy, withClassesOf(replayed, definition));
  copy.namedAfter = original.namedAfter;
  if (original.isForeign) {
    copy.container.singletons.adopt(copy, instance, type ? [type, ...otherKeys] : otherKeys);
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

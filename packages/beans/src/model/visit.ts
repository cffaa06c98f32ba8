import type { BeanDefinition } from './bean-definition.js';
import { isWired, type Wired } from './descriptors.js';

/** Calls `visit` for each descriptor in a definition, in its collections and in its inner beans. */
export function visitWiring(definition: BeanDefinition, visit: (wired: Wired) => void): void {
  const walk = (entry: unknown): void => {
    if (!isWired(entry)) return;
    visit(entry);
    if (entry.kind === 'inner') visitWiring(entry.definition, visit);
    else if ('of' in entry) walk(entry.of);
    else if ('items' in entry) entry.items.forEach(walk);
    else if ('entries' in entry) entry.entries.flat().forEach(walk);
  };
  const { inject, constructorArgs, properties } = definition;
  (typeof inject === 'function' ? inject() : inject)?.forEach(walk);
  constructorArgs?.forEach(({ value }) => walk(value));
  Object.values(properties ?? {}).forEach(walk);
}

/** Whether it, or an inner bean in it, may name a class in text. Only code writes `inject`, and has classes at hand. */
export function mayNameClasses({
  class: type,
  constructorArgs,
  properties,
}: BeanDefinition): boolean {
  return typeof type === 'string' || constructorArgs !== undefined || properties !== undefined;
}

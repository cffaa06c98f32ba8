import type { BeanNode } from '@vernal/beans/internal';
import { VernalError, type Class } from '@vernal/core';
import { keyName } from '@vernal/core/internal';
import { listenerMethodsOf, type ListenerMethod } from '../events/event-listener.js';
import { isListener } from '../events/listener-registry.js';
import type { Generation } from '../refresh/generation.js';
import { classOfNode, peek } from './bean-class.js';
import type { EventDescription } from './types.js';

type Listener = EventDescription['listeners'][number];

/** The listeners among the context's own beans and those added in code, by what they ask for. */
export function describeEvents(
  generation: Generation,
  names: ReadonlyMap<BeanNode, string>,
): EventDescription[] {
  const byClass = new Map<Class, Listener[]>();
  const add = (classes: readonly Class[], listener: Listener): void => {
    for (const type of new Set(classes)) {
      if (!byClass.get(type)?.push(listener)) byClass.set(type, [listener]);
    }
  };
  for (const [node, beanName] of names) {
    const { record, plan, owner } = node;
    if (record.container !== generation.container || plan.definition.abstract) continue;
    const type = classOfNode(node);
    if (peek(record.instance ?? type?.prototype, isListener)) {
      add([Object], { beanName, method: 'onApplicationEvent' });
    }
    for (const { classes, member } of type && !owner ? markedMethods(type, generation) : []) {
      add(classes, { beanName, method: String(member.name) });
    }
  }
  for (const { identity, classes } of generation.events.listeners.added()) {
    add(classes, typeof identity === 'function' && identity.name ? { method: identity.name } : {});
  }
  const uses = new Map<string, number>();
  return Array.from(byClass, ([type, listeners]) => {
    const name = keyName(type);
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    return { type: earlier > 0 ? `${name}#${earlier}` : name, listeners };
  });
}

/** Faulty wiring is described as far as it goes. `validate()` reports the fault. */
function markedMethods(type: Class, { settings }: Generation): ListenerMethod[] {
  try {
    return listenerMethodsOf(type, settings.expressionLimits);
  } catch (error) {
    if (error instanceof VernalError) return [];
    throw error;
  }
}

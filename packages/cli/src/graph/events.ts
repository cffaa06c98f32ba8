import { groupBy } from './bean-graph.js';
import type { Bean, Description, Event } from './description.js';

/** An event, and the arrows from it: one to each bean that listens, with that bean's methods. */
export interface HeardEvent {
  readonly name: string;
  readonly listeners: readonly { readonly beanName: string; readonly methods: string[] }[];
}

export function nameOfEvent({ type }: Event): string {
  return type === 'Object' ? 'any event' : type;
}

/** The events that some of these beans listen for. */
export function eventsHeardBy({ events = [] }: Description, beans: readonly Bean[]): HeardEvent[] {
  const names = new Set<string | undefined>(beans.map(({ name }) => name));
  return events.flatMap((event) => {
    const among = event.listeners.filter(({ beanName }) => names.has(beanName));
    const listeners = Array.from(
      groupBy(among, ({ beanName }) => beanName!),
      ([beanName, own]) => ({ beanName, methods: own.flatMap(({ method }) => method ?? []) }),
    );
    return listeners.length > 0 ? [{ name: nameOfEvent(event), listeners }] : [];
  });
}

import { requireKnownOptions } from '@vernal/core/internal';
import type { ExpressionLimits } from '@vernal/expression';
import type { ApplicationListener, EventListenerOptions, EventType } from './contracts.js';
import { eventFilter, invalidListener } from './event-filter.js';
import { isListener } from './listener-registry.js';

/** What `addApplicationListener` was given, as a listener and as what removes it again. */
export function toListener(
  args: readonly unknown[],
  limits: ExpressionLimits | undefined,
): { identity: object; listener: ApplicationListener } {
  const isFiltered = args.length > 1;
  const [type, given, options = {}] = isFiltered ? args : [Object, ...args];
  if (!isFiltered && isListener(given)) return { identity: given, listener: given };
  if (typeof given !== 'function') {
    throw invalidListener(
      'addApplicationListener() takes an object with onApplicationEvent(), a function, or an ' +
        'event class and a function.',
    );
  }
  // Only the `prototype` of a class is read-only.
  if (Object.getOwnPropertyDescriptor(given, 'prototype')?.writable === false) {
    throw invalidListener(
      `addApplicationListener() was given a class, ${given.name}, as the listener.`,
      "Add 'new' if it is a listener, or the function to call if it is an event.",
    );
  }
  const subject = 'addApplicationListener()';
  requireKnownOptions(subject, Object(options), ['order', 'condition']);
  const settings = options as EventListenerOptions;
  const wants = eventFilter(subject, type as EventType, settings, limits);
  const listener: ApplicationListener = {
    onApplicationEvent: (event) => (wants(event) ? given(event) : undefined),
    getOrder: () => settings.order ?? Infinity,
  };
  return { identity: given, listener };
}

import { requireKnownOptions } from '@vernal/core/internal';
import type { Generation } from '../refresh/generation.js';
import { callee } from '../support/failures.js';
import { pendingResult } from '../support/results.js';
import type { EventListenerOptions, EventType } from './contracts.js';
import { taskOf } from './delivery.js';
import { eventFilter, invalidListener, LISTENER_OPTIONS } from './event-filter.js';
import { isListener, type AddedListener } from './listener-registry.js';

/** What `addApplicationListener` was given, as a listener and as what removes it again. */
export function toListener(
  args: readonly unknown[],
  { container: { logger }, settings }: Generation,
): AddedListener {
  const isFiltered = args.length > 1;
  const [type, given, options = {}] = isFiltered ? args : [Object, ...args];
  if (!isFiltered && isListener(given))
    return { identity: given, listener: given, classes: [Object] };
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
  requireKnownOptions(subject, Object(options), LISTENER_OPTIONS);
  const own = options as EventListenerOptions;
  const { classes, wants } = eventFilter(
    subject,
    type as EventType,
    own,
    settings.expressionLimits,
  );
  const call = (event: object): unknown => {
    if (!own.executor) return given(event);
    const listener = callee('LISTENER_FAILED', 'onApplicationEvent', undefined);
    const task = taskOf(listener, () => pendingResult(given(event), event));
    return own.executor(task, event, logger);
  };
  const listener = {
    onApplicationEvent: (event: object) => (wants(event) ? call(event) : undefined),
    getOrder: () => own.order ?? Infinity,
  };
  return { identity: given, listener, classes };
}

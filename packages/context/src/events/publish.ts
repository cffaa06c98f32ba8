import type { Logger } from '@vernal/core';
import { invalidArgument } from '@vernal/beans/internal';
import { Delivery } from './delivery.js';
import type { Multicaster } from './multicaster.js';

/** Publishes one of the application's events. What a listener throws reaches the caller as it is. */
export function publishEvent(events: Multicaster, event: object, logger: Logger): Promise<void> {
  if (typeof event !== 'object' || event === null) {
    const fix = typeof event === 'function' ? "If it is a class, add 'new'." : undefined;
    throw invalidArgument('An event must be an object, since listeners choose by its class.', fix);
  }
  const delivery = new Delivery();
  try {
    events.publish(event, delivery);
  } catch (thrown) {
    void delivery.logFailuresBut(thrown, logger);
    throw thrown;
  }
  return delivery.outcome();
}

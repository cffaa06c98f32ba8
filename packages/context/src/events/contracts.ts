import { token, type Class, type Logger, type Token } from '@vernal/core';
import type { Awaitable } from '@vernal/beans';

/** Is told of every event. A context finds these among its beans by the method's name. */
export interface ApplicationListener<E extends object = object> {
  onApplicationEvent(event: E): Awaitable<unknown>;
  /** The lowest is called first. */
  getOrder?(): number;
}

/** A listener as a function. */
export type ListenerFunction<E = object> = (event: E) => unknown;

/** A bean named `applicationEventMulticaster` decides how the context's listeners are called. */
export interface ApplicationEventMulticaster {
  /**
   * `listeners` are in their order, and each ignores an event that is not meant for it. The
   * publisher gets what this throws or returns.
   */
  multicastEvent(event: object, listeners: readonly ApplicationListener[]): Awaitable<unknown>;
}

/** Sends events to listeners. */
export interface ApplicationEventPublisher {
  /**
   * Calls the listeners at once, and throws if one does. The promise settles when the async ones
   * have, and rejects if one failed.
   */
  publishEvent(event: object): Promise<void>;
}

/** Injects the context as no more than a publisher. */
export const APPLICATION_EVENT_PUBLISHER: Token<ApplicationEventPublisher> = /* @__PURE__ */ token(
  'ApplicationEventPublisher',
);

/** The class of the events to hear, or several. A function may stand for one that is not loaded. */
export type EventType =
  Class<object> | (() => Class<object>) | readonly (Class<object> | (() => Class<object>))[];

/** The events that an {@link EventType} stands for. */
export type EventOf<T> = T extends readonly (infer Each)[]
  ? EventOf<Each>
  : T extends Class<infer E> | (() => Class<infer E>)
    ? E
    : never;

/** When a listener is called. */
export interface EventListenerOptions<E = object> {
  /** The lowest is called first. Listeners with no order come last. */
  readonly order?: number;
  /** A test of the event, or an expression such as `#event.total > 100`. */
  readonly condition?: ((event: E) => boolean) | string;
  /**
   * Is called in the listener's place, and decides when that runs. `task` calls the listener, and
   * rejects with an error that names it. The publisher gets what the executor throws or returns.
   */
  readonly executor?: (task: () => Promise<void>, event: E, logger: Logger) => unknown;
}

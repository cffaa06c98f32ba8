import type { Awaitable } from '@vernal/beans';

/** A singleton that `start()` and `stop()` of its context start and stop. `close()` stops it too. */
export interface Lifecycle {
  start(): Awaitable<unknown>;
  stop(): Awaitable<unknown>;
  isRunning(): boolean;
}

/** A {@link Lifecycle} that has either of these methods is also started by `refresh()`. */
export interface SmartLifecycle extends Lifecycle {
  /** Low phases start first and stop last. Without the method, the phase is `Number.MAX_VALUE`. */
  getPhase?(): number;
  /** `false` leaves the start to the context's `start()`. */
  isAutoStartup?(): boolean;
  /** Milliseconds that its stop needs, if more than `limit`, the `timeoutPerShutdownPhase`. */
  getStopTimeout?(limit: number): number;
}

/**
 * A bean named `lifecycleProcessor` takes over starting and stopping the lifecycle beans. Each
 * method is given `proceed`, which does what the context would have done.
 */
export interface LifecycleProcessor {
  /** Is called in the last step of a refresh. */
  onRefresh(proceed: () => Promise<void>): Awaitable<unknown>;
  /** Is called before the singletons are destroyed, also when a refresh fails after `onRefresh`. */
  onClose(proceed: () => Promise<void>): Awaitable<unknown>;
  /** Is called by the context's `start()`. */
  start?(proceed: () => Promise<void>): Awaitable<unknown>;
  /** Is called by the context's `stop()`. */
  stop?(proceed: () => Promise<void>): Awaitable<unknown>;
  /** Answers the context's `isRunning()`. */
  isRunning?(): boolean;
}

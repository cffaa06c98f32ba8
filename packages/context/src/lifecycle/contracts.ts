import type { Awaitable } from '@vernal/beans';

/** A singleton that `start()` and `stop()` of its context start and stop. `close()` stops it too. */
export interface Lifecycle {
  start(): Awaitable<unknown>;
  stop(): Awaitable<unknown>;
  isRunning(): boolean;
}

/** A {@link Lifecycle} that has either of these methods is also started by `refresh()`. */
export interface SmartLifecycle extends Lifecycle {
  /** Low phases start first and stop last. Without the method, the phase is the highest. */
  getPhase?(): number;
  /** `false` leaves the start to the context's `start()`. */
  isAutoStartup?(): boolean;
}

import { ApplicationContext, Environment } from '@vernal/context';
import { beforeEach, onTestFinished, vi } from 'vitest';

export const START = '2027-01-04T00:00:00.000Z'; // a Monday

/** Gives each test of the file a fake clock that stands at `START`. */
export function useFakeClock() {
  beforeEach(() => {
    vi.useFakeTimers({ now: new Date(START) });
    // The first to be registered runs last, so contexts close on the fake clock.
    onTestFinished(() => void vi.useRealTimers());
  });
}

export const advance = (milliseconds: number) => vi.advanceTimersByTimeAsync(milliseconds);
export const elapsed = () => Date.now() - Date.parse(START);
export const delay = (milliseconds: number) => new Promise((go) => setTimeout(go, milliseconds));
export const aborted = (signal: AbortSignal) =>
  new Promise((go) => signal.addEventListener('abort', go));

/** A context that keeps what it logs, and is closed when the test ends. */
export function newContext(properties: Record<string, string> = {}, options: object = {}) {
  const logs: string[] = [];
  const logger = {
    warn: (message: string) => logs.push(`warn ${message}`),
    error: (message: string) => logs.push(`error ${message}`),
  };
  const environment = new Environment({ properties });
  const context = new ApplicationContext({ environment, logger, ...options });
  // The clock moves on, since a close waits for the runs in flight.
  onTestFinished(async () => {
    await Promise.all([context.close(), vi.isFakeTimers() && advance(10_000)]);
  });
  return { context, logs };
}

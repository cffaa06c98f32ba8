import { findBuiltIn } from '@vernal/core/internal';
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Frame } from '../compiled/frame.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import { awaitingCreation } from './awaiters.js';
import type { Creation } from './creation.js';
import type { Task } from './task.js';

/**
 * What the async context holds. A socket or timer that a bean opens keeps its context for good, so
 * this is emptied when the creation ends.
 */
export interface Ticket {
  creation: Creation | undefined;
  /** For a disposer's code: the factory, and perhaps the scope, that waits for it. */
  destroying?: readonly object[];
}

/** What is running right now. User code reaches the container with no other sign of who asks. */
export const ambient = {
  /** The task whose step is on the call stack. */
  task: undefined as Task | undefined,
  /** The compiled plan that is on the call stack. */
  frame: undefined as Frame | undefined,
  /** The explicit scope that the compiled plans run in. */
  scope: undefined as OpenScope | undefined,
  /** How many creations have begun and not ended, in all factories. */
  creations: 0,
  /** How many tasks are running disposers. */
  destructions: 0,
};

let storage: AsyncLocalStorage<Ticket> | undefined;
let isTracking = false;

/** The creation on whose behalf the caller runs, if there is one. */
export function currentCreation(): Creation | undefined {
  if (ambient.frame && !ambient.task) return ambient.frame.materialize();
  const creation = ambient.task ? ambient.task.creation : trackedCreation();
  return creation?.isRunning ? creation : undefined;
}

/** Whether the caller is certainly outside every creation. The hot paths ask this. */
export function isOutside(): boolean {
  if (ambient.frame !== undefined || ambient.task !== undefined) return false;
  return ambient.creations === 0 || !currentCreation();
}

function trackedCreation(): Creation | undefined {
  return (isTracking ? storage!.getStore()?.creation : undefined) ?? awaitingCreation();
}

/** Calls user code that may be async, so that it is still known to be inside after an `await`. */
export function callInside(
  creation: Creation,
  callee: (...args: never[]) => unknown,
  self: unknown,
  args: readonly unknown[],
): unknown {
  if (!startTracking()) return Reflect.apply(callee, self, args);
  creation.ticket ??= { creation: creation.isRunning ? creation : undefined };
  return storage!.run(creation.ticket, Reflect.apply, callee, self, args);
}

/** Calls a disposer so that it is known to be one after an `await`, and is not made to wait for itself. */
export function callDisposer(call: () => unknown): unknown {
  const { creation, destroying } = ambient.task!;
  if (creation?.isRunning) return callInside(creation, call, undefined, []);
  return destroying && startTracking()
    ? storage!.run({ creation: undefined, destroying }, call)
    : call();
}

/** The factories and scopes that are waiting for the disposer that the caller works for. */
export function destroyingNow(): readonly object[] | undefined {
  return ambient.task?.destroying ?? (isTracking ? storage!.getStore()?.destroying : undefined);
}

export function isInsideDestruction(owner: object): boolean {
  return destroyingNow()?.includes(owner) === true;
}

function startTracking(): boolean {
  const hooks = storage ? undefined : findBuiltIn('node:async_hooks');
  if (hooks) storage = new hooks.AsyncLocalStorage();
  return (isTracking = storage !== undefined);
}

/** Up to Node 22, tracking puts a hook on every promise in the process. It must not outlast us. */
export function stopTrackingIfIdle(): void {
  if (!isTracking || ambient.creations + ambient.destructions > 0 || ambient.task) return;
  isTracking = false;
  try {
    storage!.disable();
  } catch {
    // Cloudflare's workerd has no such switch, and no hook that would need one.
  }
}

/** Keeps an error that was got round, to be shown if the outermost creation fails after all. */
export function suppress(creation: Creation | undefined, error: unknown): void {
  while (creation?.parent?.isRunning) creation = creation.parent;
  if (creation && (creation.suppressed ??= []).length < 100) creation.suppressed.push(error);
}

// User code calls the container with no sign of who asks. While a task or a compiled plan is on the
// call stack, `ambient` says who. After an `await`, an `AsyncLocalStorage` does.

import { findBuiltIn } from '@vernal/core/internal';
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Frame } from '../compiled/frame.js';
import type { Container } from '../container.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import { awaitingCreation } from './awaiters.js';
import type { Creation } from './creation.js';
import type { Task } from './task.js';

/** What is running right now. */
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

/**
 * Says on whose behalf user code runs. A socket or timer that a bean opens keeps its async context
 * for good, so a ticket is emptied when its creation ends.
 */
export interface Ticket {
  creation: Creation | undefined;
  /** For a disposer's code: the factory, and perhaps the scope, that waits for the disposer. */
  readonly destroying?: readonly object[];
}

/** A context's refresh, start, stop or close, and the operation whose code began it. */
interface Operation {
  readonly id: object;
  readonly outer: Operation | undefined;
}

interface AsyncContext {
  readonly ticket: Ticket | undefined;
  readonly operation: Operation | undefined;
}

let storage: AsyncLocalStorage<AsyncContext> | undefined;
let isTracking = false;
let operations = 0;

/**
 * The creation on whose behalf the caller runs, if there is one. Outside a task, name the container
 * that is called, so that code which no storage has followed is found too.
 */
export function currentCreation(container?: Container): Creation | undefined {
  if (ambient.frame && !ambient.task) return ambient.frame.materialize();
  const creation = ambient.task
    ? ambient.task.creation
    : (asyncContext()?.ticket?.creation ?? (container && awaitingCreation(container)));
  return creation?.isRunning ? creation : undefined;
}

/** Whether the caller is certainly outside every creation. The hot paths ask this. */
export function isOutside(container: Container): boolean {
  if (ambient.frame !== undefined || ambient.task !== undefined) return false;
  return ambient.creations === 0 || !currentCreation(container);
}

/** Calls user code that may be async, so that it is still known to be inside after an `await`. */
export function callInside(
  creation: Creation,
  callee: (...args: never[]) => unknown,
  self: unknown,
  args: readonly unknown[],
): unknown {
  if (creation.skipsTracking || !startTracking()) return Reflect.apply(callee, self, args);
  const context = { ticket: creation.takeTicket(), operation: asyncContext()?.operation };
  return storage!.run(context, Reflect.apply, callee, self, args);
}

/** Calls a disposer so that it is known to be one after an `await`, and is not made to wait for itself. */
export function callDisposer(call: () => unknown): unknown {
  const { creation, destroying } = ambient.task!;
  const isRollback = creation?.isRunning;
  if (!(isRollback || destroying) || !startTracking()) return call();
  const ticket = isRollback ? creation.takeTicket() : { creation: undefined, destroying };
  return storage!.run({ ticket, operation: asyncContext()?.operation }, call);
}

/** The factories and scopes that are waiting for the disposer that the caller works for. */
export function destroyingNow(): readonly object[] | undefined {
  return ambient.task?.destroying ?? asyncContext()?.ticket?.destroying;
}

export function isInsideDestruction(owner: object): boolean {
  return destroyingNow()?.includes(owner) === true;
}

/** Runs an operation of a context, so that `isInsideOperation(id)` is true for all that it calls. */
export async function runOperation(id: object, run: () => Promise<void>): Promise<void> {
  if (!startTracking()) return run();
  const { ticket, operation: outer } = asyncContext() ?? {};
  operations++;
  try {
    await storage!.run({ ticket, operation: { id, outer } }, run);
  } finally {
    operations--;
    stopTrackingIfIdle();
  }
}

/** Where the runtime cannot tell, the answer is yes: to return too early is better than to hang. */
export function isInsideOperation(id: object): boolean {
  let operation = asyncContext()?.operation;
  while (operation && operation.id !== id) operation = operation.outer;
  return !storage || operation !== undefined;
}

function asyncContext(): AsyncContext | undefined {
  return isTracking ? storage!.getStore() : undefined;
}

function startTracking(): boolean {
  const hooks = storage ? undefined : findBuiltIn('node:async_hooks');
  if (hooks) storage = new hooks.AsyncLocalStorage();
  return (isTracking = storage !== undefined);
}

/** Up to Node 22, tracking puts a hook on every promise in the process, so it ends with the last work. */
export function stopTrackingIfIdle(): void {
  if (!isTracking || ambient.creations + ambient.destructions + operations > 0 || ambient.task)
    return;
  isTracking = false;
  try {
    storage!.disable();
  } catch {
    // Cloudflare's workerd has no such switch, and no hook that would need one.
  }
}

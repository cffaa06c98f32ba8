// Finds the creation that awaits the running code, where no `AsyncLocalStorage` has followed it. A
// browser has none, and a compiled plan learns that a call was async when it is too late to enter one.
//
// V8 lists the functions that await the running one as the async frames of a stack trace. So the
// creation awaits its promise in a function with a name of its own, and the stack is searched for
// that name. That sees through `await`, `then` and `Promise.all`, but not through a callback, nor
// through a promise that several wait for. Other engines show nothing.

import type { Container } from '../container.js';
import { ambientScope } from './ambient-scope.js';
import type { Creation } from './creation.js';

/** A creation that waits for a promise whose code no storage follows. */
interface Awaiter {
  readonly creation: Creation;
  readonly scope: unknown;
}

const awaiters = /* @__PURE__ */ new Map<string | null, Awaiter>();
let count = 0;

/** A promise for the creation to wait for in place of the given one. */
export function follow(creation: Creation, promise: Promise<unknown>): Promise<unknown> {
  const name = `awaiter ${++count}`;
  const named = {
    async [name](): Promise<unknown> {
      try {
        return await promise;
      } finally {
        awaiters.delete(name);
      }
    },
  };
  awaiters.set(name, { creation, scope: ambientScope() });
  return named[name]!();
}

/** The nearest creation that awaits the caller. Only the containers concerned pay for the stack trace. */
export function awaitingCreation({ root }: Container): Creation | undefined {
  if (awaiters.size === 0 || !hasAwaiter(root)) return undefined;
  const awaiter = callSites()
    .map((site) => awaiters.get(site.getFunctionName()))
    .find(Boolean);
  // It may await work that another request has begun, which must stay in that one's scope.
  return awaiter && awaiter.scope === ambientScope() ? awaiter.creation : undefined;
}

/** Lets go of the creations that were given up, whose promises may never settle. */
export function forgetAbandoned(): void {
  for (const [name, { creation }] of awaiters) if (!creation.isRunning) awaiters.delete(name);
}

function hasAwaiter(root: Container): boolean {
  for (const { creation } of awaiters.values()) if (creation.container.root === root) return true;
  return false;
}

function callSites(): readonly NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  // Through `Reflect`, which does not throw if the application has frozen `Error`.
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: unknown) => sites);
  Reflect.set(Error, 'stackTraceLimit', Infinity);
  const sites: unknown = new Error().stack;
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return Array.isArray(sites) ? sites : [];
}

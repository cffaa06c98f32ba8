let count = 0;

/**
 * Tells who awaits the running code, where no `AsyncLocalStorage` was there to follow it.
 *
 * V8 lists the functions that await the running one as the async frames of a stack trace. So an
 * owner awaits its promise in a function with a name of its own, and the stack is searched for that
 * name. It sees through `await`, `then` and `Promise.all`, but not through a callback, nor through a
 * promise that several wait for. Other engines show nothing.
 */
export class Awaiters<Owner> {
  readonly #owners = new Map<string | null, Owner>();

  /** A promise to wait for in place of the given one. */
  follow<T>(owner: Owner, promise: Promise<T>): Promise<T> {
    const name = `awaiter ${++count}`;
    const owners = this.#owners.set(name, owner);
    const named = {
      async [name](): Promise<T> {
        try {
          return await promise;
        } finally {
          owners.delete(name);
        }
      },
    };
    return named[name]!();
  }

  /** Forgets the owners that have given up, whose promises may never settle. */
  forget(hasGivenUp: (owner: Owner) => boolean): void {
    for (const [name, owner] of this.#owners) if (hasGivenUp(owner)) this.#owners.delete(name);
  }

  /** The nearest owner that awaits the caller. It costs a stack trace, but only while one may. */
  find(): Owner | undefined {
    if (this.#owners.size === 0) return undefined;
    const site = callSites().find((each) => this.#owners.has(each.getFunctionName()));
    return site && this.#owners.get(site.getFunctionName());
  }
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

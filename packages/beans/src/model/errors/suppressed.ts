import { BeansError } from './errors.js';

/** Attaches later errors to the one that is thrown, so that none is lost. */
export function addSuppressed(error: unknown, others: Iterable<unknown>): void {
  if (!(error instanceof BeansError)) return;
  const known = new Set<unknown>([error, ...error.suppressed]);
  for (const other of others) {
    if (!known.has(other)) error.suppressed.push(other);
    known.add(other);
  }
}

/** Errors that some caller has been given, or that were logged. */
export const reported = /* @__PURE__ */ new WeakSet<object>();

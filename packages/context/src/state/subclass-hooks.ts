import { findProperty } from '@vernal/core/internal';
import type { Generation } from '../refresh/generation.js';
import { failureOf } from '../support/failures.js';

/**
 * A subclass may have such a name for a purpose of its own, as in `onClose(callback)` or a field
 * that holds a callback. So only a method that takes no parameters is a hook.
 */
function hookOf(context: object, name: 'finishRefresh' | 'onClose'): () => unknown {
  const method: unknown = findProperty(Object.getPrototypeOf(context), name)?.value;
  return () => (typeof method === 'function' && method.length === 0 ? method.call(context) : null);
}

/** The last step of a refresh: a subclass's method, and then the step itself if that left it out. */
export async function finishRefresh(
  context: object,
  activity: { finishRefresh(): Promise<void> },
): Promise<void> {
  await hookOf(context, 'finishRefresh')();
  await activity.finishRefresh();
}

/** Gives the hook's failure, if there is one. */
export function callOnClose(context: object, { progress }: Generation): Promise<unknown[]> {
  const callee = { code: 'CLOSE_FAILED', description: 'onClose() of the context' };
  return progress.waitFor(callee, hookOf(context, 'onClose')).then(
    () => [],
    (thrown: unknown) => [failureOf(callee, thrown)],
  );
}

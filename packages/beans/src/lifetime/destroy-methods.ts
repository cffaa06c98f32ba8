// Which calls destroy an instance.

import { classInfo, classOf, hasMethod } from '@vernal/core/internal';
import { ASYNC_DISPOSABLE, DISPOSABLE, type Callbacks } from '../model/callbacks.js';
import { BeanDefinitionValidationError } from '../model/errors/errors.js';
import { namedMethod, noSuchMethod, type Method } from '../model/methods.js';
import type { Treatment } from '../registry/plan.js';
import { callDisposer } from '../runtime/call-context.js';
import { promiseOf } from '../runtime/task.js';
import { Disposer } from './disposer.js';
import { closeStream, flushIfEnded, isStream, safeCloser } from './node-resources.js';

/** Whether any instance that is like this one could need a disposer. */
export function mayNeedDisposal({ plan, callbacks, processors, members }: Treatment): boolean {
  const { destroyMethod } = plan.definition;
  if (destroyMethod === false) return false;
  return (
    Boolean(destroyMethod) ||
    (callbacks & (ASYNC_DISPOSABLE | DISPOSABLE)) !== 0 ||
    processors.destruction.length > 0 ||
    Boolean(members?.destroyMethods?.length)
  );
}

/** The disposer for an instance, if there is anything to call. `lenient` passes over a bad method or hook. */
export function disposerFor(bean: Treatment, raw: unknown, lenient = false): Disposer | undefined {
  if (raw === null || !mayNeedDisposal(bean)) return undefined;
  const { record } = bean.plan;
  const disposer = new Disposer(record);
  // A method may return its own object, which is a bean and so is not awaited.
  const awaited = (result: unknown): unknown => result !== raw && promiseOf(result);
  const add = (id: unknown, call: () => unknown): void =>
    disposer.add(id, () => callDisposer(() => awaited(call())));
  for (const processor of bean.processors.destruction) {
    try {
      if (
        hasMethod(processor, 'requiresDestruction') &&
        processor.requiresDestruction(raw) === false
      )
        continue;
    } catch (error) {
      if (!lenient) throw error;
      continue;
    }
    add(processor, () => processor.postProcessBeforeDestruction(raw, record.name));
  }
  for (const member of bean.members?.destroyMethods ?? []) {
    const method = member.get(raw as object) as Method;
    add(method, () => method.call(raw));
  }
  const symbol = disposeSymbolOf(bean.callbacks);
  const names: (string | symbol)[] = symbol ? [symbol] : [];
  let args: unknown[] = [];
  try {
    const name = destroyMethodName(bean, raw, symbol !== undefined);
    if (name) args = destroyArguments(raw, name);
    if (name) names.push(name);
  } catch (error) {
    if (!lenient) throw error;
  }
  const closers = names.map((name) => safeCloser(raw, name));
  for (const [at, name] of names.entries()) {
    const [method, close] = [namedMethod(raw, name)!, closers[at]];
    if (close === closeStream) continue;
    if (close) add(close, () => close(raw as never));
    // Tracking is not free, and `Symbol.dispose` is never async.
    else if (name === Symbol.dispose) disposer.add(method, () => awaited(method.call(raw)));
    else add(method, () => hasQuit(raw, name) || method.apply(raw, name === symbol ? [] : args));
  }
  // Last, since the stream's own methods may still write to it.
  if (closers.includes(closeStream)) add(closeStream, () => closeStream(raw as never));
  else if (names.length > 0 && isStream(raw)) add(flushIfEnded, () => flushIfEnded(raw));
  return disposer.isEmpty ? undefined : disposer;
}

function disposeSymbolOf(callbacks: Callbacks): symbol | undefined {
  if (callbacks & ASYNC_DISPOSABLE) return Symbol.asyncDispose;
  return callbacks & DISPOSABLE ? Symbol.dispose : undefined;
}

/** A Redis client that is closed already would reject. ioredis says so in `status`, node-redis in `isOpen`. */
function hasQuit(raw: unknown, name: string | symbol): boolean {
  if (
    (name !== 'quit' && name !== 'close') ||
    !hasMethod(raw, 'quit') ||
    !hasMethod(raw, 'sendCommand')
  )
    return false;
  const { status, isOpen } = raw as { status?: unknown; isOpen?: unknown };
  return status === 'end' || isOpen === false;
}

function destroyMethodName(
  { plan }: Treatment,
  raw: unknown,
  hasSymbol: boolean,
): string | symbol | undefined {
  const { destroyMethod, enforceDestroyMethod } = plan.definition;
  if (!destroyMethod) return undefined;
  if (destroyMethod === '(inferred)') {
    // A Redis client has `quit` and `shutdown`, and the second one stops the server.
    return hasSymbol ? undefined : ['close', 'quit', 'shutdown'].find((it) => hasMethod(raw, it));
  }
  if (namedMethod(raw, destroyMethod)) return destroyMethod;
  if (enforceDestroyMethod === false) return undefined;
  throw noSuchMethod(raw, destroyMethod, 'destroyMethod');
}

/** A destroy method takes nothing, or one boolean, which as in Spring means "force". */
export function destroyArguments(raw: unknown, name: string | symbol): unknown[] {
  const overloads = classInfo(classOf(raw)!).methods.get(name as string) ?? [{}];
  const [shortest] = overloads
    .map(({ parameters = [] }) => parameters.filter(({ optional }) => !optional))
    .sort((a, b) => a.length - b.length);
  if (!shortest?.length) return [];
  if (shortest.length === 1 && shortest[0]!.type === Boolean) return [true];
  const reason = `The destroy method '${String(name)}' is declared with parameters that it cannot be given.`;
  throw new BeanDefinitionValidationError('INVALID_METHOD', reason, {
    fix: 'It may take one boolean, or nothing.',
  });
}

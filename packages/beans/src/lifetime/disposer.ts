import { classInfo, classOf, hasMethod, isObject, isPromise } from '@vernal/core/internal';
import type { BeanFactory } from '../bean-factory.js';
import { containerOf } from '../container-of.js';
import type { Container } from '../container.js';
import type { Examined } from '../engine/steps/initialize.js';
import { ASYNC_DISPOSABLE, DISPOSABLE, type Callbacks } from '../model/callbacks.js';
import { BeanDefinitionValidationError } from '../model/errors/errors.js';
import { showNames, showThrown } from '../model/errors/message.js';
import { namedMethod, noSuchMethod, type Method } from '../model/methods.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient, callDisposer, destroyingNow } from '../runtime/ambient.js';
import { promiseOf, Task, type Work } from '../runtime/task.js';
import { closeStream, flushIfEnded, isStream, safeCloser } from './node-resources.js';

/** A disposer's error, and whose it was. */
export interface DisposalFailure {
  readonly beanName: string;
  readonly error: unknown;
}

/** The calls that destroy one object, in order. */
export class Disposer {
  /** Keyed by what is called, so that a method which is named in several ways runs once. */
  readonly #calls = new Map<unknown, () => unknown>();
  readonly #claimed: object[] = [];
  /** Whether a destruction has taken it, to run it when its turn comes. */
  isTaken = false;

  constructor(readonly record: BeanRecord) {}

  get isEmpty(): boolean {
    return this.#calls.size === 0;
  }

  add(id: unknown, call: () => unknown): void {
    if (!this.#calls.has(id)) this.#calls.set(id, call);
  }

  absorb(other: Disposer): void {
    for (const [id, call] of other.#calls) this.add(id, call);
  }

  /** Becomes the one disposer of an object, whatever other beans it turns out to be. */
  claim(object: unknown): void {
    if (!isObject(object)) return;
    this.record.container.disposalClaims.set(object, this);
    this.#claimed.push(object);
  }

  /** Makes every call, once, whichever of them fail. */
  *dispose(failures: DisposalFailure[]): Work<void> {
    const calls = [...this.#calls.values()];
    this.#calls.clear();
    for (const object of this.#claimed.splice(0))
      this.record.container.disposalClaims.delete(object);
    const { container, name } = this.record;
    for (const call of calls) {
      try {
        const result = call();
        if (!isPromise(result)) continue;
        container.awaitedDisposers.add(this);
        yield result;
      } catch (error) {
        failures.push({ beanName: name, error });
      }
      container.awaitedDisposers.delete(this);
    }
  }
}

/** Whether any instance that is like this one could need a disposer. */
export function mayNeedDisposal({ plan, callbacks, processors, members }: Examined): boolean {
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
export function disposerFor(bean: Examined, raw: unknown, lenient = false): Disposer | undefined {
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

/** An ioredis client that is closed already would reject a second `quit`. */
function hasQuit(raw: unknown, name: string | symbol): boolean {
  return name === 'quit' && (raw as { status?: unknown }).status === 'end';
}

function destroyMethodName(
  { plan }: Examined,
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

/** Who disposes this object already: `null` if nobody may, `undefined` if it is unclaimed. */
export function claimOn(
  container: Container | undefined,
  object: unknown,
): Disposer | null | undefined {
  if (!container || !isObject(object)) return undefined;
  const claim = container.disposalClaims.get(object);
  return claim === undefined ? claimOn(container.parent, object) : claim;
}

export function spareFromDisposal(container: Container, object: unknown): void {
  if (isObject(object) && claimOn(container, object) === undefined)
    container.disposalClaims.set(object, null);
}

/** The one error for a destruction in which some disposers failed. Its `errors` are theirs. */
function disposalError(failures: readonly DisposalFailure[]): AggregateError {
  const names = showNames([...new Set(failures.map(({ beanName }) => beanName))]);
  const message = `Could not dispose of ${names}: ${showThrown(failures[0]!.error)}`;
  return new AggregateError(
    failures.map(({ error }) => error),
    message,
  );
}

type Disposal = (failures: DisposalFailure[]) => Work<void>;

/** Runs disposers, and rejects with an `AggregateError` if any failed. */
export async function runDisposal(
  container: Container,
  disposal: Disposal,
  scope?: object,
): Promise<void> {
  const failures: DisposalFailure[] = [];
  const task = start(container, disposal(failures), scope);
  if (task.state === 'running') await task.settled;
  task.take();
  if (failures.length > 0) throw disposalError(failures);
}

/** Runs disposers where no caller could be told of a failure. */
export function disposeAndLog(container: Container, disposal: Disposal): void | Promise<void> {
  const failures: DisposalFailure[] = [];
  const task = start(container, disposal(failures));
  const report = (): void => logFailures(container, failures);
  return task.state === 'running' ? task.settled.then(report) : report();
}

/**
 * The factory, and the scope if there is one, will wait for the disposers, and so must not be waited
 * for by them. A task that does not end at once is listed, so that the singletons outlast it.
 */
function start(container: Container, work: Work<void>, scope?: object): Task {
  const own = scope ? [container, scope] : [container];
  const outer = destroyingNow();
  const owners = outer ? [...new Set([...outer, ...own])] : own;
  return listWhileRunning(container, new Task(marked(owners, work)));
}

// A generator function gets a prototype of its own each time that it is declared, so none that runs
// for every request stands inside another function.
function* marked(owners: readonly object[], work: Work<void>): Work<void> {
  ambient.task!.destroying = owners;
  ambient.destructions++;
  try {
    yield* work;
  } finally {
    ambient.destructions--;
  }
}

export function listWhileRunning({ disposals }: Container, task: Task): Task {
  if (task.state !== 'running' || disposals.has(task)) return task;
  disposals.add(task);
  void task.settled.then(() => disposals.delete(task));
  return task;
}

/** Waits for the disposals that are under way. */
export function* settleDisposals({ disposals }: Container): Work<void> {
  const own = ambient.task;
  for (const task of [...disposals])
    if (task !== own && task.state === 'running') yield task.settled;
}

export function logFailures({ logger }: Container, failures: DisposalFailure[]): void {
  for (const failure of failures) logger.error(disposalError([failure]).message);
}

/** The names of the beans whose disposers are being waited for. */
export function pendingDisposals(factory: BeanFactory): string[] {
  return [...new Set(Array.from(containerOf(factory).awaitedDisposers, (it) => it.record.name))];
}

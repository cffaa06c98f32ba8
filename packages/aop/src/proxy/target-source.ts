import type { Class } from '@vernal/core';
import { classOf, isPromise, isObject, keyName } from '@vernal/core/internal';
import { whenSettled } from '../advice/settling.js';
import { AopInvocationError, IMPORT_CYCLE_HINT, invalidArgument } from '../errors.js';

/** Makes a target. `canWait` tells whether the call that needs it can wait for a promise. */
export type TargetCreator<T> = (canWait: boolean) => T | Promise<T>;

/** Gives a proxy the object to run each call on. Extend it for a source of your own. */
export abstract class TargetSource<T extends object = object> {
  /** Whether the target is always the same. It is then fetched once, and never released. */
  readonly isStatic: boolean = false;

  /** Without a class, a proxy has to be given its `methods`. */
  constructor(readonly targetClass?: Class<T>) {
    if (targetClass !== undefined && typeof targetClass !== 'function') {
      throw invalidArgument('A target source takes the class of its targets first.');
    }
  }

  /** The target for one call. It may be a promise if `canWait`, as it is for an async method. */
  abstract getTarget(canWait: boolean): T | Promise<T>;

  /** Called when the call has ended, or its promise has settled. */
  releaseTarget(_target: T): void {}

  /** Gives up the objects that it made and keeps between calls, so that they can be disposed. */
  drain(): T[] {
    return [];
  }
}

/** Always the same object. */
export class SingletonTargetSource<T extends object> extends TargetSource<T> {
  override readonly isStatic = true;
  readonly #target: T;

  constructor(target: T) {
    super(classOf(requireTarget(target)) as Class<T>);
    this.#target = target;
  }

  getTarget(): T {
    return this.#target;
  }
}

/** An object that can be exchanged while the proxy is in use. */
export class HotSwappableTargetSource<T extends object> extends TargetSource<T> {
  #target: T;

  constructor(target: T) {
    super(classOf(requireTarget(target)) as Class<T>);
    this.#target = target;
  }

  getTarget(): T {
    return this.#target;
  }

  /** Sends later calls to another target, and returns the previous one. */
  swap(target: T): T {
    const previous = this.#target;
    this.#target = requireTarget(target);
    return previous;
  }
}

/** A new object for each call. */
export class PrototypeTargetSource<T extends object> extends TargetSource<T> {
  readonly #create: TargetCreator<T>;

  constructor(targetClass: Class<T>, create: TargetCreator<T>) {
    super(targetClass);
    this.#create = requireCreator(create);
  }

  getTarget(canWait: boolean): T | Promise<T> {
    return this.#create(canWait);
  }
}

/** One object, made at the first use. If that fails, the next use tries again. */
export class LazyInitTargetSource<T extends object> extends TargetSource<T> {
  readonly #create: TargetCreator<T>;
  #target: T | Promise<T> | undefined;

  constructor(targetClass: Class<T>, create: TargetCreator<T>) {
    super(targetClass);
    this.#create = requireCreator(create);
  }

  getTarget(canWait: boolean): T | Promise<T> {
    if (this.#target) return this.#target;
    const made = (this.#target = this.#create(canWait));
    if (isPromise(made)) {
      made.then(
        (target) => (this.#target = target),
        () => (this.#target = undefined),
      );
    }
    return made;
  }

  override drain(): T[] {
    const target = this.#target;
    if (!target || isPromise(target)) return [];
    this.#target = undefined;
    return [target as T];
  }
}

function requireTarget<T>(target: T): T {
  if (isObject(target)) return target;
  throw invalidArgument(
    `A proxy's target is an object, not ${String(target)}. ${IMPORT_CYCLE_HINT}`,
  );
}

export function requireCreator<T>(create: TargetCreator<T>): TargetCreator<T> {
  if (typeof create === 'function') return create;
  throw invalidArgument('A target source takes a class, and then a function that makes a target.');
}

/** Lends a target to `use`, and takes it back when that has returned, thrown or settled. */
export function withTarget(
  source: TargetSource,
  canWait: boolean,
  use: (target: object) => unknown,
): unknown {
  const target = source.getTarget(canWait);
  if (!isPromise(target)) return lend(source, target, use);
  const pending = target as Promise<object>;
  if (canWait) return pending.then((ready) => lend(source, ready, use));
  // The caller gets the error below in place of the outcome, and a pool gets its object back.
  pending.then((ready) => source.releaseTarget(ready)).catch(() => {});
  throw new AopInvocationError(
    'TARGET_NOT_READY',
    `The target of ${showProxy(source)} is made asynchronously, and only an async method can wait.`,
  );
}

function lend(source: TargetSource, target: object, use: (target: object) => unknown): unknown {
  if (!isObject(target)) {
    const message = `The target source of ${showProxy(source)} gave ${String(target)}, not an object.`;
    throw new AopInvocationError('INVALID_TARGET', message);
  }
  let isInUse = false;
  try {
    const result = use(target);
    if (!isPromise(result) || !releases(source)) return result;
    isInUse = true;
    const release = (): void => source.releaseTarget(target);
    return whenSettled(result, release, release);
  } finally {
    if (!isInUse) source.releaseTarget(target);
  }
}

function releases(source: TargetSource): boolean {
  return source.releaseTarget !== TargetSource.prototype.releaseTarget;
}

export function showProxy({ targetClass }: TargetSource): string {
  return targetClass ? `a proxy for ${keyName(targetClass)}` : 'a proxy';
}

import type { Class } from '@vernal/core';
import { isPromise } from '@vernal/core/internal';
import { AopInvocationError, checkOptions, invalidArgument } from '../errors.js';
import { requireCreator, showProxy, TargetSource, type TargetCreator } from './target-source.js';

const DEFAULT_MAX_SIZE = 8;

/**
 * Lends each call an object that no other call is using. When all are in use, an async method
 * waits its turn and a sync one fails.
 */
export class PoolingTargetSource<T extends object> extends TargetSource<T> {
  readonly maxSize: number;
  readonly #create: TargetCreator<T>;
  readonly #idle: T[] = [];
  readonly #waiting: (() => void)[] = [];
  #active = 0;

  constructor(targetClass: Class<T>, create: TargetCreator<T>, options: { maxSize?: number } = {}) {
    super(targetClass);
    checkOptions('A pool', options, 'maxSize');
    this.#create = requireCreator(create);
    this.maxSize = options.maxSize ?? DEFAULT_MAX_SIZE;
    if (this.maxSize !== Infinity && !(Number.isInteger(this.maxSize) && this.maxSize > 0)) {
      throw invalidArgument(`A pool's 'maxSize' is a positive integer, not ${this.maxSize}.`);
    }
  }

  /** How many objects are lent out. */
  get activeCount(): number {
    return this.#active;
  }

  /** How many objects are ready to be lent. */
  get idleCount(): number {
    return this.#idle.length;
  }

  getTarget(canWait: boolean): T | Promise<T> {
    if (this.#active < this.maxSize) {
      this.#active++;
      return this.#fillSlot(canWait);
    }
    if (canWait) {
      return new Promise<void>((turn) => this.#waiting.push(turn)).then(() => this.#fillSlot(true));
    }
    const message = `All ${this.maxSize} targets of ${showProxy(this)} are in use.`;
    const fix = "Only an async method can wait for one. Raise the pool's 'maxSize'.";
    throw new AopInvocationError('POOL_EXHAUSTED', `${message} ${fix}`);
  }

  override releaseTarget(target: T): void {
    this.#idle.push(target);
    this.#freeSlot();
  }

  override drain(): T[] {
    return this.#idle.splice(0);
  }

  #fillSlot(canWait: boolean): T | Promise<T> {
    const giveUp = (error: unknown): never => {
      this.#freeSlot();
      throw error;
    };
    try {
      const target = this.#idle.pop() ?? this.#create(canWait);
      return isPromise(target) ? target.catch(giveUp) : target;
    } catch (error) {
      return giveUp(error);
    }
  }

  /** A waiting call takes the slot over directly, so that a later call cannot get ahead of it. */
  #freeSlot(): void {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#active--;
  }
}

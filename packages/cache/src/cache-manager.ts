import { getTargetClass, type MethodInvocation } from '@vernal/aop';
import {
  BeansError,
  type BeanFactory,
  type Logger,
  type SmartInitializingSingleton,
} from '@vernal/context';
import { VernalError, type Class, type Duration } from '@vernal/core';
import { GuardedStore } from './guarded-store.js';
import { invalidOperation, operationsOf, type Operation } from './operations.js';
import { millisecondsOf, type Resolve } from './options.js';
import { SharedCache, type Change, type Read } from './shared-cache.js';
import type { CacheStore } from './store.js';
import { isThenable } from './thenable.js';
import { TransactionCache, type TransactionRegistry } from './transaction-cache.js';

export interface CacheSettings {
  readonly ttl?: Duration;
  readonly timeout?: Duration;
}

export interface CacheParts {
  readonly factory: BeanFactory;
  readonly logger: Logger;
  readonly store: CacheStore;
  readonly registry: TransactionRegistry | undefined;
}

export function readSettings(
  { ttl = Infinity, timeout = '500ms' }: CacheSettings,
  resolve: Resolve,
): { ttl: number; timeout: number } {
  return {
    ttl: millisecondsOf("enableCaching(), in 'ttl'", ttl, resolve),
    timeout: millisecondsOf("enableCaching(), in 'timeout'", timeout, resolve),
  };
}

/** Carries out the cache annotations of a call, in the caller's transaction if it has one. */
export class CacheManager implements SmartInitializingSingleton, AsyncDisposable {
  readonly #factory: BeanFactory;
  readonly #registry: TransactionRegistry | undefined;
  readonly #shared: SharedCache;
  readonly #defaultTtl: number;
  readonly #resolve: Resolve = (text) => this.#factory.resolveEmbeddedValue(text) ?? '';
  readonly #transactions = new WeakMap<object, TransactionCache>();
  /** By the object that describes an advised method, of which each bean's proxies have their own. */
  readonly #operations = new WeakMap<object, readonly Operation[]>();

  constructor({ factory, logger, store, registry }: CacheParts, settings: CacheSettings) {
    this.#factory = factory;
    this.#registry = registry;
    const { ttl, timeout } = asFaultOf('cacheManager', () => readSettings(settings, this.#resolve));
    this.#defaultTtl = ttl;
    this.#shared = new SharedCache(new GuardedStore(store, timeout, logger));
  }

  /** Reads every annotation now, so that a faulty one fails the refresh and not some later call. */
  afterSingletonsInstantiated(): void {
    const factory = this.#factory;
    for (const name of factory.getBeanDefinitionNames()) {
      if (factory.getBeanDefinition(name).abstract) continue;
      const type = factory.getType(name, { allowFactoryBeanInit: false });
      if (typeof type !== 'function') continue;
      const methods = asFaultOf(name, () => operationsOf(type, this.#resolve));
      // The store then stays open until the bean and its holders have been disposed.
      if (methods.size > 0) factory.registerDependentBean('cacheManager', name);
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#shared.store.close();
  }

  invoke(call: MethodInvocation): Promise<unknown> {
    try {
      const operations = this.#operations.get(call.method) ?? this.#readOperations(call);
      const first = operations[0]!;
      return first.kind === 'load' ? this.#read(call, first) : this.#write(call, operations);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #readOperations({ target, method }: MethodInvocation): readonly Operation[] {
    const type = getTargetClass(target) as Class;
    const operations = operationsOf(type, this.#resolve).get(method.name)!;
    this.#operations.set(method, operations);
    return operations;
  }

  #read(call: MethodInvocation, operation: Operation): Promise<unknown> {
    const { args } = call;
    if (operation.condition?.(args) === false) return proceed(call, operation);
    const read: Read = {
      cache: operation.cache,
      key: operation.key!(args),
      ttl: this.#ttlOf(operation),
      owner: operation,
      proceed: () => proceed(call, operation),
      shouldStore: (result) => !operation.unless?.(args, result),
    };
    return (this.#currentTransaction() ?? this.#shared).read(read);
  }

  async #write(call: MethodInvocation, operations: readonly Operation[]): Promise<unknown> {
    const { args } = call;
    // Keys are made first: a bad one must not fail the call after its work is done, and the method
    // may change its arguments.
    const planned = operations
      .filter(({ condition }) => condition?.(args) !== false)
      .map((it) => ({ operation: it, key: it.keyNeedsResult ? undefined : it.key?.(args) }));
    const began = this.#currentTransaction();
    const result = await proceed(call, operations[0]!);

    const transaction = this.#currentTransaction();
    const faults: unknown[] = [];
    // Evictions come first, so that a method can empty a cache and put its own result there.
    for (const { operation, key } of planned.sort(
      (a, b) => rank(a.operation) - rank(b.operation),
    )) {
      try {
        const change = this.#changeOf(operation, key, args, result);
        if (!change) continue;
        // A call that outlived its transaction cannot tell whether its result was committed.
        const safe = transaction === began ? change : { cache: change.cache, key: change.key };
        await (transaction ?? this.#shared).change(safe);
      } catch (error) {
        faults.push(error);
      }
    }
    if (faults.length > 0) throw faults[0];
    return result;
  }

  #changeOf(
    operation: Operation,
    earlyKey: string | undefined,
    args: unknown[],
    result: unknown,
  ): Change | undefined {
    const { cache, kind, keyNeedsResult } = operation;
    const isVetoed = operation.unless?.(args, result) === true;
    if (isVetoed && keyNeedsResult) return undefined;
    const key = keyNeedsResult ? operation.key!(args, result) : earlyKey;
    // The method has changed something, so an entry that its result does not replace must go.
    if (kind === 'evict' || isVetoed) return { cache, key };
    return { cache, key, entry: { value: result }, ttl: this.#ttlOf(operation) };
  }

  #ttlOf({ ttl = this.#defaultTtl }: Operation): number | undefined {
    return ttl === Infinity ? undefined : ttl;
  }

  #currentTransaction(): TransactionCache | undefined {
    const key = this.#registry?.getTransactionKey();
    if (key === undefined) return undefined;
    let cache = this.#transactions.get(key);
    if (!cache)
      this.#transactions.set(key, (cache = new TransactionCache(this.#shared, this.#registry!)));
    return cache;
  }
}

/** A refresh passes a `BeansError` on as it is, with the code that `validate()` gave. */
function asFaultOf<T>(beanName: string, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    if (!(cause instanceof VernalError)) throw cause;
    throw new BeansError(cause.code, cause.message, { beanName, cause });
  }
}

function rank({ kind }: Operation): number {
  return kind === 'evict' ? 0 : 1;
}

async function proceed(call: MethodInvocation, { subject }: Operation): Promise<unknown> {
  const result = call.proceed();
  if (isThenable(result)) return result;
  throw invalidOperation(`${subject}: The method must return a promise. Make it async.`);
}

import { Advisor, annotatedWith, type MethodInvocation } from '@vernal/aop';
import {
  BeanFactory,
  CONTEXT_LOGGER,
  optional,
  provider,
  ref,
  type ApplicationContext,
  type InjectedArguments,
  type ObjectProvider,
} from '@vernal/context';
import { token, type Duration } from '@vernal/core';
import { ANNOTATIONS, CACHE_MANAGER } from './annotations.js';
import { CacheManager } from './cache-manager.js';
import { cacheInspector } from './inspector.js';
import { memoryStore } from './memory-store.js';
import { checkOptions, invalidArgument } from './options.js';
import type { CacheStore } from './store.js';
import type { TransactionRegistry } from './transaction-cache.js';

/** The options of `enableCaching`. */
export interface CachingOptions<Entries extends readonly unknown[] = []> {
  /** How many entries each cache of the default store holds. 10,000 by default. */
  readonly maxEntries?: number;
  /** Takes the place of the default store: a `keyvStore`, say, or a factory that makes one. */
  readonly store?:
    | CacheStore
    | {
        readonly inject?: Entries;
        readonly factory: NoInfer<
          (...beans: InjectedArguments<Entries>) => CacheStore | Promise<CacheStore>
        >;
      };
  /** How long entries last if their annotation does not say. By default they do not expire. */
  readonly ttl?: Duration;
  /** How long the store may take to answer before it is passed over. 500 ms by default. */
  readonly timeout?: Duration;
}

/** Outside transactions, whose order is 1000, so that a hit opens none. */
const ORDER = 0;

const CACHE_STORE = /* @__PURE__ */ token<CacheStore>('CacheStore');

const enabled = /* @__PURE__ */ new WeakSet<ApplicationContext>();

/** Has a context act on `@Cacheable`, `@CachePut` and `@CacheEvict`. Call it before the refresh. */
export function enableCaching<const Entries extends readonly unknown[] = []>(
  context: ApplicationContext,
  options: CachingOptions<Entries> = {},
): void {
  checkCall(context, options);
  const {
    maxEntries,
    store = { factory: () => memoryStore({ maxEntries }) },
    ...settings
  } = options;
  const { inject = [], factory } = 'factory' in store ? store : { factory: () => store };
  const role = 'infrastructure';
  context.registerBeanDefinition('cacheStore', {
    role,
    provides: [CACHE_STORE],
    inject,
    factory: (...beans) => {
      const made = factory(...(beans as never));
      return 'then' in Object(made) ? Promise.resolve(made).then(checkStore) : checkStore(made);
    },
    // A store that was handed in is its maker's to close.
    ...('factory' in store ? {} : { destroyMethod: false }),
  });
  context.registerBean(CacheManager, {
    name: 'cacheManager',
    role,
    provides: [CACHE_MANAGER],
    inject: [
      BeanFactory,
      CONTEXT_LOGGER,
      CACHE_STORE,
      optional(ref<TransactionRegistry>('transactionSynchronizationRegistry')),
    ],
    factory: (factory, logger, store, registry) =>
      new CacheManager({ factory, logger, store, registry }, settings),
  });
  // Through a provider, or the beans that the store needs would be made too early to be advised.
  context.registerBean(Advisor, {
    name: 'cacheAdvisor',
    role,
    inject: [provider(ref<CacheManager>('cacheManager'))],
    factory: cacheAdvisor,
  });
  context.addInspector(cacheInspector(settings));
  enabled.add(context);
}

function cacheAdvisor(managers: ObjectProvider<CacheManager>): Advisor {
  const { load, put, evict } = ANNOTATIONS;
  let manager: CacheManager | undefined;
  const invokeFirst = async (call: MethodInvocation): Promise<unknown> =>
    (manager = await managers.getObjectAsync()).invoke(call);
  return new Advisor({
    order: ORDER,
    pointcut: annotatedWith(load).or(annotatedWith(put)).or(annotatedWith(evict)),
    advice: { invoke: (call) => (manager ? manager.invoke(call) : invokeFirst(call)) },
  });
}

function checkCall(
  context: ApplicationContext,
  options: { maxEntries?: number; store?: unknown },
): void {
  if (typeof context?.runInScope !== 'function') throw misuse('pass it an ApplicationContext.');
  if (enabled.has(context)) throw misuse('it was called twice for this context.');
  if (context.isActive()) throw misuse('call it before the refresh.');
  checkOptions('enableCaching()', options, ['maxEntries', 'store', 'ttl', 'timeout']);
  const { maxEntries, store = memoryStore({ maxEntries }) } = options;
  if (options.store !== undefined && maxEntries !== undefined) {
    throw misuse("'maxEntries' is for the default store, and does not go with 'store'.");
  }
  if (typeof Object(store).factory !== 'function') checkStore(store);
  else checkOptions("The 'store' of enableCaching()", store, ['inject', 'factory']);
}

function checkStore(given: unknown): CacheStore {
  const store = Object(given);
  // A Map and a Keyv have these methods too, with other parameters.
  if (store instanceof Map || 'getManyRaw' in store) {
    throw misuse("'store' cannot be a Keyv or a Map itself. Wrap a Keyv in keyvStore().");
  }
  const methods = ['get', 'set', 'delete', 'clear'];
  if (methods.every((name) => typeof store[name] === 'function')) return store;
  throw misuse("'store' must be a CacheStore, or have a factory that gives one.");
}

function misuse(reason: string): Error {
  return invalidArgument(`enableCaching(): ${reason}`);
}

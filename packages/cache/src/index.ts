export {
  Cacheable,
  CacheEvict,
  CachePut,
  type CacheDecorator,
  type CacheEvictOptions,
  type CacheKeyOptions,
  type CacheOptions,
} from './annotations.js';
export { enableCaching, type CachingOptions } from './enable-caching.js';
export { memoryStore, type MemoryStoreOptions } from './memory-store.js';
export type { CacheEntry, CacheStore } from './store.js';

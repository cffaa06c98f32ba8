import { Cacheable, CacheEvict } from '@vernal/cache';
import { Service } from '@vernal/context';
import { Store, type Product } from '../data/store.js';
import { Refusal } from './refusal.js';

/** In a transaction, an eviction waits for the commit. One that is rolled back evicts nothing. */
@Service({ inject: [Store] })
export class Catalogue {
  constructor(private readonly store: Store) {}

  @Cacheable('catalogue', { ttl: '5m' })
  products(): Promise<Product[]> {
    return this.store.products();
  }

  @CacheEvict('catalogue', { allEntries: true })
  async takeStock(sku: string, quantity: number): Promise<Product> {
    const taken = await this.store.addStock(sku, -quantity);
    if (taken) return taken;
    const product = await this.store.product(sku);
    if (!product) throw new Refusal('invalid', `There is no product '${sku}'.`);
    throw new Refusal('conflict', `Only ${product.stock} are left.`);
  }

  @CacheEvict('catalogue', { allEntries: true })
  async returnStock(sku: string, quantity: number): Promise<void> {
    await this.store.addStock(sku, quantity);
  }
}

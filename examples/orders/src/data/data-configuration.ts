import { Bean, Configuration, Environment, value } from '@vernal/context';
import { z } from 'zod';
import { Database } from './database.js';
import { CATALOGUE, Store, type Product } from './store.js';
import { Transactions } from './transactions.js';

const ShopSettings = z.object({
  products: z.array(z.object({ sku: z.string(), price: z.int().min(0), stock: z.int().min(0) })),
});

@Configuration({ imports: [Transactions, Store] })
export class DataConfiguration {
  /** The container waits for the promise, and calls `close` when the context is closed. */
  @Bean(Database, { inject: [value('${database.file:}')] })
  async database(file: string): Promise<Database> {
    return Database.open(file);
  }

  @Bean(CATALOGUE, { inject: [Environment] })
  catalogue(environment: Environment): Product[] {
    return environment.bind('shop', ShopSettings).products;
  }
}

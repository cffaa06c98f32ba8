import { Bean, Configuration, Environment } from '@vernal/context';
import { HEALTH_INDICATOR, type HealthIndicator } from '@vernal/web';
import { z } from 'zod';
import { DATABASE, type Database } from './database.js';
import { FIRST_PRODUCTS, Schema } from './schema.js';
import { Store, type Product } from './store.js';

const ShopSettings = z.object({
  products: z.array(z.object({ sku: z.string(), price: z.int().min(0), stock: z.int().min(0) })),
});

@Configuration({ imports: [Schema, Store] })
export class DataConfiguration {
  @Bean(FIRST_PRODUCTS, { inject: [Environment] })
  firstProducts(environment: Environment): Product[] {
    return environment.bind('shop', ShopSettings).products;
  }

  /** The bean's name is that of the check in the reply of `/health/ready`. */
  @Bean(HEALTH_INDICATOR, { inject: [DATABASE] })
  db(database: Database): HealthIndicator {
    return { check: () => database.query('SELECT 1') };
  }
}

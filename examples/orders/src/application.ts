import { enableCaching } from '@vernal/cache';
import { ApplicationContext } from '@vernal/context';
import { loadEnvironment, type LoadEnvironmentOptions } from '@vernal/core/config';
import { DataConfiguration } from './data/data-configuration.js';
import { usePostgres } from './data/postgres.js';
import { useRedis } from './data/redis.js';
import { useSqlite } from './data/sqlite.js';
import { createRootLog, useLog } from './log.js';
import { Billing } from './shop/billing.js';
import { Catalogue } from './shop/catalogue.js';
import { Orders } from './shop/orders.js';
import { CardPayments, InvoicePayments, PAYMENTS } from './shop/payments.js';
import { Receipts } from './shop/receipts.js';
import { UnpaidOrders } from './shop/unpaid-orders.js';
import { useHttp } from './web/http.js';

/** The application, defined but not started: for `main.ts`, for tests and for `vernal check`. */
export default function createApplication(options?: LoadEnvironmentOptions): ApplicationContext {
  const environment = loadEnvironment({ directory: new URL('..', import.meta.url), ...options });
  const logger = createRootLog(environment);
  const context = new ApplicationContext({
    environment,
    logger,
    classes: { 'payments.card': CardPayments, 'payments.invoice': InvoicePayments },
  });

  useLog(context, logger);
  useHttp(context);
  if (environment.getProperty('database.url')) usePostgres(context);
  else useSqlite(context);
  if (environment.getProperty('redis.url')) useRedis(context);
  else enableCaching(context, { maxEntries: 1000 });

  context.register(DataConfiguration, Catalogue, Orders, Billing, Receipts, UnpaidOrders);
  // The expression gives a name in `classes`. The placeholder's value is only ever text to it.
  context.registerBean(PAYMENTS, { class: "#{'payments.' + '${payments.method}'.toLowerCase()}" });
  return context;
}

import { ApplicationContext } from '@vernal/context';
import { loadEnvironment, type LoadEnvironmentOptions } from '@vernal/core/config';
import { DataConfiguration } from './data/data-configuration.js';
import { Billing } from './shop/billing.js';
import { Orders } from './shop/orders.js';
import { CardPayments, InvoicePayments, PAYMENTS } from './shop/payments.js';
import { Receipts } from './shop/receipts.js';
import { REQUEST } from './web/current-user.js';
import { WebConfiguration } from './web/web-configuration.js';

/** The application, defined but not started: for `main.ts`, for tests and for `vernal check`. */
export default function createApplication(options?: LoadEnvironmentOptions): ApplicationContext {
  const context = new ApplicationContext({
    environment: loadEnvironment({ directory: new URL('..', import.meta.url), ...options }),
    classes: { 'payments.card': CardPayments, 'payments.invoice': InvoicePayments },
  });
  context.register(DataConfiguration, Orders, Billing, Receipts, WebConfiguration);
  // The expression gives a name in `classes`. The placeholder's value is only ever text to it.
  context.registerBean(PAYMENTS, { class: "#{'payments.' + '${payments.method}'.toLowerCase()}" });
  context.registerBean(REQUEST, { scope: 'request', supplied: true });
  return context;
}

import { Component } from '@vernal/context';
import { TransactionalEventListener } from '@vernal/tx';
import type { Logger } from 'pino';
import { Store } from '../data/store.js';
import { LOG } from '../log.js';
import { OrderPaid } from './orders.js';

/** Stands in for a mail server: a receipt is sent to a table. */
@Component({ inject: [Store, LOG] })
export class Receipts {
  constructor(
    private readonly store: Store,
    private readonly log: Logger,
  ) {}

  /** After the commit, since mail cannot be rolled back. If this fails, the order still stands. */
  @TransactionalEventListener(OrderPaid)
  async send({ order }: OrderPaid): Promise<void> {
    const text = `${order.customer} paid ${order.total} (${order.payment})`;
    await this.store.addReceipt(order.id, text);
    this.log.info({ orderId: order.id }, 'Sent a receipt');
  }
}

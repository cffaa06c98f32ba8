import { Component, EventListener } from '@vernal/context';
import { Store } from '../data/store.js';
import { OrderPaid } from './orders.js';

@Component({ inject: [Store] })
export class Receipts {
  constructor(private readonly store: Store) {}

  /** It runs in the publisher's transaction, so an order and its receipt are kept together. */
  @EventListener(OrderPaid)
  write({ order }: OrderPaid): void {
    this.store.addReceipt(order.id, `${order.customer} paid ${order.total} (${order.payment})`);
  }
}

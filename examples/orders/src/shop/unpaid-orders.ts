import { Component, value } from '@vernal/context';
import { Scheduled } from '@vernal/scheduling';
import type { Logger } from 'pino';
import { Store } from '../data/store.js';
import { LOG } from '../log.js';
import { Orders } from './orders.js';

@Component({ inject: [Store, Orders, LOG, value('${unpaid.keep-for}', 'duration')] })
export class UnpaidOrders {
  constructor(
    private readonly store: Store,
    private readonly orders: Orders,
    private readonly log: Logger,
    private readonly keepFor: number,
  ) {}

  /** One replica runs each tick. Each order has its own transaction, so a close can come between. */
  @Scheduled({ fixedRate: '${unpaid.check-every}', exclusive: true })
  async cancel(signal: AbortSignal): Promise<void> {
    for (const { id } of await this.store.unpaidBefore(Date.now() - this.keepFor)) {
      if (signal.aborted) return;
      const isCancelled = await this.orders.cancelIfUnpaid(id);
      if (isCancelled) this.log.info({ orderId: id }, 'Cancelled an unpaid order');
    }
  }
}

import { Autowired, Service } from '@vernal/context';
import { Transactional } from '@vernal/tx';
import type { Order } from '../data/store.js';
import { Orders } from './orders.js';
import { PAYMENTS, type Payments } from './payments.js';

@Service({ inject: [PAYMENTS] })
export class Billing {
  @Autowired(() => Orders) private orders!: Orders;

  constructor(private readonly payments: Payments) {}

  @Transactional()
  async settle(order: Order): Promise<Order> {
    return this.orders.markPaid(order.id, await this.payments.collect(order));
  }
}

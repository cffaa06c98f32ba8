import {
  APPLICATION_EVENT_PUBLISHER,
  Autowired,
  Service,
  type ApplicationEventPublisher,
} from '@vernal/context';
import { Transactional } from '@vernal/tx';
import { Store, type Order } from '../data/store.js';
import { Billing } from './billing.js';
import { Catalogue } from './catalogue.js';
import { CUSTOMER, type Customer } from './customer.js';
import { Refusal } from './refusal.js';

export class OrderPaid {
  constructor(readonly order: Order) {}
}

@Service({ inject: [Store, Catalogue, CUSTOMER, APPLICATION_EVENT_PUBLISHER] })
export class Orders {
  // Billing needs Orders too. Each is given the other's proxy, so calls both ways are advised.
  @Autowired(() => Billing) private billing!: Billing;

  constructor(
    private readonly store: Store,
    private readonly catalogue: Catalogue,
    private readonly customer: Customer,
    private readonly events: ApplicationEventPublisher,
  ) {}

  @Transactional()
  async place(sku: string, quantity: number, { payLater = false } = {}): Promise<Order> {
    const { price } = await this.catalogue.takeStock(sku, quantity);
    const total = price * quantity;
    const order = await this.store.addOrder({ customer: this.customer.name, sku, quantity, total });
    return payLater ? order : this.billing.settle(order);
  }

  @Transactional()
  async pay(orderId: number): Promise<Order> {
    const order = await this.store.lockOrder(orderId, this.customer.name);
    if (!order) throw new Refusal('unknown', `You have no order ${orderId}.`);
    if (order.status === 'unpaid') return this.billing.settle(order);
    throw new Refusal('conflict', `Order ${orderId} has been ${order.status}.`);
  }

  @Transactional()
  async markPaid(orderId: number, payment: string): Promise<Order> {
    const order = await this.store.setPaid(orderId, payment);
    await this.events.publishEvent(new OrderPaid(order));
    return order;
  }

  /** Says whether it was cancelled. Its customer may have paid in the meantime. */
  @Transactional()
  async cancelIfUnpaid(orderId: number): Promise<boolean> {
    const order = await this.store.cancelIfUnpaid(orderId);
    if (order) await this.catalogue.returnStock(order.sku, order.quantity);
    return order !== undefined;
  }

  mine(): Promise<Order[]> {
    return this.store.ordersOf(this.customer.name);
  }
}

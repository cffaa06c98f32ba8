import {
  APPLICATION_EVENT_PUBLISHER,
  Autowired,
  Service,
  type ApplicationEventPublisher,
} from '@vernal/context';
import { Store, type Order, type Product } from '../data/store.js';
import { Transactional } from '../data/transactions.js';
import { Billing } from './billing.js';
import { CUSTOMER, type Customer } from './customer.js';
import { Refusal } from './refusal.js';

export class OrderPaid {
  constructor(readonly order: Order) {}
}

@Service({ inject: [Store, CUSTOMER, APPLICATION_EVENT_PUBLISHER] })
export class Orders {
  // Billing needs Orders too. Each is given the other's proxy, so calls both ways are advised.
  @Autowired(() => Billing) private billing!: Billing;

  constructor(
    private readonly store: Store,
    private readonly customer: Customer,
    private readonly events: ApplicationEventPublisher,
  ) {}

  @Transactional()
  async place(sku: string, quantity: number): Promise<Order> {
    const product = this.store.product(sku);
    if (!product) throw new Refusal('invalid', `There is no product '${sku}'.`);
    if (product.stock < quantity) throw new Refusal('soldOut', `Only ${product.stock} are left.`);
    this.store.takeStock(sku, quantity);
    const total = product.price * quantity;
    const order = this.store.addOrder({ customer: this.customer.name, sku, quantity, total });
    return this.billing.settle(order);
  }

  @Transactional()
  async markPaid(orderId: number, payment: string): Promise<Order> {
    const order = this.store.setPayment(orderId, payment);
    await this.events.publishEvent(new OrderPaid(order));
    return order;
  }

  @Transactional()
  async mine(): Promise<Order[]> {
    return this.store.ordersOf(this.customer.name);
  }

  @Transactional()
  async products(): Promise<Product[]> {
    return this.store.products();
  }
}

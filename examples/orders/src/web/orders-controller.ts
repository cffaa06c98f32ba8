import { Controller } from '@vernal/context';
import type { Request } from 'express';
import { z } from 'zod';
import type { Order, Product } from '../data/store.js';
import { Catalogue } from '../shop/catalogue.js';
import { Orders } from '../shop/orders.js';
import { Refusal } from '../shop/refusal.js';
import { Route } from './routes.js';

// SQLite ends text at a NUL, and would take 'tea\0pot' for 'tea'.
const Sku = z.string().regex(/^\P{Cc}*$/u, 'Control characters are not allowed');
const NewOrder = z.strictObject({
  sku: Sku,
  quantity: z.int().positive(),
  payLater: z.boolean().optional(),
});
const OrderId = z.string().regex(/^\d{1,9}$/, 'Expected the number of an order');
const OrderPath = z.object({ id: OrderId.transform(Number) });

@Controller({ inject: [Orders, Catalogue] })
export class OrdersController {
  constructor(
    private readonly orders: Orders,
    private readonly catalogue: Catalogue,
  ) {}

  @Route({ method: 'post', path: '/orders', status: 201 })
  place(request: Request): Promise<Order> {
    if (!request.is('json')) throw new Refusal('invalid', 'Send the order as application/json.');
    const { sku, quantity, payLater } = parse(NewOrder, request.body);
    return this.orders.place(sku, quantity, { payLater });
  }

  @Route({ method: 'post', path: '/orders/:id/payment' })
  pay(request: Request): Promise<Order> {
    return this.orders.pay(parse(OrderPath, request.params).id);
  }

  @Route({ method: 'get', path: '/orders' })
  mine(): Promise<Order[]> {
    return this.orders.mine();
  }

  @Route({ method: 'get', path: '/products' })
  products(): Promise<Product[]> {
    return this.catalogue.products();
  }
}

function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}`);
  throw new Refusal('invalid', faults.join('; '));
}

import { Controller } from '@vernal/context';
import type { Request } from 'express';
import { z } from 'zod';
import type { Order, Product } from '../data/store.js';
import { Orders } from '../shop/orders.js';
import { Refusal } from '../shop/refusal.js';
import { Route } from './routes.js';

// SQLite ends text at a NUL, and would take 'tea\0pot' for 'tea'.
const Sku = z.string().regex(/^\P{Cc}*$/u, 'Control characters are not allowed');
const NewOrder = z.strictObject({ sku: Sku, quantity: z.int().positive() });

@Controller({ inject: [Orders] })
export class OrdersController {
  constructor(private readonly orders: Orders) {}

  @Route({ method: 'post', path: '/orders', status: 201 })
  place(request: Request): Promise<Order> {
    if (!request.is('json')) throw new Refusal('invalid', 'Send the order as application/json.');
    const { data, error } = NewOrder.safeParse(request.body);
    if (data) return this.orders.place(data.sku, data.quantity);
    const faults = error.issues.map(
      ({ path, message }) => `${path.join('.') || 'body'}: ${message}`,
    );
    throw new Refusal('invalid', faults.join('; '));
  }

  @Route({ method: 'get', path: '/orders' })
  mine(): Promise<Order[]> {
    return this.orders.mine();
  }

  @Route({ method: 'get', path: '/products' })
  products(): Promise<Product[]> {
    return this.orders.products();
  }
}

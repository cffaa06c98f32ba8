import { setTimeout } from 'node:timers/promises';
import { token, Value } from '@vernal/context';
import type { Order } from '../data/store.js';
import { Refusal } from './refusal.js';

export interface Payments {
  /** Takes the order's total, and gives a reference to the payment. */
  collect(order: Order): Promise<string>;
}

export const PAYMENTS = token<Payments>('Payments');

/** Stands in for a card network: it takes a moment, and declines large amounts. */
export class CardPayments implements Payments {
  @Value('${payments.limit}', Number) #limit!: number;

  async collect({ id, total }: Order): Promise<string> {
    await setTimeout(5);
    if (total <= this.#limit) return `card-${id}`;
    throw new Refusal('declined', `The card was declined: ${total} is over its limit.`);
  }
}

export class InvoicePayments implements Payments {
  @Value('${payments.limit}', Number) #limit!: number;

  async collect({ id, total }: Order): Promise<string> {
    if (total <= this.#limit) return `invoice-${id}`;
    throw new Refusal('declined', `No invoice is given for more than ${this.#limit}.`);
  }
}

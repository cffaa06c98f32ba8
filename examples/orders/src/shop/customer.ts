import { token } from '@vernal/context';

export interface Customer {
  readonly name: string;
}

/** Whoever is being served right now. */
export const CUSTOMER = token<Customer>('Customer');

import { Component, token } from '@vernal/context';
import type { Request } from 'express';
import { CUSTOMER, type Customer } from '../shop/customer.js';

/** The container never builds one: the middleware in http.ts supplies it to each request's scope. */
export const REQUEST = token<Request>('Request');

/** Singletons hold a proxy, which finds the instance of whichever request they are serving. */
@Component({ scope: 'request', scopedProxy: true, provides: [CUSTOMER], inject: [REQUEST] })
export class CurrentUser implements Customer {
  readonly name: string;

  constructor(request: Request) {
    // A real service would verify a session or a token here.
    this.name = request.get('x-user') || 'guest';
  }
}

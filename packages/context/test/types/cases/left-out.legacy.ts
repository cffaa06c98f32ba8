import { Bean, Component } from '@vernal/context';
import { Pool } from './model.js';

@Component({ lazy: true })
export class Orders {
  constructor(readonly pool: Pool) {}
}

export class Shop {
  @Bean() orders(pool: Pool): Orders {
    return new Orders(pool);
  }
}

// error: Decorator function return type
// error: Did you mean to call it?
@Component
export class Bare {}

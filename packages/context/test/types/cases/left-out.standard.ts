import { Autowired } from '@vernal/beans';
import { Bean, Component } from '@vernal/context';
import { CLOCK, connect, Pool } from './model.js';

// error: This constructor has parameters: list their beans in `inject`
@Component()
export class Orders {
  constructor(readonly pool: Pool) {}
}

export class Database {
  // error: `inject` does not fit the parameters
  @Bean(Pool) pool(url: string) {
    return connect(url);
  }
}

export class Hidden {
  @Autowired(Pool) #right!: Pool;
  // error: What is injected does not fit the type of the member
  @Autowired(CLOCK) #wrong!: Pool;
  // error: What is injected does not fit the type of the member
  @Autowired(CLOCK) private alsoWrong!: Pool;

  pools() {
    return [this.#right, this.#wrong];
  }
}

import {
  all,
  Autowired,
  Lookup,
  optional,
  PostConstruct,
  PreDestroy,
  provider,
  ref,
  Value,
  value,
  type ObjectProvider,
} from '@vernal/beans';
import { describeClass } from '@vernal/core';
import { CLOCK, Pool, PRICE_RULE, SystemClock, type Clock, type PriceRule } from './model.js';

export class Right {
  @Autowired(Pool) pool!: Pool;
  @Autowired(() => Right) self!: Right;
  @Autowired(SystemClock) clock!: Clock;
  @Autowired(CLOCK, { qualifier: 'utc' }) private readonly utc!: Clock;
  @Autowired(CLOCK, { optional: true }) withDefault: Clock = new SystemClock();
  @Autowired(optional(CLOCK)) maybe?: Clock;
  @Autowired(all(PRICE_RULE)) rules!: readonly PriceRule[];
  @Autowired(() => provider(CLOCK)) clocks!: ObjectProvider<Clock>;
  @Autowired('pool') named!: Pool;
  @Autowired(ref('pool')) referred!: Pool;
  @Autowired() declared!: Pool;
  @Autowired(Pool) accessor held!: Pool;
  @Autowired(Pool) set store(_pool: Pool) {}
  @Autowired(Pool) usePool(_pool: Pool) {}
  @Autowired([Pool, CLOCK, value('${size}', Number)]) use(_p: Pool, _c: Clock, _size: number) {}
  @Autowired(() => [Pool, CLOCK]) protected useLater(_pool: Pool, _clock: Clock) {}
  @Value('${limit}', Number) limit!: number;
  @Value('${strict}', Boolean) strict!: boolean;
  @Value('${retries:3}') retries = 0;
  @Value('${hosts}', [String]) hosts!: string[];
  @Value('${name}', String) rename(_name: string) {}
  @Lookup(CLOCK) currentClock(): Clock {
    return this.utc;
  }
  @Lookup('pool') currentPool(): Pool {
    return this.pool;
  }
  @PostConstruct() async start() {}
  @PreDestroy() protected stop(_force = false) {}
}

export class Wrong {
  // error: What is injected does not fit the type of the member
  @Autowired(CLOCK) pool!: Pool;
  // error: What is injected does not fit the type of the member
  @Autowired(() => Pool) clock!: Clock;
  // error: What is injected does not fit the type of the member
  @Autowired(optional(CLOCK)) required!: Clock;
  // error: What is injected does not fit the type of the member
  @Autowired(PRICE_RULE) rules!: PriceRule[];
  // error: What is injected does not fit the type of the member
  @Autowired(CLOCK) accessor held!: Pool;
  // error: What is injected does not fit the type of the member
  @Autowired(CLOCK) set store(_pool: Pool) {}
  // error: What is injected does not fit the type of the member
  @Value('${limit}', String) limit!: number;
  // error: What is injected does not fit the parameters
  @Autowired([Pool]) tooFew(_pool: Pool, _clock: Clock) {}
  // error: What is injected does not fit the parameters
  @Autowired([CLOCK, Pool]) private swapped(_pool: Pool, _clock: Clock) {}
  // error: @Lookup marks a method that returns its bean
  @Lookup(CLOCK) currentPool(): Pool {
    return this.pool;
  }
  // error: The container calls this method with no arguments
  @PostConstruct() start(_port: number) {}
  // error: The container calls this method with no arguments
  @PreDestroy() stopped = false;
}

describeClass(SystemClock, {
  methods: {
    now: { annotations: [PostConstruct(), Autowired(Pool), Value('1', Number), Lookup(Pool)] },
  },
});

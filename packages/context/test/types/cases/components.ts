import { optional, value } from '@vernal/beans';
import {
  Bean,
  Component,
  Configuration,
  onMissingBean,
  onProperty,
  Repository,
  Service,
} from '@vernal/context';
import { describeClass } from '@vernal/core';
import { CLOCK, connect, Mailer, Pool, SmtpMailer, SystemClock, type Clock } from './model.js';

@Component()
export class Plain {}

@Service({ inject: [Pool, CLOCK], lazy: true, conditions: [onProperty('orders.enabled')] })
export class Orders {
  constructor(
    readonly pool: Pool,
    readonly clock: Clock,
  ) {}
}

@Repository({ inject: () => [Later] })
export class Earlier {
  constructor(readonly later: Pick<Later, 'earlier'>) {}
}

@Repository({ inject: () => [Earlier] })
export class Later {
  constructor(readonly earlier: Earlier) {}
}

@Component({ autowire: 'constructor' })
export class Declared {
  constructor(readonly pool: Pool) {}
}

// error: Property 'now' is missing in type 'Pool'
@Component({ inject: [Pool] })
export class WrongType {
  constructor(readonly clock: Clock) {}
}

// error: Expected 2 or more, but got 1
@Service({ inject: () => [Pool] })
export class TooFew extends Orders {}

// error: Type 'undefined' is not assignable to type 'Clock'
@Component({ inject: [optional(CLOCK)] })
export class Required {
  constructor(readonly clock: Clock) {}
}

// error: 'imports' does not exist in type
@Component({ imports: [Plain] })
export class NoConfiguration {}

@Configuration({ imports: [Plain], inject: [CLOCK] })
export class Right {
  constructor(readonly clock: Clock) {}
  @Bean(Pool, { inject: [value('${db.url}')] }) pool(url: string) {
    return connect(url);
  }
  @Bean(Mailer, { conditions: [onMissingBean(Mailer)] }) protected mailer() {
    return new SmtpMailer();
  }
  @Bean(() => CLOCK, { inject: () => [SystemClock] }) static async utc(clock: Clock) {
    return clock;
  }
  @Bean({ inject: [Pool] }) rows(pool: Pool) {
    return pool.query('');
  }
  @Bean() greeting() {
    return 'hello';
  }
}

@Configuration({ imports: () => [Right] })
export class Wrong {
  // error: The result does not fit the key
  @Bean(CLOCK) clock() {
    return new SmtpMailer();
  }
  // error: The result does not fit the key
  @Bean(CLOCK) async laterClock() {
    return new SmtpMailer();
  }
  // error: `inject` does not fit the parameters
  @Bean(Pool, { inject: [value('${port}', Number)] }) wrongType(url: string) {
    return connect(url);
  }
  // error: `inject` does not fit the parameters
  @Bean(Orders, { inject: [Pool] }) tooFew(pool: Pool, clock: Clock) {
    return new Orders(pool, clock);
  }
  // error: `inject` does not fit the parameters
  @Bean(CLOCK, { inject: [optional(SystemClock)] }) required(clock: Clock) {
    return clock;
  }
  // error: @Bean marks a method
  @Bean(CLOCK) field = new SystemClock();
}

describeClass(SystemClock, {
  annotations: [Component({ lazy: true }), Service({ inject: [Pool] })],
  methods: { now: { annotations: [Bean(Pool)] } },
});

// The call shapes that the packages promise, side by side as an application would have them.
import {
  Advisor,
  annotatedWith,
  Around,
  Aspect,
  AutoProxyCreator,
  createAnnotation,
  ProxyFactory,
  type Advice,
  type MethodInvocation,
} from '@vernal/aop';
import {
  all,
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  EventListener,
  PostConstruct,
  PreDestroy,
  token,
  Value,
  value,
} from '@vernal/context';
import { parseExpression } from '@vernal/expression';
import { connect, Pool, PRICE_RULE, same, SystemClock } from './model.js';
import type { Clock, PriceRule } from './model.js';

declare class Orders {
  constructor(pool: Pool, clock: Clock, rules: PriceRule[]);
  place(): void;
}
declare class Billing {
  charge(): void;
}
declare class OrderPaid {
  id: number;
}

const CLOCK = token<Clock>('Clock');

const context = new ApplicationContext();
context.registerBean(CLOCK, { class: SystemClock });
context.registerBean(Pool, {
  inject: [value('${db.url}')],
  factory: async (url) => (same<typeof url, string>(), connect(url)),
  destroyMethod: 'end',
});
context.registerBean(Orders, { inject: [Pool, CLOCK, all(PRICE_RULE)] });
await context.refresh();
export const target = context.getBean(Orders);
same<typeof target, Orders>();
await context.close();

// error: Expected 3 or more, but got 2
context.registerBean(Orders, { inject: [Pool, CLOCK] });

@Component({ inject: [Pool, CLOCK], scope: 'singleton', profile: '!test' })
export class DecoratedOrders {
  @Autowired(() => Billing) billing!: Billing;
  @Value('${orders.limit:100}', Number) limit!: number;
  constructor(
    readonly pool: Pool,
    readonly clock: Clock,
  ) {}
  @PostConstruct() async warm() {}
  @EventListener(OrderPaid) onPaid(_event: OrderPaid) {}
  @PreDestroy() async flush() {}
}

@Configuration()
export class Database {
  @Bean(Pool, { inject: [value('${db.url}')] }) pool(url: string) {
    return connect(url);
  }
}

new ProxyFactory(target)
  .addAdvisor({ pointcut: 'execution(* place*(..))', advice: { invoke: (call) => call.proceed() } })
  .getProxy();

declare const pointcut: string;
declare const advice: Advice;
const factory = context.beanFactory;
factory.addBeanPostProcessor(new AutoProxyCreator(factory));
factory.registerBean(Advisor, { name: 'timing', factory: () => new Advisor({ pointcut, advice }) });

const Transactional = createAnnotation<{ readOnly?: boolean }>('Transactional');
@Aspect({ order: 1 })
export class Transactions {
  @Around(annotatedWith(Transactional)) run(call: MethodInvocation) {
    return call.proceed();
  }
}

declare const order: object;
declare const variables: Record<string, unknown>;
declare const trusted: boolean;
parseExpression("total > 100 and tier == 'gold'").getValue(order, { variables, trusted });

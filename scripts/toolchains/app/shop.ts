// The application that every toolchain compiles and runs. It uses nothing of Node's, and asks for
// no bean by a class's name, which a minifier changes.
import { annotatedWith, Around, Aspect, createAnnotation } from '@vernal/aop';
import type { MethodInvocation } from '@vernal/aop';
import {
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  Environment,
  EventListener,
  NoSuchBeanDefinitionError,
  PostConstruct,
  PreDestroy,
  Service,
  token,
  value,
  Value,
} from '@vernal/context';

const log: string[] = [];
const Audited = createAnnotation('Audited');

interface Pool {
  readonly url: string;
  close(): void;
}
const POOL = token<Pool>('Pool');

interface Cashier {
  charge(amount: number): string;
}
const CASHIER = token<Cashier>('Cashier');

class OrderPlaced {
  constructor(readonly amount: number) {}
}

@Configuration()
class Database {
  @Bean(POOL, { inject: [value('${db.url}')] })
  async pool(url: string): Promise<Pool> {
    await new Promise((resolve) => setTimeout(resolve));
    return { url, close: () => log.push('pool closed') };
  }
}

@Service({ inject: [POOL] })
class Orders {
  @Autowired(CASHIER) cashier!: Cashier;
  @Value('#{${orders.limit} * 2}', Number) limit!: number;
  #placed = 0;

  constructor(readonly pool: Pool) {}

  @PostConstruct() async warm() {
    log.push(`orders on ${this.pool.url}`);
  }

  @Audited() async place(amount: number) {
    return `order ${++this.#placed}: ${this.cashier.charge(amount)}`;
  }

  @PreDestroy() flush() {
    log.push('orders flushed');
  }
}

@Service({ provides: [CASHIER] })
class Billing implements Cashier {
  @Autowired(() => Orders) orders!: Orders;

  charge(amount: number) {
    return `${amount} of ${this.orders.limit}`;
  }

  @EventListener(OrderPlaced) onPlaced(event: OrderPlaced) {
    log.push(`heard ${event.amount}`);
  }
}

@Aspect()
@Component()
class Audit {
  @Around(annotatedWith(Audited)) async record(call: MethodInvocation) {
    const result = await call.proceed();
    log.push(`audited ${String(call.method.name)}`);
    return result;
  }
}

@Component({ scope: 'request' })
class Basket {
  [Symbol.dispose]() {
    log.push('basket disposed');
  }
}

async function visit(context: ApplicationContext): Promise<void> {
  const orders = context.getBean(Orders);
  log.push(await orders.place(30));
  log.push(`one proxy: ${context.getBean(Billing).orders === orders}`);
  await context.publishEvent(new OrderPlaced(30));

  const request = context.createScope('request');
  log.push(`one basket: ${request.getBean(Basket) === request.getBean(Basket)}`);
  await request.close();

  try {
    context.getBean('pol');
  } catch (error) {
    if (!(error instanceof NoSuchBeanDefinitionError)) throw error;
    log.push(`${error.name}, with a hint: ${error.message.includes("'pool'")}`);
  }
}

/** Gives a line for each thing that happened. */
export async function run(): Promise<string[]> {
  const properties = { 'db.url': 'shop.db', 'orders.limit': '50' };
  const context = new ApplicationContext({ environment: new Environment({ properties }) });
  context.register(Database, Orders, Billing, Audit, Basket);
  await context.refresh();
  await visit(context);
  await context.close();
  return log;
}

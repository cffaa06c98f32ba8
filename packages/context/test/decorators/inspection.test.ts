import { Aspect, Before } from '@vernal/aop';
import {
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  EventListener,
  token,
  Value,
} from '@vernal/context';
import { expect, test } from 'vitest';

class Pool {
  query() {}
}

test('validate() reads decorated members, @Bean methods and the conditions of listeners', async () => {
  const MAIL = token('Mail');
  @Configuration()
  class Database {
    @Bean(Pool, { profile: 'default', inject: [] }) pool(): Pool {
      throw new Error('It was called.');
    }
  }
  @Component()
  class Orders {
    @Autowired(Pool) pool!: Pool;
    @Autowired(MAIL) mail: unknown;
    @Value('${limit}', Number) limit!: number;
    @EventListener(Pool, { condition: 'size >' }) onPool() {}
  }
  const context = new ApplicationContext();
  context.register(Database, Orders);
  expect(await context.validate()).toMatchObject([
    { code: 'NO_SUCH_BEAN', injectionPoint: "field 'mail' of 'orders'" },
    { code: 'PLACEHOLDER_UNRESOLVED', injectionPoint: "field 'limit' of 'orders'" },
    { severity: 'error', beanName: 'orders', message: expect.stringContaining('size >') },
  ]);
  expect(context.describe().edges).toMatchObject([
    { from: 'pool', to: 'database', kind: 'factoryBean' },
    { from: 'orders', to: 'pool', kind: 'property' },
  ]);
});

test("describe() has an aspect's advice before the refresh as after it", async () => {
  @Aspect()
  class Audit {
    @Before('execution(* query(..))') note() {}
  }
  const context = new ApplicationContext();
  context.registerBean(Pool);
  context.registerBean(Audit);
  const [before] = context.describe().beans;
  await context.refresh();
  expect(before!.advice).toMatchObject([{ method: 'query', advice: [{ kind: 'before' }] }]);
  expect(context.describe().beans[0]).toMatchObject(before!);
  await context.close();
});

// Two beans that need each other are made in four ways. The running engine reports each step.
import { Advisor, isAopProxy } from '@vernal/aop';
import { ApplicationContext } from '@vernal/context';
import { cacheLogger } from './caches.js';

class Orders {
  billing;
  place() {}
}

class Billing {
  orders;
}

async function show(title, register) {
  console.log(`\n${title}`);
  const isSingleton = (name) => context.beanFactory.containsSingleton(name);
  const context = new ApplicationContext({
    logger: cacheLogger(['orders', 'billing'], isSingleton),
  });
  register(context);
  try {
    await context.refresh();
    const orders = context.getBean(Orders);
    const isShared = context.getBean(Billing).orders === orders;
    console.log(`billing has the final orders: ${isShared}. It is a proxy: ${isAopProxy(orders)}.`);
  } catch (error) {
    console.log(`${error.code}: ${error.message.split('\n')[0]}`);
  }
  await context.close();
}

function throughProperties(context) {
  context.registerBean(Orders, { properties: { billing: Billing } });
  context.registerBean(Billing, { properties: { orders: Orders } });
}

await show('Through properties', throughProperties);

await show('With advice on orders', (context) => {
  const advisor = { pointcut: 'execution(* place(..))', advice: { before() {} } };
  context.registerBean(Advisor, { factory: () => new Advisor(advisor) });
  throughProperties(context);
});

await show('With a processor that wraps orders too late', (context) => {
  const wrap = (bean, name) => (name === 'orders' ? new Proxy(bean, {}) : bean);
  context.addBeanPostProcessor({ postProcessAfterInitialization: wrap });
  throughProperties(context);
});

await show('Through constructors', (context) => {
  context.registerBean(Orders, { inject: [Billing] });
  context.registerBean(Billing, { inject: [Orders] });
});

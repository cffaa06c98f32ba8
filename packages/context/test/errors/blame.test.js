import { ApplicationContext, describeClass, Service, token } from '@vernal/context';
import { describe, expect, test } from 'vitest';

describe.each(['payments.cart', "#{'payments.' + 'cart'}"])('the unknown class %s', (name) => {
  const PAYMENTS = token('Payments');

  function shop() {
    class Store {}
    const context = new ApplicationContext();
    context.registerBean(class Audit {}, { inject: [Store] });
    context.registerBean(Store);
    context.registerBean(class Billing {}, { inject: [PAYMENTS] });
    context.registerBean(PAYMENTS, { name: 'payments', class: name });
    return context;
  }

  test('is blamed on the bean that needs it, and not on another search by type', async () => {
    await expect(shop().refresh()).rejects.toMatchObject({
      code: 'CLASS_NOT_FOUND',
      path: ['billing', 'payments'],
    });
  });

  test('is the only problem that validate() reports', async () => {
    expect(await shop().validate()).toMatchObject([{ code: 'CLASS_NOT_FOUND' }]);
  });
});

test('a decorated class that is not registered points to register', async () => {
  const Orders = describeClass(class Orders {}, { annotations: [Service()] });
  const context = new ApplicationContext();
  await context.refresh();
  expect(() => context.getBean(Orders)).toThrow('Call register(Orders)');
});

// Pins the messages that users meet most. After a deliberate change, run this with `--update`.
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';
import { describeClass, onProperty, ref, token, value } from '@vernal/context';
import { describe, expect, test } from 'vitest';
import { newContext } from '../inspection/support.js';
import { thrower } from '../support/context.js';
import { beans } from '../xml/support.js';

const CLOCK = token('Clock');
class Service {}
class Pool {
  connect() {}
}
describeClass(Pool, { properties: { size: Number, password: Number } });
class Money {}
describeClass(Money, {
  constructors: [{ parameters: [{ name: 'amount', type: Number }, { type: String }] }],
});

const services = (definitions) => (context) => {
  for (const [name, definition] of Object.entries(definitions)) {
    context.registerBeanDefinition(name, { class: Service, ...definition });
  }
};
const xml = (body) => (context) =>
  new XmlBeanDefinitionReader(context.beanFactory).loadXml(beans(body), 'beans.xml');
const needsClock = { orders: { inject: [CLOCK] } };

/** Faults that `validate()` finds too. */
const OF_WIRING = {
  'missing-name': xml(`<bean id="web" class="Service"><constructor-arg ref="signup"/></bean>
<bean id="signup" class="Service"><constructor-arg ref="userRepositry"/></bean>
<bean id="userRepository" class="Service"/>`),
  'missing-type': services(needsClock),
  'missing-by-profile': services({ ...needsClock, ntp: { provides: [CLOCK], profile: 'prod' } }),
  'missing-by-condition': services({
    ...needsClock,
    ntp: { provides: [CLOCK], conditions: [onProperty('ntp.host')] },
  }),
  'missing-qualifier': services({
    orders: { inject: [ref(CLOCK, { qualifier: 'uct' })] },
    clock: { provides: [CLOCK], qualifiers: ['utc'] },
  }),
  'same-name-different-identity': services({ ...needsClock, ntp: { provides: [token('Clock')] } }),
  ambiguous: services({ ...needsClock, ntp: { provides: [CLOCK] }, wall: { provides: [CLOCK] } }),
  'constructor-cycle': services({
    orders: { inject: [ref('billing')] },
    billing: { inject: [ref('orders')] },
  }),
  'prototype-cycle': services({
    web: { inject: [ref('node')] },
    node: { scope: 'prototype', properties: { next: ref('node') } },
  }),
  'depends-on-cycle': services({ a: { dependsOn: ['b'] }, b: { dependsOn: ['a'] } }),
  'long-path': services(
    Object.fromEntries(
      Array.from({ length: 50 }, (_, at) => [`step${at}`, { inject: [ref(`step${at + 1}`)] }]),
    ),
  ),
  captive: services({ web: { inject: [ref('user')] }, user: { scope: 'request' } }),
  'unknown-scope': services({ web: { inject: [ref('user')] }, user: { scope: 'requets' } }),
  'unknown-class': xml('<bean id="pool" class="Pol"/>'),
  'unknown-parent': xml('<bean id="base" class="Pool"/>\n<bean id="pool" parent="bsae"/>'),
  'unknown-property': xml(
    '<bean id="pool" class="Pool">\n<property name="szie" value="1"/></bean>',
  ),
  'unknown-init-method': xml('<bean id="pool" class="Pool" init-method="conect"/>'),
  'unresolved-placeholder': services({ pool: { inject: [value('${db.ulr}')] } }),
  'malformed-expression': services({ pool: { inject: [value('#{2 * (3 + }')] } }),
  'wrong-type-of-value': services({ pool: { inject: [value('${db.url}', Number)] } }),
  'wrong-type-of-secret': xml('<bean id="pool" class="Pool" p:password="hunter2"/>'),
  'wrong-type-of-argument': xml('<bean id="fee" class="Money" c:amount="ten" c:_1="EUR"/>'),
  'abstract-bean': services({ web: { inject: [ref('base')] }, base: { abstract: true } }),
};

/** Faults that show when a definition is registered, or when the application's code runs. */
const OTHERS = {
  'factory-failed': (context) => {
    context.registerBean(Service, { inject: [Pool] });
    context.registerBean(Pool, { factory: thrower(new Error('Connection refused.')) });
  },
  'factory-gave-nothing': (context) => context.registerBean(Pool, { factory() {} }),
  'undefined-dependency': services({ orders: { inject: [undefined] } }),
  'unknown-option': services({ orders: { scop: 'prototype' } }),
  'duplicate-name': (context) => [Pool, Pool].forEach((type) => context.registerBean(type)),
  'not-refreshed': (context) => context.getBean(Pool),
  'unknown-attribute': xml('<bean id="pool" class="Pool" lazy-inti="true"/>'),
};

function contextWith(setUp) {
  const properties = { 'db.url': 'localhost' };
  const context = newContext({ properties, classes: { Service, Pool, Money } });
  setUp(context);
  return context;
}

async function expectGolden(name, setUp) {
  const error = await (async () => contextWith(setUp).refresh())().catch((thrown) => thrown);
  const text = `${error.name} [${error.code}]: ${error.message}\n`;
  await expect(text).toMatchFileSnapshot(`golden/${name}.txt`);
  return error;
}

describe('a refresh and validate() give the same pinned message', () => {
  test.each(Object.entries(OF_WIRING))('%s', async (name, setUp) => {
    const { code, message } = await expectGolden(name, setUp);
    expect(await contextWith(setUp).validate()).toMatchObject([
      { severity: 'error', code, message },
    ]);
  });
});

describe('the message is pinned', () => {
  test.each(Object.entries(OTHERS))('%s', expectGolden);
});

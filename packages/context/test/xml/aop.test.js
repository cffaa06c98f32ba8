import { Aspect, Before } from '@vernal/aop';
import { describeClass, token } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { start } from './support.js';

class Orders {
  place() {
    return 'placed';
  }
}

const ORDERS = '<bean id="orders" class="Orders"/>';
const PLACE = 'pointcut="execution(* place(..))"';
const advisor = (ref) => `<aop:config><aop:advisor advice-ref="${ref}" ${PLACE}/></aop:config>`;
const aspect = (ref, body) =>
  `<aop:config><aop:aspect ref="${ref}">${body}</aop:aspect></aop:config>`;

describe('aop:advisor', () => {
  class Shout {
    orders = undefined;
    async afterPropertiesSet() {}
    invoke(call) {
      return call.proceed().toUpperCase();
    }
  }

  it('lets what its advice depends on be advised', async () => {
    const body = `${ORDERS}<bean id="shout" class="Shout" p:orders-ref="orders"/>`;
    const context = await start(body + advisor('shout'), { classes: { Orders, Shout } });
    expect(context.getBean('shout').orders.place()).toBe('PLACED');
  });

  it('has async advice ready for a sync call during start-up', async () => {
    class Shop {
      constructor(orders) {
        this.receipt = orders.place();
      }
    }
    const body = `<bean id="shop" class="Shop" c:_0-ref="orders"/>${ORDERS}<bean id="shout" class="Shout"/>`;
    const context = await start(body + advisor('shout'), { classes: { Orders, Shop, Shout } });
    expect(context.getBean('shop').receipt).toBe('PLACED');
  });

  it('takes advice in fields, but not in fields and methods at once', async () => {
    class Fields {
      invoke = () => 'replaced';
    }
    class Mixed extends Fields {
      before() {}
    }
    const body = `${ORDERS}<bean id="it" class="It"/>${advisor('it')}`;
    const ordersWith = async (It) =>
      (await start(body, { classes: { Orders, It } })).getBean('orders');
    expect((await ordersWith(Fields)).place()).toBe('replaced');
    const { place } = await ordersWith(Mixed);
    expect(place).toThrow("in the field 'invoke'");
    expect(place).toThrow("in the field 'invoke'");
  });
});

describe('aop:aspect', () => {
  const AROUND = `<aop:around method="run" ${PLACE}/>`;
  class Audit {
    run = () => 'audited';
  }
  describeClass(Audit, { methods: { run: { parameters: [] } } });
  const body = `${ORDERS}<bean id="audit" class="Audit"/>`;
  const options = { classes: { Orders, Audit } };

  it('calls a declared function field, and has an edge to its bean', async () => {
    const context = await start(body + aspect('audit', AROUND), options);
    expect(context.getBean('orders').place()).toBe('audited');
    expect((await context.describe()).edges).toContainEqual(
      expect.objectContaining({ from: 'aop:around#0', to: 'audit' }),
    );
  });

  it.each([aspect('audits', AROUND), advisor('audits')])(
    'places a misspelt bean in %s',
    async (config) => {
      await expect(start(body + config, options)).rejects.toThrow(
        /beans\.xml:2.*Did you mean 'audit'/s,
      );
    },
  );
});

describe('aop:include', () => {
  it('limits the decorated aspects by bean name', async () => {
    const trace = [];
    class Named {
      setBeanName(name) {
        this.name = name;
      }
      note() {
        trace.push(this.name);
      }
    }
    describeClass(Named, {
      annotations: [Aspect()],
      methods: { note: { annotations: [Before('bean(orders)')] } },
    });
    const context = await start(
      `${ORDERS}<bean id="audit" class="Named"/><bean id="noAudit" class="Named"/>
      <aop:aspectj-autoproxy><aop:include name="[aA]ud.*"/></aop:aspectj-autoproxy>`,
      { classes: { Orders, Named } },
    );
    context.getBean('orders').place();
    expect(trace).toEqual(['audit']);
  });
});

describe('implement-interface', () => {
  class Lock {
    lock() {
      return 'locked';
    }
  }
  const body = `${ORDERS}<bean id="box" class="Box"/><aop:config><aop:aspect>
    <aop:declare-parents types-matching="Orders" implement-interface="Lockable" default-impl="Lock"/>
    </aop:aspect></aop:config>`;

  it.each([token('Lockable'), class Lockable {}])(
    'lets the beans be found by it',
    async (Lockable) => {
      const context = await start(body, { classes: { Orders, Lock, Lockable } });
      expect(context.getBeanNamesForType(Lockable)).toEqual(['orders']);
      expect(context.getBean(Lockable).lock()).toBe('locked');
    },
  );

  it('refuses an implementation that lacks one of its methods', async () => {
    const classes = { Orders, Lock, Lockable: Orders };
    await expect(start(body, { classes })).rejects.toThrow("has no method 'place'");
  });

  it('warns if it is not mapped, and adds the methods all the same', async () => {
    const warnings = [];
    const logger = { warn: (message) => warnings.push(message), error() {} };
    const context = await start(body, { classes: { Orders, Lock }, logger });
    expect(context.getBean('orders').lock()).toBe('locked');
    expect(warnings).toEqual([expect.stringContaining("no bean can be found as 'Lockable'")]);
  });
});

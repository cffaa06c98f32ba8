import { BeanFactory } from '@vernal/beans';
import { describeClass } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { load } from './support.js';

class Clock {}

describe('a property in XML', () => {
  class Account {
    email = '';
    limit = 0;
    clock = null;
    calls = [];
    #owner;
    set owner(owner) {
      this.#owner = owner;
    }
    get owner() {
      return this.#owner;
    }
    setEmail(email) {
      this.email = email.toLowerCase();
    }
    setOwner(owner) {
      this.owner = `${owner}!`;
    }
    setLimit(limit) {
      this.calls.push(limit);
    }
    setClock(clock) {
      this.calls.push(clock);
    }
  }
  class Bank {
    account = new Account();
  }
  const classes = { Account, Bank, Clock };

  it('goes through its setX method, beside a field or an accessor of that name', () => {
    const body = `<bean id="it" class="Account" p:owner="Ann" p:limit="5">
      <property name="email" value="ANN@SHOP.TEST"/></bean>`;
    const { email, owner, calls } = load(body, { classes }).getBean('it');
    expect({ email, owner, calls }).toEqual({ email: 'ann@shop.test', owner: 'Ann!', calls: [5] });
  });

  it('does so at the end of a path, in a prototype, from a parent and when autowired', () => {
    const factory = load(
      `<bean id="bank" class="Bank"><property name="account.email" value="A"/></bean>
       <bean id="base" abstract="true" p:email="B"/>
       <bean id="each" class="Account" parent="base" scope="prototype"/>
       <bean id="clock" class="Clock"/>
       <bean id="wired" class="Account" autowire="byName"/>`,
      { classes },
    );
    expect(factory.getBean('bank').account.email).toBe('a');
    expect([1, 2, 3].map(() => factory.getBean('each').email)).toEqual(['b', 'b', 'b']);
    expect(factory.getBean('wired').calls).toEqual([factory.getBean('clock')]);
  });

  it('differs from one in code, which is assigned', () => {
    const factory = new BeanFactory();
    factory.registerBean(Account, { properties: { email: 'A' } });
    expect(factory.getBean(Account).email).toBe('A');
  });
});

describe('autowiring in XML', () => {
  class ByProperty {
    clock = null;
  }
  class ByArgument {
    constructor(clock) {
      this.clock = clock;
    }
  }
  describeClass(ByProperty, { properties: { clock: Clock } });
  describeClass(ByArgument, { constructors: [{ parameters: [{ type: Clock }] }] });
  const classes = { Clock, ByProperty, ByArgument };

  it.each(['ByProperty', 'ByArgument'])('detects the mode that suits %s', (type) => {
    const clock = '<bean id="clock" class="Clock"/>';
    const own = load(`${clock}<bean id="it" class="${type}" autowire="autodetect"/>`, { classes });
    expect(own.getBean('it').clock).toBeInstanceOf(Clock);
    const attributes = 'default-autowire="autodetect"';
    const inherited = load(`${clock}<bean id="it" class="${type}"/>`, { classes, attributes });
    expect(inherited.getBean('it').clock).toBeInstanceOf(Clock);
  });

  it("lets a bean's own mode replace a detected default", () => {
    const body = '<bean id="clock" class="Clock"/><bean id="it" class="ByProperty" autowire="no"/>';
    const factory = load(body, { classes, attributes: 'default-autowire="autodetect"' });
    expect(factory.getBean('it').clock).toBeNull();
  });

  it.each([
    ['*', true],
    ['other,*', true],
    ['Clock*', false],
  ])('holds the candidates %s against the empty name of a bean with no id', (pattern, isWired) => {
    const body = '<bean class="Clock"/><bean id="it" class="ByProperty" autowire="byType"/>';
    const factory = load(body, { classes, attributes: `default-autowire-candidates="${pattern}"` });
    expect(factory.getBean('it').clock instanceof Clock).toBe(isWired);
  });
});

import { BeanFactory, BeansError, ref, ScopeNotActiveError } from '@vernal/beans';
import { describe, expect, it, vi } from 'vitest';
import { Box, Dog, factoryOf, MapScope, rejectionOf, thrownBy, tracing } from './support.js';

function withSession(definitions) {
  const [factory, session] = [factoryOf(definitions), new MapScope()];
  factory.registerScope('session', session);
  return { factory, session };
}

describe('a prototype', () => {
  it('is new for every request and every injection, and is not made at start-up', async () => {
    const { Traced, started } = tracing();
    const factory = factoryOf({
      it: { class: Traced, scope: 'prototype' },
      box: { class: Box, inject: [Traced, Traced], lazy: true },
    });
    await factory.preInstantiateSingletons();
    expect(started).toEqual([]);
    const made = [factory.getBean('it'), factory.getBean(Traced), await factory.getBeanAsync('it')];
    expect(new Set([...made, ...factory.getBean('box').args]).size).toBe(5);
    expect(started).toHaveLength(5);
  });
});

describe('a custom scope', () => {
  it("is given the bean's own name and a creator, on every request", async () => {
    const { factory, session } = withSession({ dog: { class: Dog, scope: 'session' } });
    factory.registerAlias('dog', 'hound');
    const get = vi.spyOn(session, 'get');
    const dog = factory.getBean('hound');
    expect(factory.getBean(Dog)).toBe(dog);
    expect(get.mock.calls).toEqual(Array(2).fill(['dog', expect.any(Function)]));
    expect(session.beans.get('dog')).toBe(dog);
    await session.end();
    expect(factory.getBean('dog')).not.toBe(dog);
  });

  it('must be registered, and active', () => {
    const { factory, session } = withSession({
      typo: { class: Dog, scope: 'sesion' },
      dog: { class: Dog, scope: 'session' },
      box: { class: Box, inject: [ref('dog')] },
    });
    expect(thrownBy(() => factory.getBean('typo'), BeansError).message).toContain("'sesion'");
    session.active = false;
    const error = thrownBy(() => factory.getBean('box'), ScopeNotActiveError);
    expect(error).toMatchObject({ beanName: 'dog', path: ['box', 'dog'] });
  });

  it.each(['singleton', 'prototype'])('cannot be named %s', (name) => {
    thrownBy(() => new BeanFactory().registerScope(name, new MapScope()), BeansError);
  });

  it('replaces one of the same name, in its place', () => {
    const { factory } = withSession({ dog: { class: Dog, scope: 'session' } });
    const before = factory.getBean('dog');
    factory.registerScope('job', new MapScope());
    factory.registerScope('session', new MapScope());
    expect(factory.getRegisteredScopeNames()).toEqual(['session', 'job']);
    expect(factory.getBean('dog')).not.toBe(before);
  });
});

describe('destroyScopedBean', () => {
  it('removes the bean from its scope, and destroys it if it was there', async () => {
    const { Traced, disposed } = tracing();
    const { factory, session } = withSession({ it: { class: Traced, scope: 'session' } });
    await factory.destroyScopedBean('it');
    expect(disposed).toEqual([]);
    factory.getBean('it');
    await factory.destroyScopedBean('it');
    expect(session.beans.size).toBe(0);
    await session.end();
    expect(disposed).toEqual(['it']);
  });

  it.each(['singleton', 'prototype', 'unknown'])('refuses the scope %s', async (scope) => {
    await rejectionOf(factoryOf({ it: { class: Dog, scope } }).destroyScopedBean('it'), BeansError);
  });
});

describe('a scoped proxy', () => {
  class Cart {
    #items = [];
    owner = 'nobody';
    add(item) {
      return this.#items.push(item);
    }
    get size() {
      return this.#items.length;
    }
  }
  const shop = (scope) => ({
    cart: { class: Cart, scope, scopedProxy: true },
    shop: { class: Box, inject: [Cart] },
  });

  it("sends each call, read and write to the current scope's instance", async () => {
    const { factory, session } = withSession(shop('session'));
    const [cart] = factory.getBean('shop').args;
    expect(cart).toBeInstanceOf(Cart);
    expect(session.beans.size).toBe(0);
    cart.owner = 'Ada';
    expect([cart.add('tea'), cart.add('jam'), cart.size, cart.owner]).toEqual([1, 2, 2, 'Ada']);
    await session.end();
    expect([cart.size, cart.owner]).toEqual([0, 'nobody']);
    expect(factory.getBean('cart')).toBe(cart);
  });

  it('can be injected, and awaited, while the scope is not active, but not used', async () => {
    const { factory, session } = withSession(shop('session'));
    session.active = false;
    await factory.preInstantiateSingletons();
    const cart = await factory.getBeanAsync(Cart);
    thrownBy(() => cart.add('tea'), ScopeNotActiveError);
  });

  it('of a prototype has a new instance for each call', () => {
    const cart = factoryOf(shop('prototype')).getBean(Cart);
    expect([cart.add('tea'), cart.add('jam')]).toEqual([1, 1]);
  });
});

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import {
  ApplicationContext,
  BeanCurrentlyInCreationError,
  inner,
  provider,
  ref,
} from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { turn } from './runs.js';

const LENGTH = 100_000;

describe('a chain of 100,000 beans', () => {
  /** Each bean needs the next, so the first request goes all the way down. */
  function chain(link, last, length = LENGTH) {
    const context = new ApplicationContext();
    for (let at = 0; at < length - 1; at++)
      context.registerBeanDefinition(`b${at}`, link(`b${at + 1}`, at));
    context.registerBeanDefinition(`b${length - 1}`, last);
    return context;
  }

  class Link {
    constructor(next) {
      this.next = next;
    }
  }
  const byArgument = (next) => ({ class: Link, inject: [ref(next)] });

  it('validates, starts, and closes with dependents first', async () => {
    const closed = [];
    const closing = (at) => ({
      factory: () => ({ end: () => closed.push(at) }),
      destroyMethod: 'end',
    });
    const ways = [
      (next) => ({ inject: [ref(next)] }),
      (next) => ({ properties: { next: ref(next) } }),
      (next) => ({ dependsOn: [next] }),
    ];
    const context = chain(
      (next, at) => ({ ...closing(at), ...ways[at % 3](next) }),
      closing(LENGTH - 1),
    );
    expect(await context.validate()).toEqual([]);
    await context.refresh();
    await context.close();
    expect(closed).toHaveLength(LENGTH);
    expect(closed.findIndex((bean, at) => bean !== at)).toBe(-1);
  });

  it('resolves as a ring of properties', async () => {
    const byProperty = (next) => ({ class: Link, properties: { next: ref(next) } });
    const context = chain(byProperty, byProperty('b0'));
    await context.refresh();
    expect(context.getBean(`b${LENGTH - 1}`).next).toBe(context.getBean('b0'));
    await context.close();
  });

  it('fails with a short message and the whole path', async () => {
    const error = await chain(byArgument, byArgument('b0'))
      .refresh()
      .catch((it) => it);
    expect(error).toBeInstanceOf(BeanCurrentlyInCreationError);
    expect(error.message.length).toBeLessThan(400);
    expect(error.path).toHaveLength(LENGTH + 1);
  });

  it('has no depth limit as prototypes either, before or after they could be compiled', async () => {
    const context = chain(
      (next) => ({ ...byArgument(next), scope: 'prototype' }),
      { class: Link },
      20_000,
    );
    await context.refresh();
    const depths = [1, 2, 3].map(() => {
      let depth = 0;
      for (let at = context.getBean('b0'); at; at = at.next) depth++;
      return depth;
    });
    expect(depths).toEqual([20_000, 20_000, 20_000]);
  });
});

describe('nothing is kept', () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');

  async function survivors(references) {
    for (let round = 0; round < 3; round++) {
      await turn();
      collect();
    }
    return references.filter((reference) => reference.deref()).length;
  }

  class Part {
    [Symbol.dispose]() {}
  }

  it('of prototypes, sync or async, even if each leaves a timer running', async () => {
    const context = new ApplicationContext();
    const timers = [];
    const idle = () => {};
    context.registerBean(Part, { scope: 'prototype' });
    context.registerBeanDefinition('async', {
      scope: 'prototype',
      factory: async () => (timers.push(setInterval(idle, 1e6)), new Part()),
    });
    await context.refresh();
    const references = [];
    const make = async () =>
      references.push(
        new WeakRef(context.getBean('part')),
        new WeakRef(await context.getBeanAsync('async')),
      );
    for (let count = 0; count < 20; count++) await make();
    expect(await survivors(references)).toBe(0);
    timers.forEach(clearInterval);
    await context.close();
  });

  it('of a prototype that a singleton, or its inner bean, was given and let go', async () => {
    const context = new ApplicationContext();
    const references = [];
    const factory = (part) => (references.push(new WeakRef(part)), new Part());
    context.registerBean(Part, { scope: 'prototype' });
    context.registerBeanDefinition('holder', {
      factory,
      inject: [Part, inner({ factory, inject: [Part] })],
    });
    await context.refresh();
    expect([references.length, await survivors(references)]).toEqual([2, 0]);
    await context.close();
  });

  it('of closed scopes, though their handles are', async () => {
    const context = new ApplicationContext();
    context.registerBean(Part, { scope: 'request' });
    context.registerBeanDefinition('service', {
      factory: (parts) => ({ parts }),
      inject: [provider(Part)],
    });
    await context.refresh();
    const [references, handles] = [[], []];
    const serve = (scope) => {
      handles.push(scope);
      references.push(new WeakRef(context.getBean('service').parts.getObject()));
    };
    for (let count = 0; count < 20; count++) await context.runInScope('request', serve);
    expect(await survivors(references)).toBe(0);
    expect(handles).toHaveLength(20);
    await context.close();
  });

  it('of closed child contexts', async () => {
    const parent = new ApplicationContext();
    parent.registerBean(Part);
    await parent.refresh();
    const references = [];
    const useChild = async () => {
      const child = new ApplicationContext({ parent });
      child.registerBeanDefinition('user', { factory: async (part) => ({ part }), inject: [Part] });
      await child.refresh();
      references.push(
        new WeakRef(child),
        new WeakRef(child.beanFactory),
        new WeakRef(child.getBean('user')),
      );
      await child.close();
    };
    for (let count = 0; count < 20; count++) await useChild();
    expect(await survivors(references)).toBe(0);
    await parent.close();
  });
});

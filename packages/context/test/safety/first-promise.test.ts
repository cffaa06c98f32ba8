// A step of a compiled plan that gives a promise for the first time, so that nothing tracks its code.
import { ApplicationContext, ref } from '@vernal/context';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { gate, silent, turn } from './runs.js';

const UNTIL_WARNING = 30_000;

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => vi.useRealTimers());

/** A request in which the `step` of `cart`, whose plan is compiled by then, returns what `late` gives. */
async function requestWith(step, late) {
  let isWarm = false;
  const warnings = [];
  const at = (name, bean) => (isWarm && name === step ? late(request).then(() => bean) : bean);
  class Cart {
    afterPropertiesSet() {
      return at('init method');
    }
  }
  const context = new ApplicationContext({
    logger: { ...silent, warn: (it) => warnings.push(it) },
  });
  const define = (name, definition) =>
    context.registerBeanDefinition(name, { scope: 'request', ...definition });
  define('page', { class: class {}, inject: [ref('cart')] });
  define('cart', { factory: () => at('factory', new Cart()) });
  define('prices', { class: class {}, inject: [ref('cart')] });
  context.addBeanPostProcessor({
    postProcessAfterInitialization: (bean, name) => (name === 'cart' ? at('hook', bean) : bean),
  });
  await context.refresh();
  for (const name of ['page', 'cart', 'page', 'cart']) context.createScope('request').getBean(name);
  const request = context.createScope('request');
  isWarm = true;
  return { context, request, warnings };
}

/** Runs `work` where no stack trace leads back to the caller. */
const fromCallback = (work) =>
  new Promise((resolve, reject) => setImmediate(() => work().then(resolve, reject)));

describe.each(['factory', 'init method', 'hook'])('the first promise of a %s', (step) => {
  it('warns once, of who waits for whom, if it closes a cycle from a callback', async () => {
    const { request, warnings } = await requestWith(step, (scope) =>
      fromCallback(() => scope.getBeanAsync('prices')),
    );
    void request.getBeanAsync('page');
    await turn();
    await vi.advanceTimersByTimeAsync(10 * UNTIL_WARNING);
    expect(warnings).toEqual([
      expect.stringMatching(/^prices has waited 30 seconds for 'cart'.*page -> cart.*async/),
    ]);
  });

  it('is tracked from then on, so that the cycle fails with its path', async () => {
    let isFirst = true;
    const { context, request } = await requestWith(step, () =>
      isFirst ? turn() : fromCallback(() => next.getBeanAsync('prices')),
    );
    await request.getBeanAsync('page');
    isFirst = false;
    const next = context.createScope('request');
    await expect(next.getBeanAsync('page')).rejects.toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      path: ['page', 'cart', 'prices', 'cart'],
    });
  });

  it('is shared by concurrent callers, and leaves no timer', async () => {
    const ready = gate();
    const { request } = await requestWith(step, () => ready.promise);
    const carts = Promise.all([request.getBeanAsync('cart'), request.getBeanAsync('cart')]);
    await vi.advanceTimersByTimeAsync(UNTIL_WARNING - 1);
    ready.open();
    expect(new Set(await carts).size).toBe(1);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('may take any time for one caller', async () => {
    const ready = gate();
    const { request } = await requestWith(step, () => ready.promise);
    const cart = request.getBeanAsync('cart');
    await vi.advanceTimersByTimeAsync(10 * UNTIL_WARNING);
    ready.open();
    expect(await cart).toBe(request.getBean('cart'));
  });

  it('may take any time for several callers, with one warning', async () => {
    const ready = gate();
    const { request, warnings } = await requestWith(step, () => ready.promise);
    const carts = Promise.all([1, 2, 3].map(() => request.getBeanAsync('cart')));
    await vi.advanceTimersByTimeAsync(10 * UNTIL_WARNING);
    ready.open();
    expect(new Set(await carts).size).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/^A caller has waited 30 seconds for 'cart'/)]);
  });
});

it('makes only its own container read stack traces', async () => {
  const ready = gate();
  const { request } = await requestWith('factory', () => ready.promise);
  const other = new ApplicationContext();
  other.registerBeanDefinition('job', { class: class {}, scope: 'prototype' });
  await other.refresh();
  const cart = request.getBeanAsync('cart');
  const set = vi.spyOn(Reflect, 'set');
  const readsOf = (lookUp) => {
    set.mockClear();
    lookUp();
    return set.mock.calls.filter(([target]) => target === Error).length;
  };
  const reads = [
    readsOf(() => other.getBean('job')),
    readsOf(() => request.getBean('environment')),
  ];
  set.mockRestore();
  expect(reads.map(Boolean)).toEqual([false, true]);
  ready.open();
  await cart;
});

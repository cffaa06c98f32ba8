// A step of a compiled plan that gives a promise for the first time, so that nothing tracks its code.
import { ApplicationContext, ref } from '@vernal/context';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { gate, silent, turn } from './runs.js';

const LIMIT = 30_000;

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => vi.useRealTimers());

/** A request in which the `step` of `cart`, whose plan is compiled by then, returns what `late` gives. */
async function requestWith(step, late) {
  let isWarm = false;
  const closed = [];
  const at = (name, bean) => (isWarm && name === step ? late(request).then(() => bean) : bean);
  class Cart {
    afterPropertiesSet() {
      return at('init method');
    }
    [Symbol.dispose]() {
      closed.push('cart');
    }
  }
  const context = new ApplicationContext({ logger: silent });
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
  return { context, request, closed };
}

/** Runs `work` where no stack trace leads back to the caller. */
const fromCallback = (work) =>
  new Promise((resolve, reject) => setImmediate(() => work().then(resolve, reject)));

const outcomeOf = (promise) => promise.catch((error) => error);

describe.each(['factory', 'init method', 'hook'])('the first promise of a %s', (step) => {
  it('fails with the path if it closes a cycle from a callback, and at once the next time', async () => {
    const { request } = await requestWith(step, (scope) =>
      fromCallback(() => scope.getBeanAsync('prices')),
    );
    const first = outcomeOf(request.getBeanAsync('page'));
    await turn();
    await vi.advanceTimersByTimeAsync(LIMIT);
    const cycle = { code: 'CIRCULAR_DEPENDENCY', path: ['page', 'cart', 'prices', 'cart'] };
    expect(await first).toMatchObject(cycle);
    expect(await outcomeOf(request.getBeanAsync('page'))).toMatchObject(cycle);
    await request.close();
    expect(vi.getTimerCount()).toBe(0);
  });

  it('does not wait for ever for a close that it has called', async () => {
    const { request, closed } = await requestWith(step, (scope) => fromCallback(scope.close));
    const page = outcomeOf(request.getBeanAsync('page'));
    await turn();
    await vi.advanceTimersByTimeAsync(LIMIT);
    expect(await page).toMatchObject({ code: 'CIRCULAR_DEPENDENCY' });
    expect(closed).toEqual(['cart']);
  });

  it('is shared by concurrent callers, and leaves no timer', async () => {
    const ready = gate();
    const { request } = await requestWith(step, () => ready.promise);
    const carts = Promise.all([request.getBeanAsync('cart'), request.getBeanAsync('cart')]);
    await vi.advanceTimersByTimeAsync(LIMIT - 1);
    ready.open();
    expect(new Set(await carts).size).toBe(1);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('may take any time for one caller', async () => {
    const ready = gate();
    const { request } = await requestWith(step, () => ready.promise);
    const cart = request.getBeanAsync('cart');
    await vi.advanceTimersByTimeAsync(10 * LIMIT);
    ready.open();
    expect(await cart).toBe(request.getBean('cart'));
  });

  it('fails those who wait at the limit, and its own caller alike when it ends', async () => {
    const ready = gate();
    const { request, closed } = await requestWith(step, () => ready.promise);
    const [first, second] = [1, 2].map(() => outcomeOf(request.getBeanAsync('cart')));
    await vi.advanceTimersByTimeAsync(LIMIT);
    const error = await second;
    expect(error.message).toContain("'cart' is only slow");
    ready.open();
    expect(await first).toBe(error);
    expect(closed).toEqual(['cart']);
  });
});

it('sets no limit on the promises that follow', async () => {
  let ready = gate();
  const { context, request } = await requestWith('factory', () => ready.promise);
  ready.open();
  await request.getBeanAsync('cart');
  ready = gate();
  const next = context.createScope('request');
  const carts = Promise.all([next.getBeanAsync('cart'), next.getBeanAsync('cart')]);
  await vi.advanceTimersByTimeAsync(10 * LIMIT);
  ready.open();
  expect(new Set(await carts).size).toBe(1);
});

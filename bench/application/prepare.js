import assert from 'node:assert/strict';
import { checkSingletons } from './check.js';
import { loadBeans } from './load.js';
import { visit, visits } from './processor.js';

/** The order of registration. A shuffle is the same for every library and every run. */
function inOrder(beans, order) {
  if (order !== 'shuffled') return order === 'reversed' ? beans.toReversed() : beans;
  let seed = 1;
  const keyed = beans.map((bean) => [(seed = (seed * 48_271) % 2_147_483_647), bean]);
  return keyed.sort(([a], [b]) => a - b).map(([, bean]) => bean);
}

/**
 * Loads a library and an application's classes. `start()` then registers and starts the beans, and
 * `check(container)` proves that it did, with whatever the variant adds. It gives the singletons.
 */
export async function prepare(library, graph, size, variant) {
  const beans = inOrder(await loadBeans(graph, size, variant), variant.order);
  const { start } = await import(`../containers/${library}.js`);
  const features = library === 'vernal' ? await import('./features.js') : undefined;
  const aspect = variant.aspect ? await import('./aspect.js') : undefined;
  const extras = {
    visit: variant.processor ? visit : undefined,
    addAspect: aspect?.addAspect,
    feature: features?.featureOf(variant, beans),
  };
  return {
    beans,
    start: () => start(beans, variant, extras),
    check(container) {
      const singletons = checkSingletons(beans, container);
      aspect?.checkAspect(container.context);
      if (variant.processor) assert(visits.count >= singletons.size, 'beans were not processed');
      return singletons;
    },
  };
}

/**
 * Starts the shop and asks for all its singletons and prototypes for a while, so that the library's
 * shared code has met many classes before one lookup is timed.
 */
export async function openShop(library, variant) {
  const { beans, start, check } = await prepare(library, 'shop', undefined, variant);
  const container = await start();
  const singletons = check(container);
  const inScope = (scope) => beans.filter((bean) => bean.scope === scope);
  const { keyOf, get, getAsync } = container;
  for (let pass = 0; pass < 200; pass++) {
    for (const bean of inScope('singleton')) get(keyOf(bean));
    for (const bean of inScope('prototype')) await (getAsync ?? get)(keyOf(bean));
  }
  return { beans, container, singletons, inScope };
}

/** Checks that the variant's post-processor, if it has one, sees `count` beans during `work`. */
export async function checkVisits(variant, count, work) {
  const before = visits.count;
  await work();
  assert.equal(visits.count - before, variant.processor ? count : 0);
}

import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { ApplicationContext } from '@vernal/context';
import { checkSingletons } from '../application/check.js';
import { loadBeans } from '../application/load.js';
import { timeOf } from '../harness/measure.js';

/** From 10 to 90 ms, so that starting the graph a layer at a time would miss the limit. */
const delayOf = (index) => 10 + ((index * 37) % 81);

/** The nanoseconds of delay along the slowest line of dependencies. */
function criticalPathOf(beans) {
  const ends = new Map();
  beans.forEach(({ name, names }, index) => {
    ends.set(name, Math.max(0, ...names.map((needed) => ends.get(needed))) + delayOf(index));
  });
  return Math.max(...ends.values()) * 1e6;
}

export async function measure() {
  const beans = await loadBeans('services', 200);
  const context = new ApplicationContext({ concurrency: Infinity });
  let made = 0;
  const time = await timeOf(() => {
    beans.forEach(({ type, types }, index) => {
      const factory = async (...needs) => {
        await setTimeout(delayOf(index));
        made++;
        return new type(...needs);
      };
      context.registerBean(type, { inject: types, factory });
    });
    return context.refresh();
  });
  assert.equal(made, beans.length);
  checkSingletons(beans, { keyOf: (bean) => bean.type, get: (key) => context.getBean(key) });
  return { time, criticalPath: criticalPathOf(beans) };
}

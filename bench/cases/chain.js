import assert from 'node:assert/strict';
import { ApplicationContext } from '@vernal/context';
import { checkSingletons } from '../application/check.js';
import { loadBeans } from '../application/load.js';
import { settledHeap, timeOf } from '../harness/measure.js';

/** Measures one step after another, each for its time and for the heap held since the first began. */
async function stepsOver(size) {
  const before = await settledHeap();
  const figures = {};
  const step = async (name, work) => {
    figures[`${name}Time`] = (await timeOf(work)) / size;
    figures[`${name}Heap`] = ((await settledHeap()) - before) / size;
  };
  return { figures, step };
}

export async function measure({ variant: { size, validate } }) {
  const beans = await loadBeans('chain', size);
  let disposed = 0;
  const dispose = () => void disposed++;
  for (const { type } of beans) type.prototype[Symbol.dispose] = dispose;

  const context = new ApplicationContext();
  const register = () => {
    for (const { type, types } of beans) context.registerBean(type, { inject: types });
  };
  const { figures, step } = await stepsOver(size);
  if (validate) {
    await step('validate', async () => {
      register();
      assert.deepEqual(await context.validate(), []);
    });
  } else {
    await step('start', () => {
      register();
      return context.refresh();
    });
    checkSingletons(beans, { keyOf: (bean) => bean.type, get: (key) => context.getBean(key) });
    await step('close', () => context.close());
  }
  assert.equal(disposed, validate ? 0 : size);
  // This also keeps the context reachable until the heap has been read.
  assert(!context.isActive());
  return figures;
}

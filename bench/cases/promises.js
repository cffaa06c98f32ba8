import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import { loadBeans } from '../application/load.js';
import { timePerOperation } from '../harness/measure.js';

/** Each factory asks for its dependencies after an `await`, which the container has to track. */
async function startWithAsyncFactories(beans) {
  const { ApplicationContext } = await import('@vernal/context');
  const context = new ApplicationContext();
  for (const { type, types } of beans.toReversed()) {
    const factory = async () => {
      await setImmediate();
      return new type(...(await Promise.all(types.map((key) => context.getBeanAsync(key)))));
    };
    context.registerBean(type, { factory });
  }
  await context.refresh();
  return context;
}

/** The least that any tracking leaves behind. */
async function useStorageOnce() {
  const storage = new AsyncLocalStorage();
  await storage.run({}, setImmediate);
  storage.disable();
}

const increment = async (value) => value + 1;

export async function measure({ library, duration }) {
  const beans = await loadBeans('services', 50);
  const context = library === 'vernal' ? await startWithAsyncFactories(beans) : undefined;
  if (library === 'storage') await useStorageOnce();
  const time = await timePerOperation(async (count) => {
    let value = 0;
    for (let done = 0; done < count; done++) value = await increment(value);
    assert.equal(value, count);
  }, duration);
  if (context) for (const { type } of beans) assert(context.getBean(type) instanceof type);
  return { time };
}

import { openShop } from '../application/prepare.js';
import { timePerOperation } from '../harness/measure.js';

export async function measure({ library, variant, duration }) {
  const { container, singletons, inScope } = await openShop(library, variant);
  const { keyOf, get } = container;
  const keys = inScope('singleton').map(keyOf);
  const expected = [...singletons.values()];
  const run = (count) => {
    for (let done = 0; done < count; done++) {
      if (get(keys[done & 15]) !== expected[done & 15]) throw new Error('Got the wrong bean.');
    }
  };
  return { time: await timePerOperation(run, duration) };
}

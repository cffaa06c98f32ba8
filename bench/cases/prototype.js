import { checkFreshGraphs } from '../application/check.js';
import { checkVisits, openShop } from '../application/prepare.js';
import { timePerOperation } from '../harness/measure.js';

export async function measure({ library, variant, duration }) {
  const { beans, container, singletons, inScope } = await openShop(library, variant);
  const { keyOf, get, getAsync, runInScope } = container;
  const root = inScope('prototype').at(-1);
  const key = keyOf(root);

  // The last two trees are kept and checked, so the compiler cannot leave any of them unbuilt.
  const kept = [{}, {}];
  const runSync = (count) => {
    for (let done = 0; done < count; done++) kept[done & 1] = get(key);
  };
  const runAsync = async (count) => {
    for (let done = 0; done < count; done++) kept[done & 1] = await getAsync(key);
  };
  const run = getAsync ? runAsync : runSync;

  const timeAll = () => timePerOperation(run, duration);
  const time = await (variant.ambient ? runInScope(timeAll) : timeAll());
  checkFreshGraphs(beans, singletons, root, kept);
  await checkVisits(variant, inScope('prototype').length, () => run(1));
  return { time };
}

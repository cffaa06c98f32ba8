import { AsyncLocalStorage } from 'node:async_hooks';
import { checkFreshGraphs } from '../application/check.js';
import { checkVisits, openShop } from '../application/prepare.js';
import { timePerOperation } from '../harness/measure.js';

// Each of these gives the function that serves one request: it opens a scope, asks for each key,
// hands the last bean to `keep`, and returns what must be awaited for the scope to be closed.

const explicitRequest =
  ({ openScope, getIn, closeScope }, keys) =>
  (keep) => {
    const scope = openScope();
    let bean;
    for (let at = 0; at < keys.length; at++) bean = getIn(scope, keys[at]);
    keep(bean);
    return closeScope(scope);
  };

const asyncRequest =
  ({ openScope, getInAsync }, keys) =>
  async (keep) => {
    const scope = openScope();
    let bean;
    for (let at = 0; at < keys.length; at++) bean = await getInAsync(scope, keys[at]);
    keep(bean);
  };

function ambientRequest(container, keys) {
  const { runInScope, get } = container.runInScope ? container : withAmbientScope(container);
  return (keep) =>
    runInScope(async () => {
      let bean;
      for (let at = 0; at < keys.length; at++) bean = get(keys[at]);
      keep(bean);
    });
}

/** The nearest thing to `runInScope` for a library whose scopes are explicit. */
function withAmbientScope({ openScope, getIn, closeScope }) {
  const storage = new AsyncLocalStorage();
  return {
    get: (key) => getIn(storage.getStore(), key),
    async runInScope(work) {
      const scope = openScope();
      try {
        return await storage.run(scope, work);
      } finally {
        await closeScope(scope);
      }
    },
  };
}

export async function measure({ library, variant, duration }) {
  const { beans, container, singletons, inScope } = await openShop(library, variant);
  const scoped = inScope('request');
  const keys = (variant.oneLookup ? scoped.slice(-1) : scoped).map(container.keyOf);
  const plainRequest = container.getInAsync ? asyncRequest : explicitRequest;
  const serve = (variant.ambient ? ambientRequest : plainRequest)(container, keys);

  const kept = [{}, {}];
  let served = 0;
  const keep = (bean) => void (kept[(served ^= 1)] = bean);
  const run = async (count) => {
    for (let done = 0; done < count; done++) await serve(keep);
  };

  const time = await timePerOperation(run, duration);
  checkFreshGraphs(beans, singletons, scoped.at(-1), kept);
  await checkVisits(variant, scoped.length, () => run(1));
  return { time };
}

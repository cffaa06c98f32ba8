import type { ContextDescription, ContextInspector, ValidationProblem } from '@vernal/context';
import { VernalError } from '@vernal/core';
import { readSettings, type CacheSettings } from './cache-manager.js';
import { operationsOf, type Operation } from './operations.js';

/** Has `validate()` list faulty annotations, and results that could reach the wrong user. */
export function cacheInspector(settings: CacheSettings): ContextInspector {
  return {
    validate({ description, classOf, resolvePlaceholders: resolve }) {
      const routes = routesToRequestData(description);
      const problems: ValidationProblem[] = [];
      const check = (beanName: string, step: () => void): void => {
        try {
          step();
        } catch (error) {
          if (!(error instanceof VernalError)) throw error;
          const { code, message } = error;
          problems.push({ severity: 'error', code, beanName, path: [beanName], message });
        }
      };

      check('cacheManager', () => readSettings(settings, resolve));
      for (const { name, abstract, origin } of description.beans) {
        const type = abstract || origin === 'parent' ? undefined : classOf(name);
        if (!type) continue;
        check(name, () => {
          const operations = [...operationsOf(type, resolve).values()].flat();
          const exposed = operations.filter((it) => it.hasDefaultKey && it.kind !== 'evict');
          if (routes.has(name)) problems.push(...exposed.map((it) => leak(it, name, routes)));
        });
      }
      return problems;
    },
  };
}

/**
 * The beans that are a request's or can reach one, each with the next bean on the way there.
 * A request's own bean has none.
 */
function routesToRequestData({
  beans,
  edges,
}: ContextDescription): Map<string, string | undefined> {
  const holders = new Map<string, string[]>();
  for (const { from, to, kind } of edges) {
    if (kind === 'dependsOn') continue;
    if (!holders.has(to)) holders.set(to, []);
    holders.get(to)!.push(from);
  }
  const routes = new Map<string, string | undefined>();
  for (const { name, scope } of beans) if (scope === 'request') routes.set(name, undefined);
  for (const name of routes.keys()) {
    for (const holder of holders.get(name) ?? []) if (!routes.has(holder)) routes.set(holder, name);
  }
  return routes;
}

function leak(
  { subject }: Operation,
  beanName: string,
  routes: ReadonlyMap<string, string | undefined>,
): ValidationProblem {
  const path = [];
  for (let at: string | undefined = beanName; at !== undefined; at = routes.get(at)) path.push(at);
  const message =
    `${subject} has no 'key', and its bean holds request data (${path.join(' -> ')}). ` +
    "If the result depends on that data, one user gets another's.\n" +
    "  Pass the data as an argument. If the result is the same for all, say so by giving a 'key'.";
  return { severity: 'warning', code: 'CACHE_SHARED_ACROSS_REQUESTS', beanName, path, message };
}

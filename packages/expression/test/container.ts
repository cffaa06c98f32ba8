import { Environment } from '@vernal/core';
import { StandardBeanExpressionResolver } from '@vernal/expression';

/**
 * The container's side of the resolver's contract, since this package cannot depend on the real
 * one. A bean in `unmade` is signalled the first time, and the text is then evaluated again.
 */
export function container({
  beans = {},
  unmade = [],
  scope = {},
  classes = {},
  properties = {},
  lenient = false,
  resolver = new StandardBeanExpressionResolver(),
  overrides = {},
} = {}) {
  const environment = new Environment({ properties });
  const all = new Map(Object.entries({ environment, ...beans }));
  const signals = new Map(unmade.map((name) => [name, { name }]));
  let results = [];
  let position = 0;
  let isInStep = false;

  const context = {
    containsBean: (name) => all.has(name),
    getBean(name) {
      if (isInStep) throw new Error('A bean was asked for inside a step.');
      if (signals.has(name)) throw signals.get(name);
      return all.get(name);
    },
    once(step) {
      if (isInStep) throw new Error('A step was begun inside a step.');
      if (position === results.length) {
        isInStep = true;
        try {
          results.push(step());
        } finally {
          isInStep = false;
        }
      }
      return results[position++];
    },
    getContextualObject: (name) => (Object.hasOwn(scope, name) ? scope[name] : undefined),
    resolvePlaceholders: (text) =>
      lenient
        ? environment.resolvePlaceholders(text)
        : environment.resolveRequiredPlaceholders(text),
    findClass: (name) => (Object.hasOwn(classes, name) ? classes[name] : undefined),
    ...overrides,
  };

  function evaluate(text) {
    for (results = []; ;) {
      position = 0;
      try {
        return resolver.evaluate(text, context);
      } catch (thrown) {
        if (signals.get(thrown?.name) !== thrown) throw thrown;
        signals.delete(thrown.name);
      }
    }
  }

  return { evaluate, inspect: (text) => resolver.inspect(text, context) };
}

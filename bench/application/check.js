import assert from 'node:assert/strict';

/** Checks an instance's class, and that each field holds what `expected(name)` gives. */
export function checkBean(bean, instance, expected) {
  assert(instance instanceof bean.type, `${bean.name} is not of its class`);
  bean.names.forEach((name, at) => {
    assert(instance[bean.fields[at]] === expected(name), `${bean.name} has the wrong ${name}`);
  });
}

/** Checks that every singleton is there once, and wired. Gives them by name. */
export function checkSingletons(beans, container) {
  const singletons = beans.filter((bean) => bean.scope === 'singleton');
  const made = new Map(singletons.map((bean) => [bean.name, container.get(container.keyOf(bean))]));
  for (const bean of singletons) checkBean(bean, made.get(bean.name), (name) => made.get(name));
  return made;
}

/**
 * Checks two results of asking for `root`: each is wired throughout, has one instance of each
 * bean, and shares the singletons, and nothing else, with the other.
 */
export function checkFreshGraphs(beans, singletons, root, results) {
  const byName = new Map(beans.map((bean) => [bean.name, bean]));
  const [one, other] = results.map((result) => {
    const found = new Map();
    const collect = (bean, instance) => {
      if (bean.scope === 'singleton' || found.has(bean.name)) return;
      found.set(bean.name, instance);
      bean.names.forEach((name, at) => collect(byName.get(name), instance[bean.fields[at]]));
      checkBean(bean, instance, (name) => singletons.get(name) ?? found.get(name));
    };
    collect(root, result);
    return found;
  });
  for (const [name, instance] of one) assert(instance !== other.get(name), `${name} was reused`);
}

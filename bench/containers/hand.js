// No container: a map of singletons, and a nested `new` for everything else.

export function start(beans) {
  const byName = new Map();
  for (const { name, type, names, scope } of beans) {
    if (scope !== 'singleton') continue;
    byName.set(name, new type(...names.map((needed) => byName.get(needed))));
  }
  const singletons = { service1: byName.get('service1'), service2: byName.get('service2') };
  return {
    keyOf: (bean) => bean.byHand ?? bean.name,
    get: (key) => (typeof key === 'string' ? byName.get(key) : key(singletons)),
    openScope: () => ({}),
    getIn: (scope, key) => key(singletons, scope),
    closeScope: () => undefined,
  };
}

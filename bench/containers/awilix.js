// Awilix's README recommends classic injection on Node as the faster mode, and strict mode for its
// checks of lifetimes. Classic injection goes by the names of a constructor's parameters.

import { asClass, createContainer, InjectionMode, Lifetime } from 'awilix';

const LIFETIMES = {
  singleton: Lifetime.SINGLETON,
  prototype: Lifetime.TRANSIENT,
  request: Lifetime.SCOPED,
};

export function start(beans) {
  const container = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });
  for (const { name, type, scope } of beans) {
    container.register(name, asClass(type, { lifetime: LIFETIMES[scope] }));
  }
  for (const { name, scope } of beans) if (scope === 'singleton') container.resolve(name);
  return {
    keyOf: (bean) => bean.name,
    get: (key) => container.resolve(key),
    openScope: () => container.createScope(),
    getIn: (scope, key) => scope.resolve(key),
    closeScope: (scope) => scope.dispose(),
  };
}

// Strict mode, the default, stays on: it is InferDI's check for cycles and for leaked scopes.

import { Container } from '@inferdi/inferdi';

const KINDS = { singleton: 'singleton', prototype: 'transient', request: 'scoped' };

export function start(beans) {
  const container = new Container();
  for (const { name, type, names, scope, factory } of beans) {
    // A factory has a `new` of its own, which pays for a bean that is made again and again.
    if (factory) container.registerFactory(name, factory, KINDS[scope]);
    else container.registerClass(name, type, names, KINDS[scope]);
  }
  for (const { name, scope } of beans) if (scope === 'singleton') container.get(name);
  return {
    keyOf: (bean) => bean.name,
    get: (key) => container.get(key),
    openScope: () => container.createScope(),
    getIn: (scope, key) => scope.get(key),
    closeScope: (scope) => scope.dispose(),
  };
}

import 'reflect-metadata';
import { container, injectable, Lifecycle } from 'tsyringe';

const LIFECYCLES = {
  singleton: Lifecycle.Singleton,
  prototype: Lifecycle.Transient,
  request: Lifecycle.ContainerScoped,
};

export function start(beans) {
  for (const { type, types, scope } of beans) {
    Reflect.defineMetadata('design:paramtypes', types, type);
    injectable()(type);
    container.register(type, { useClass: type }, { lifecycle: LIFECYCLES[scope] });
  }
  for (const { type, scope } of beans) if (scope === 'singleton') container.resolve(type);
  return {
    keyOf: (bean) => bean.type,
    get: (key) => container.resolve(key),
    openScope: () => container.createChildContainer(),
    getIn: (scope, key) => scope.resolve(key),
    closeScope: (scope) => scope.dispose(),
  };
}

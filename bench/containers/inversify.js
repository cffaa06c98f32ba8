import { Container, inject, injectable } from 'inversify';

function decorate({ type, types, fields }, variant) {
  types.forEach((key, at) => {
    if (variant.fields) inject(key)(type.prototype, fields[at]);
    else inject(key)(type, undefined, at);
  });
  injectable()(type);
}

export function start(beans, variant, { visit } = {}) {
  const jitless = variant.noCodeGeneration === true;
  const container = new Container({ jitless });
  const bind = (target, type, lifetime) => {
    const binding = target.bind(type).toSelf()[lifetime]();
    if (visit) binding.onActivation((_context, bean) => visit(bean));
  };
  for (const bean of beans) {
    decorate(bean, variant);
    if (bean.scope === 'singleton') bind(container, bean.type, 'inSingletonScope');
    else if (bean.scope === 'prototype') bind(container, bean.type, 'inTransientScope');
    else if (variant.oneLookup) bind(container, bean.type, 'inRequestScope');
  }
  for (const { type, scope } of beans) if (scope === 'singleton') container.get(type);

  // Inversify's request scope lasts for one `get`. To outlast that takes a child container, whose
  // plans are used once, and so are not worth compiling.
  const requestBeans = beans.filter((bean) => bean.scope === 'request');
  const openChild = () => {
    const child = new Container({ parent: container, jitless: true });
    for (const { type } of requestBeans) bind(child, type, 'inSingletonScope');
    return child;
  };
  return {
    keyOf: (bean) => bean.type,
    get: (key) => container.get(key),
    openScope: variant.oneLookup ? () => container : openChild,
    getIn: (scope, key) => scope.get(key),
    closeScope: (scope) => (scope === container ? undefined : scope.unbindAll()),
  };
}

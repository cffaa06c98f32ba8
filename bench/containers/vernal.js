import { ApplicationContext, Autowired, Component } from '@vernal/context';

/** What `experimentalDecorators` emits, which runs as the application's modules are loaded. */
function decorate({ type, types, scope, fields }) {
  types.forEach((key, at) => Autowired(key)(type.prototype, fields[at]));
  Component({ scope })(type);
}

function register(context, { type, types, scope }, variant) {
  if (variant.fields) context.register(type);
  else context.registerBean(type, { inject: types, scope });
}

export async function start(beans, variant, { visit, addAspect, feature = {} } = {}) {
  const isChanged = (bean) => feature.define !== undefined && bean.scope === 'prototype';
  if (variant.fields && !variant.standardDecorators)
    beans.filter((it) => !isChanged(it)).forEach(decorate);
  const context = new ApplicationContext(feature.options);
  feature.prepare?.(context);
  if (visit) context.addBeanPostProcessor({ postProcessAfterInitialization: visit });
  addAspect?.(context);
  for (const bean of beans) {
    if (isChanged(bean)) context.registerBean(bean.type, feature.define(bean));
    else register(context, bean, variant);
  }
  await context.refresh();
  return {
    context,
    keyOf: (bean) => bean.type,
    get: feature.getter?.(context) ?? ((key) => context.getBean(key)),
    openScope: () => context.createScope('request'),
    getIn: (scope, key) => scope.getBean(key),
    closeScope: (scope) => scope.close(),
    runInScope: (work) => context.runInScope('request', work),
  };
}

import { ApplicationContext, Autowired, Component } from '@vernal/context';

function register(context, { type, types, scope, fields }, variant) {
  if (!variant.fields) {
    context.registerBean(type, { inject: types, scope });
    return;
  }
  if (!variant.standardDecorators) {
    types.forEach((key, at) => Autowired(key)(type.prototype, fields[at]));
    Component({ scope })(type);
  }
  context.register(type);
}

export async function start(beans, variant, { visit, addAspect } = {}) {
  const context = new ApplicationContext();
  if (visit) context.addBeanPostProcessor({ postProcessAfterInitialization: visit });
  addAspect?.(context);
  for (const bean of beans) register(context, bean, variant);
  await context.refresh();
  return {
    context,
    keyOf: (bean) => bean.type,
    get: (key) => context.getBean(key),
    openScope: () => context.createScope('request'),
    getIn: (scope, key) => scope.getBean(key),
    closeScope: (scope) => scope.close(),
    runInScope: (work) => context.runInScope('request', work),
  };
}

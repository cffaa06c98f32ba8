import { Environment, type SchemaOutput, type StandardSchema } from '@vernal/core';
import { Binding, unreadSettings } from '@vernal/core/internal';
import type { Awaitable } from '@vernal/beans';

/** The options of `registerBean` for a bean that is bound from the environment. */
export interface ConfigurationProperties<T> {
  readonly inject: readonly [typeof Environment];
  readonly factory: (environment: Environment) => Awaitable<T>;
}

/**
 * Makes the properties under a prefix a bean, checked and typed by a Standard Schema validator:
 * `context.registerBean(DB, configurationProperties('db', schema))`.
 */
export function configurationProperties<S extends StandardSchema>(
  prefix: string,
  schema: S,
): ConfigurationProperties<SchemaOutput<S>> {
  const factory = (environment: Environment): Awaitable<SchemaOutput<S>> =>
    environment.bind(prefix, schema);
  bindings.set(factory, {
    bindingIn: (environment) => new Binding(environment, prefix, schema),
    unreadSettings,
  });
  return { inject: [Environment], factory };
}

/**
 * What `validate()` needs. It comes from here so that a bundle that binds nothing leaves it out.
 * @internal
 */
export interface Bound {
  bindingIn(environment: Environment): Binding;
  readonly unreadSettings: typeof unreadSettings;
}

const bindings = /* @__PURE__ */ new WeakMap<object, Bound>();

/**
 * What a factory binds, if `configurationProperties` made it.
 * @internal
 */
export function boundBy(factory: object | undefined): Bound | undefined {
  return factory && bindings.get(factory);
}

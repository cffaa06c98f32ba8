import { hostOf, type Container } from '@vernal/beans/internal';
import type { Key } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';

/** The search for processors and listeners, which must not make a bean too early to get them. */
export function namesWithoutCreating(container: Container, key: Key): string[] {
  return container.factory.getBeanNamesForType(key, { allowEagerInit: false });
}

/** Whether the bean has the method or, if it has yet to be made, whether its class has. */
export function willHaveMethod(container: Container, name: string, method: string): boolean {
  const sample =
    container.existingSingleton(name) ?? hostOf(container).beanClassOf(name)?.prototype;
  return hasMethod(sample, method);
}

/** The name of the definition behind `name` or `&name`. */
export function withoutFactoryPrefix(name: string): string {
  return name.startsWith('&') ? name.slice(1) : name;
}

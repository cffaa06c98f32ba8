import { ScopeNotActiveError } from '@vernal/beans';
import { asAopProxy, type BeanNode } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { classOf, isObject } from '@vernal/core/internal';

/** The class whose methods the bean has. What a factory returns is known once it has been made. */
export function classOfNode({ record: { instance }, builds }: BeanNode): Class | undefined {
  const made = peek(instance, (bean) => asAopProxy(bean)?.targetClass ?? classOf(bean));
  const type = made && made !== Object ? made : builds;
  return typeof type === 'function' ? (type as Class) : undefined;
}

/** A factory may have returned a scoped proxy, which shows nothing outside its scope. */
export function peek<T>(bean: unknown, look: (bean: object) => T): T | undefined {
  try {
    return isObject(bean) ? look(bean) : undefined;
  } catch (error) {
    if (error instanceof ScopeNotActiveError) return undefined;
    throw error;
  }
}

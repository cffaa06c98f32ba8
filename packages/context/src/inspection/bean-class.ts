import { asAopProxy, type BeanNode } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { classOf, isObject } from '@vernal/core/internal';

/** The class whose methods the bean has. What a factory returns is known once it has been made. */
export function classOfNode({ record: { instance }, builds }: BeanNode): Class | undefined {
  const made = isObject(instance) ? (asAopProxy(instance)?.targetClass ?? classOf(instance)) : null;
  const type = made && made !== Object ? made : builds;
  return typeof type === 'function' ? (type as Class) : undefined;
}

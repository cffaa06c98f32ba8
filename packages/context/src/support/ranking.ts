import type { Container } from '@vernal/beans/internal';
import { PRIORITY_ORDERED } from '@vernal/core';
import { classOf, hasMethod, isAssignable, sortByOrder } from '@vernal/core/internal';
import { callee, failureOf } from './failures.js';

/** A processor or a listener, with its name if it is a bean. */
export interface Named<T> {
  readonly bean: T;
  readonly name?: string;
}

/** A place among processors or listeners. */
export interface Rank {
  readonly hasPriority: boolean;
  readonly order: number | undefined;
}

/** The definition's `order` wins over `getOrder()`, so that it can place a class of a library. */
export function rankOf(container: Container, { bean, name }: Named<unknown>): Rank {
  const hasPriority =
    name === undefined
      ? isAssignable(PRIORITY_ORDERED, classOf(bean) ?? Object)
      : container.factory.isTypeMatch(name, PRIORITY_ORDERED);
  const order = name === undefined ? undefined : container.orderOf(name);
  if (order !== undefined || !hasMethod(bean, 'getOrder')) return { hasPriority, order };
  try {
    return { hasPriority, order: bean.getOrder() as number };
  } catch (thrown) {
    throw failureOf(callee('GET_ORDER_FAILED', 'getOrder', name), thrown);
  }
}

/** Those with priority, then the others, each by their order. The sort is stable. */
export function sortByRank<T>(items: readonly T[], rank: (item: T) => Rank): T[] {
  const ranked = items.map((item) => ({ item, ...rank(item) }));
  const byOrder = sortByOrder(ranked, ({ order }) => order);
  return sortByOrder(byOrder, ({ hasPriority }) => (hasPriority ? 0 : 1)).map(({ item }) => item);
}

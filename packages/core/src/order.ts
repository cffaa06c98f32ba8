import { token, type Token } from './key.js';

/** A processor, listener or advisor that has a place among its kind. Lower values come first. */
export interface Ordered {
  getOrder(): number;
}

/** List it in `provides` to come before all that are merely {@link Ordered}. */
export const PRIORITY_ORDERED: Token = /* @__PURE__ */ token('PriorityOrdered');

/** A stable sort into a new array. Items with no order come last. */
export function sortByOrder<T>(items: Iterable<T>, orderOf: (item: T) => number | undefined): T[] {
  return Array.from(items, (item) => ({ item, order: orderOf(item) ?? Infinity }))
    .sort((a, b) => (a.order < b.order ? -1 : a.order > b.order ? 1 : 0))
    .map(({ item }) => item);
}

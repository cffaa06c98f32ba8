import type { Disposer } from '../../lifecycle/disposer.js';
import type { BeanRecord } from '../../registry/record.js';

/**
 * A scope's disposers, given in the order in which their beans were finished, with each moved after
 * those that its bean needs. Only a bean that a provider or a proxy gave can be out of that order.
 */
export function dependenciesFirst(disposers: readonly Disposer[]): Disposer[] {
  const reached = new Map(disposers.map(({ record }) => [record, scopedBeansFrom(record)]));
  const needs = (a: Disposer, b: Disposer): boolean => reached.get(a.record)!.has(b.record);
  const ordered: Disposer[] = [];
  for (const disposer of disposers) {
    const holder = ordered.findIndex((other) => needs(other, disposer) && !needs(disposer, other));
    ordered.splice(holder < 0 ? ordered.length : holder, 0, disposer);
  }
  return ordered;
}

function scopedBeansFrom(start: BeanRecord): Set<BeanRecord> {
  const reached = new Set([start]);
  for (const record of reached) {
    for (const node of [...record.dependencies, ...record.extras.formerDependencies]) {
      // The edge to a parent's bean ends at its name.
      const next = node.container.find(node.name)?.record ?? node;
      if (next.mayBeScoped) reached.add(next);
    }
  }
  return reached;
}

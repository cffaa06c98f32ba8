import type { Disposer } from '../../lifecycle/disposer.js';
import type { BeanRecord } from '../../registry/record.js';
import { stronglyConnected } from '../../resolution/components.js';

/**
 * A scope's disposers, given in the order in which their beans were finished, with each moved after
 * those that its bean needs. Only a bean that a provider or a proxy gave can be out of that order.
 */
export function dependenciesFirst(disposers: readonly Disposer[]): Disposer[] {
  const places = new Map<BeanRecord, number[]>();
  disposers.forEach(({ record }, at) => places.get(record)?.push(at) ?? places.set(record, [at]));
  return stronglyConnected([...places.keys()], scopedDependencies).flatMap((cycle) =>
    cycle
      .flatMap((record) => places.get(record) ?? [])
      .sort((a, b) => a - b)
      .map((at) => disposers[at]!),
  );
}

function scopedDependencies({ dependencies, extras }: BeanRecord): BeanRecord[] {
  return [...dependencies, ...extras.formerDependencies]
    .map((node) => node.container.find(node.name)?.record ?? node) // An edge to a parent's bean ends at its name.
    .filter((record) => record.mayBeScoped);
}

import { stronglyConnected } from '../../registry/components.js';
import { added, has, NO_EDGES, removed, type Edges } from '../../registry/edges.js';
import type { BeanRecord } from '../../registry/record.js';
import type { Disposer } from '../disposer.js';

/** What the beans of one scope have got through their providers. */
export type Uses = Map<BeanRecord, Edges>;

/** An injection is an edge for every instance. A provider's use is one only in the scope where it came. */
export function noteUse(holder: BeanRecord, used: BeanRecord, uses: Uses | undefined): void {
  uses?.set(holder, added(uses.get(holder) ?? NO_EDGES, used));
  const { formerDependencies, lateDependencies } = holder.extras;
  if (!holder.dependsOn(used) && !has(formerDependencies, used))
    holder.ownExtras.lateDependencies = added(lateDependencies, used);
}

export function noteInjection(holder: BeanRecord, injected: BeanRecord): void {
  const { lateDependencies } = holder.extras;
  if (has(lateDependencies, injected))
    holder.ownExtras.lateDependencies = removed(lateDependencies, injected);
}

/**
 * A scope's disposers, given in the order in which their beans were finished, with each moved after
 * those that its bean needs. Only a bean that a provider or a proxy gave can be out of that order.
 */
export function dependenciesFirst(disposers: readonly Disposer[], uses: Uses): Disposer[] {
  const places = new Map<BeanRecord, number[]>();
  disposers.forEach(({ record }, at) => places.get(record)?.push(at) ?? places.set(record, [at]));
  const next = (record: BeanRecord): BeanRecord[] => scopedDependencies(record, uses);
  return stronglyConnected([...places.keys()], next).flatMap((cycle) =>
    cycle
      .flatMap((record) => places.get(record) ?? [])
      .sort((a, b) => a - b)
      .map((at) => disposers[at]!),
  );
}

function scopedDependencies(holder: BeanRecord, uses: Uses): BeanRecord[] {
  const { formerDependencies, lateDependencies } = holder.extras;
  return [...holder.dependencies, ...formerDependencies]
    .filter((node) => !has(lateDependencies, node))
    .concat([...(uses.get(holder) ?? NO_EDGES)])
    .map((node) => node.container.find(node.name)?.record ?? node) // An edge to a parent's bean ends at its name.
    .filter((record) => record.mayBeScoped);
}

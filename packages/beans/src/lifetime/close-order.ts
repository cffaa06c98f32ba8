// A scoped proxy or a provider can close a cycle that no creation had to resolve. Its edge should
// give way there, and nowhere else, which a walk from bean to bean cannot tell as it goes.

import type { Container } from '../container.js';
import { stronglyConnected } from '../registry/components.js';
import { has, isEmpty } from '../registry/edges.js';
import type { BeanRecord } from '../registry/record.js';

type EdgeTest = (dependent: BeanRecord, record: BeanRecord) => boolean;

/** A singleton reaches a request bean, or one behind a scoped proxy, without holding what that needs. */
export function isLooselyHeld(record: BeanRecord): boolean {
  return record.isProxied || record.plan?.scope === 'request';
}

export function isFirmEdge(dependent: BeanRecord, record: BeanRecord): boolean {
  return !isLooselyHeld(dependent) && !has(dependent.extras.lateDependencies, record);
}

function hasLooseEdges(record: BeanRecord): boolean {
  return isLooselyHeld(record) || !isEmpty(record.extras.lateDependencies);
}

/** The order in which to destroy all, dependents first, if there is such a cycle. */
export function orderAroundCycles({ disposals, registry }: Container): BeanRecord[] | undefined {
  if (!registry.nodes().some(hasLooseEdges)) return undefined;
  const groups = stronglyConnected(disposals.latestFirst(), ({ dependents }) => dependents);
  if (!groups.some((group) => group.length > 1 && group.some(hasLooseEdges))) return undefined;
  return groups
    .flatMap((group) => split(group, (dependent) => !isLooselyHeld(dependent)))
    .flatMap((group) => split(group, isFirmEdge))
    .flat();
}

/** What is left of a cycle when only some of its edges count. */
function split(cycle: BeanRecord[], counts: EdgeTest): BeanRecord[][] {
  if (cycle.length === 1) return [cycle];
  const members = new Set(cycle);
  return stronglyConnected(cycle, (record) =>
    [...record.dependents].filter((other) => members.has(other) && counts(other, record)),
  );
}

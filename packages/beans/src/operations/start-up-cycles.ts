// When beans start side by side, a cycle that several of them enter at once would still resolve,
// but its members would be built in an order that depends on timing. So the cycles that can be seen
// in the definitions are found first, and each is built by one task.

import type { Key } from '@vernal/core';
import { collectionOf, isKey } from '@vernal/core/internal';
import { runSync } from '../engine/driver.js';
import type { StartUpCycle } from '../lifetime/singletons.js';
import type { Qualifier } from '../model/bean-definition.js';
import { all, isWired, keyFrom, ref } from '../model/descriptors.js';
import { stronglyConnected } from '../registry/components.js';
import { inputsOf } from '../registry/injection-points.js';
import { merged, Plan, planOf } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { candidatesFor, elementsFor } from '../registry/search/candidates.js';

export function findCycles(records: readonly BeanRecord[]): Map<BeanRecord, StartUpCycle> {
  const cycles = new Map<BeanRecord, StartUpCycle>();
  for (const members of stronglyConnected(records, dependenciesOf)) {
    const cycle = { first: members[0]! };
    if (members.length > 1) for (const member of members) cycles.set(member, cycle);
  }
  return cycles;
}

/** The beans that a record's definition names. A fault in it is for its creation to report. */
function dependenciesOf(record: BeanRecord): BeanRecord[] {
  if (record.exists || !record.definition) return [];
  try {
    return targetsOfPlan(planOf(record));
  } catch {
    return [];
  }
}

function targetsOfPlan(plan: Plan): BeanRecord[] {
  return inputsOf(plan).flatMap(({ entry, autowired, name, label }) => {
    const element = autowired && collectionOf(autowired)?.element;
    const key = element ?? autowired;
    if (isKey(key) && key !== Object) return targetsOf(plan.record, element ? all(key) : key, name);
    const isName = label === 'dependsOn' && typeof entry === 'string';
    return targetsOf(plan.record, isName ? ref(entry) : entry, name);
  });
}

function targetsOf(record: BeanRecord, entry: unknown, name?: string): BeanRecord[] {
  const { container } = record;
  const ofType = (search: typeof candidatesFor, key: Key, qualifier?: Qualifier): BeanRecord[] =>
    runSync(
      container,
      search(container, { key, qualifier, name, requester: record, eager: false }),
    ).map((match) => match.record);
  if (isKey(entry)) return ofType(candidatesFor, entry);
  if (!isWired(entry)) return [];
  if ('items' in entry) return entry.items.flatMap((it) => targetsOf(record, it));
  if ('entries' in entry) return entry.entries.flat().flatMap((it) => targetsOf(record, it));
  if (entry.kind === 'inner')
    return targetsOfPlan(new Plan(record, merged(record, entry.definition)));
  if (!('target' in entry)) return [];
  const { target, qualifier, kind } = entry;
  return typeof target === 'string'
    ? [container.find(target)?.record ?? []].flat()
    : ofType(kind === 'ref' ? candidatesFor : elementsFor, keyFrom(target), qualifier);
}

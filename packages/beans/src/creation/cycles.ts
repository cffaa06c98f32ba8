// When beans start side by side, a cycle that several of them enter at once would still resolve,
// but its members would be built in an order that depends on timing. So the cycles that can be seen
// in the definitions are found first, and each is built by one task.

import type { Class, Key } from '@vernal/core';
import { collectionOf, isKey } from '@vernal/core/internal';
import type { Qualifier } from '../definition/bean-definition.js';
import { isWired, keyFrom } from '../definition/descriptors.js';
import { argumentsOf } from '../definition/merge.js';
import { BeanRecord } from '../registry/record.js';
import { candidatesFor } from '../resolution/candidates.js';
import { stronglyConnected } from '../resolution/components.js';
import { merged, planOf, type Plan } from '../resolution/plan.js';
import { currentCreation } from '../work/ambient.js';
import { runSync, type Work } from '../work/task.js';
import type { Creation } from './creation.js';
import { waitFor, waitsFor } from './waiting.js';

/** Beans that all need each other. */
export interface Cycle {
  /** Where a serial start-up would enter it. */
  readonly first: BeanRecord;
  /** The creation that did enter it. */
  entry?: Creation;
}

export function findCycles(records: readonly BeanRecord[]): Map<BeanRecord, Cycle> {
  const cycles = new Map<BeanRecord, Cycle>();
  for (const members of stronglyConnected(records, neededBy)) {
    const cycle = { first: members[0]! };
    if (members.length > 1) for (const member of members) cycles.set(member, cycle);
  }
  return cycles;
}

/** Waits while another task is building the cycle, and shares its failure. */
export function* waitForTurn(cycle: Cycle): Work<void> {
  for (let entry; (entry = cycle.entry)?.isRunning && !waitsFor(entry, currentCreation());) {
    yield* waitFor(entry);
    if (entry.state === 'failed') throw entry.outcome;
  }
}

/** The beans that a record's definition names. A fault in it is for its creation to report. */
function neededBy(record: BeanRecord): BeanRecord[] {
  if (record.exists || !record.definition) return [];
  try {
    return entriesOf(planOf(record)).flatMap((entry) => targetsOf(record, entry));
  } catch {
    return [];
  }
}

function entriesOf({
  record,
  definition,
  class: type,
}: Pick<Plan, 'record' | 'definition' | 'class'>): unknown[] {
  const { container, name } = record;
  const named = [...(definition.dependsOn ?? []), definition.factoryBean ?? []].flat();
  const isClass = typeof type === 'function';
  const members = isClass ? container.processors.membersOf(type as Class, name) : undefined;
  const proposed =
    isClass && record.plan?.definition === definition
      ? record.plan.proposedConstructors(type as Class, false)
      : undefined;
  const autowired =
    proposed?.[0]?.parameters?.map(({ type }) => type && (collectionOf(type)?.element ?? type)) ??
    [];
  return [
    ...named.map((target) => (isKey(target) ? target : container.find(target)?.record)),
    ...argumentsOf(name, definition).map(({ value }) => value),
    ...autowired.filter((key) => key !== Object),
    ...(members?.injections ?? []).flatMap(({ inject }) => inject),
    ...Object.values(definition.properties ?? {}),
  ];
}

function targetsOf(record: BeanRecord, entry: unknown): BeanRecord[] {
  const { container } = record;
  const ofType = (key: Key, qualifier?: Qualifier): BeanRecord[] =>
    runSync(candidatesFor(container, { key, qualifier, eager: false })).map(
      (match) => match.record,
    );
  const within = (entries: readonly unknown[]): BeanRecord[] =>
    entries.flatMap((it) => targetsOf(record, it));
  if (entry instanceof BeanRecord) return [entry];
  if (isKey(entry)) return ofType(entry);
  if (!isWired(entry)) return [];
  if ('items' in entry) return within(entry.items);
  if ('entries' in entry) return within(entry.entries.flat());
  if (entry.kind === 'inner')
    return within(
      entriesOf({ record, definition: merged(record, entry.definition), class: undefined }),
    );
  if (!('target' in entry)) return [];
  const { target, qualifier } = entry;
  return typeof target === 'string'
    ? within([container.find(target)?.record])
    : ofType(keyFrom(target), qualifier);
}

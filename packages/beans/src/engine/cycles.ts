// When beans start side by side, a cycle that several of them enter at once would still resolve,
// but its members would be built in an order that depends on timing. So the cycles that can be seen
// in the definitions are found first, and each is built by one task.

import type { Class, Key, Parameter } from '@vernal/core';
import { collectionOf, isKey } from '@vernal/core/internal';
import type { Qualifier } from '../model/bean-definition.js';
import { all, isWired, keyFrom } from '../model/descriptors.js';
import { argumentsOf } from '../model/merge.js';
import { stronglyConnected } from '../registry/components.js';
import { merged, planOf, type Plan } from '../registry/plan.js';
import { BeanRecord } from '../registry/record.js';
import { candidatesFor, elementsFor } from '../registry/search/candidates.js';
import { currentCreation } from '../runtime/ambient.js';
import type { Creation } from '../runtime/creation.js';
import { runSync, type Work } from '../runtime/task.js';
import { waitFor, waitsFor } from '../runtime/wait-graph.js';
import { memberInjection } from './steps/populate.js';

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

/** An entry, and the name of the parameter or property that takes it, which may pick a bean. */
type Named = readonly [entry: unknown, name?: string];

function entriesOf({
  record,
  definition,
  class: type,
}: Pick<Plan, 'record' | 'definition' | 'class'>): Named[] {
  const { container, name } = record;
  const named = [...(definition.dependsOn ?? []), definition.factoryBean ?? []].flat();
  const isClass = typeof type === 'function';
  const members = isClass ? container.processors.membersOf(type as Class, name) : undefined;
  const proposed =
    isClass && record.plan?.definition === definition
      ? record.plan.proposedConstructors(type as Class, false)
      : undefined;
  return [
    ...named.map((target): Named => [isKey(target) ? target : container.find(target)?.record]),
    ...argumentsOf(name, definition).map(({ value }): Named => [value]),
    ...(proposed?.[0]?.parameters ?? []).flatMap(autowiredEntry),
    ...(members?.injections ?? [])
      .flatMap((injection) => memberInjection(injection).inputs)
      .map((input): Named => [input.entry, input.name]),
    ...Object.entries(definition.properties ?? {}).map(([path, entry]): Named => [entry, path]),
  ];
}

function autowiredEntry({ type, name }: Parameter): Named[] {
  const element = type && collectionOf(type)?.element;
  const key = element ?? type;
  if (!isKey(key) || key === Object) return [];
  return [element ? [all(key)] : [key, name]];
}

function targetsOf(record: BeanRecord, [entry, name]: Named): BeanRecord[] {
  const { container } = record;
  const ofType = (search: typeof candidatesFor, key: Key, qualifier?: Qualifier): BeanRecord[] =>
    runSync(search(container, { key, qualifier, name, requester: record, eager: false })).map(
      (match) => match.record,
    );
  const within = (entries: readonly unknown[]): BeanRecord[] =>
    entries.flatMap((it) => targetsOf(record, [it]));
  if (entry instanceof BeanRecord) return [entry];
  if (isKey(entry)) return ofType(candidatesFor, entry);
  if (!isWired(entry)) return [];
  if ('items' in entry) return within(entry.items);
  if ('entries' in entry) return within(entry.entries.flat());
  if (entry.kind === 'inner') {
    const definition = merged(record, entry.definition);
    return entriesOf({ record, definition, class: undefined }).flatMap((it) =>
      targetsOf(record, it),
    );
  }
  if (!('target' in entry)) return [];
  const { target, qualifier, kind } = entry;
  return typeof target === 'string'
    ? within([container.find(target)?.record])
    : ofType(kind === 'ref' ? candidatesFor : elementsFor, keyFrom(target), qualifier);
}

import { isKey, isToken } from '@vernal/core/internal';
import { drive, runSync } from '../engine/driver.js';
import { isOfType } from '../engine/lookup/find.js';
import { convertInput } from '../engine/values/convert.js';
import { scopedProxyFor } from '../engine/values/deferred.js';
import {
  accept,
  needOf,
  recordDependency,
  resolvable,
  type Dependency,
} from '../engine/values/dependencies.js';
import {
  constantOf,
  deferredValue,
  resolveInput,
  type Requester,
} from '../engine/values/values.js';
import { INJECTION_POINT } from '../model/callbacks.js';
import { isWired } from '../model/descriptors.js';
import type { Input } from '../registry/injection-points.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord, Match } from '../registry/record.js';
import { candidatesFor, elementsFor, inOrder } from '../registry/search/candidates.js';
import { chooseOne } from '../registry/search/choice.js';
import { ambient } from '../runtime/call-context.js';
import { Handover, Task, type Work } from '../runtime/task.js';
import { declaredType } from '../wrapper/properties.js';
import type { Checkpoint } from './frame.js';

/** Where a compiled plan gets one value: `supply`, or if there is none, the constant `value`. */
export interface Source {
  readonly value?: unknown;
  readonly supply?: (raw: unknown) => unknown;
  readonly verify?: Checkpoint['verify'];
}

/** Gives the function that makes a non-singleton, or throws if that cannot be compiled. */
export type Linker = (record: BeanRecord) => () => unknown;

export function sourceFor(plan: Plan, input: Input, link: Linker): Source {
  const { record } = plan;
  const { container } = record;
  const site = { container, record, plan };
  const constant = constantOf(site, input);
  if (constant) return { value: constant.value };
  const source = directSource(site, input, link) ?? {
    supply: (raw) => resolveGenerally(input, raw),
  };
  if (!needsConversion(site, input, source)) return source;
  const { supply, value, verify } = source;
  return {
    verify,
    supply: (raw) => convertInput({ ...site, raw }, input, supply ? supply(raw) : value),
  };
}

function needsConversion(
  { container, plan }: Requester & { plan: Plan },
  input: Input,
  source: Source,
): boolean {
  if (input.property === undefined) return input.type !== undefined;
  const isDeclared =
    declaredType(Object.create(plan.treatment!.type.prototype), input.property) !== undefined;
  return (
    isDeclared ||
    container.conversion.isCustomized ||
    !!source.supply ||
    typeof source.value === 'string'
  );
}

/** The source for an input whose search can be done once. For the others, `undefined`. */
function directSource(
  site: Requester,
  { entry, name, autowired, optional }: Input,
  link: Linker,
): Source | undefined {
  if (autowired)
    return isKey(autowired)
      ? byType(site, { key: autowired, name, optional: !!optional }, link)
      : undefined;
  if (isKey(entry)) return byType(site, { key: entry, name }, link);
  if (!isWired(entry)) return { value: entry };
  switch (entry.kind) {
    case 'literal':
      return { value: entry.value };
    case 'provider':
    case 'lazy':
      return { supply: () => deferredValue({ ...site, scope: ambient.scope }, entry, name, drive) };
    case 'all':
      return allOf(site, needOf(entry));
    case 'ref': {
      if (typeof entry.target !== 'string') return byType(site, needOf(entry, name), link);
      const match =
        entry.toParent || entry.qualifier !== undefined
          ? undefined
          : site.container.find(entry.target);
      const isShared = match?.record.container.registry.namesakes.has(match.name) && !entry.exact;
      return match && !isShared ? beanOf(site, match, link) : undefined;
    }
    default:
      return undefined;
  }
}

function isSettled({ container }: Requester, { key }: Dependency): boolean {
  return key !== INJECTION_POINT && container.lineage().every(({ types }) => types.isSettled(key));
}

function byType(site: Requester, dependency: Dependency, link: Linker): Source | undefined {
  const { container, record: requester } = site;
  const { key, name, optional } = dependency;
  const given = resolvable(site, dependency);
  if (given !== undefined) return { value: given };
  if (!isSettled(site, dependency)) return undefined;
  const candidates = runSync(container, candidatesFor(container, { ...dependency, requester }));
  if (candidates.length === 0) return optional ? { value: undefined } : undefined;
  if (candidates.length > 1 && candidates.some(({ record }) => record.isFactory)) return undefined;
  const match = chooseOne(candidates, key, name, container);
  const source = beanOf(site, match, link);
  if (source?.supply)
    return { ...source, verify: (creation, bean) => accept(creation, dependency, match, bean) };
  return source &&
    source.value !== null &&
    (isToken(key) || runSync(container, isOfType(match, source.value, key)))
    ? source
    : undefined;
}

function beanOf(site: Requester, match: Match, link: Linker): Source | undefined {
  const { record } = match;
  const { ready, plan } = record;
  if (match !== record || (ready === undefined && (!plan || plan.isSingleton))) return undefined;
  recordDependency(site, match);
  if (ready !== undefined) return { value: ready };
  return {
    supply: plan!.definition.scopedProxy
      ? () => scopedProxyFor(record, ambient.scope, site.plan, drive)
      : link(record),
  };
}

function allOf(site: Requester, need: Dependency): Source | undefined {
  if (!isSettled(site, need)) return undefined;
  const matches = runSync(
    site.container,
    elementsFor(site.container, { ...need, requester: site.record }),
  );
  if (matches.some((match) => match !== match.record || match.record.ready == null))
    return undefined;
  for (const match of matches) recordDependency(site, match);
  const beans = inOrder(matches.map((match) => [match] as const)).map(
    ([match]) => match.record.ready,
  );
  return { supply: () => beans.slice() };
}

/** Has the engine resolve one input of the plan that is running. */
function resolveGenerally(input: Input, raw: unknown): unknown {
  const creation = ambient.frame!.materialize();
  creation.built(raw, undefined);
  const task = new Task(creation.container, resolveInput(creation, input), drive);
  if (task.state === 'running') throw new Handover(outcomeOf(task));
  return task.take();
}

function* outcomeOf(task: Task): Work {
  yield* ambient.task!.waitFor(task, task.settled);
  return task.take();
}

import { hasMethod, isThenable } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { createAtOnce } from '../engine/at-once.js';
import { findCycles } from '../engine/cycles.js';
import { awaitInside, within } from '../engine/hooks.js';
import { requireBean } from '../engine/lookup.js';
import { obtain, PLAIN, THE_FACTORY } from '../engine/obtain.js';
import { SMART_INITIALIZING } from '../model/callbacks.js';
import type { SmartInitializingSingleton } from '../model/contracts.js';
import { BeanCreationNotAllowedError } from '../model/errors/errors.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import { definitionFor, planOf } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { isFactoryRecord } from '../registry/search/prediction.js';
import { callInside } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import { callingMethod } from '../runtime/site.js';
import { Task, type Work } from '../runtime/task.js';

/** Makes the eager singletons. Definitions that are added meanwhile are left for later. */
export function* preInstantiateSingletons(container: Container): Work<void> {
  const records = container.registry.beans().filter(({ definition }) => definition);
  const ensureOpen = guardAgainstClosing(container);
  if (container.options.concurrency === 1) yield* startEach(records.values(), ensureOpen);
  else yield* startSideBySide(container, records, ensureOpen);
  for (const record of records) {
    if (!record.exists || !(record.callbacks! & SMART_INITIALIZING) || record.isForeign) continue;
    ensureOpen();
    yield* notify(record);
  }
}

function isEager(record: BeanRecord): boolean {
  if (!record.definition || record.ready !== undefined) return false;
  const { scope, abstract, lazy } = definitionFor(record);
  return (scope || 'singleton') === 'singleton' && !abstract && !lazy;
}

function* startEach(records: Iterator<BeanRecord>, ensureOpen: () => void): Work<void> {
  for (let work; (work = startUntilWork(records, ensureOpen));) yield work;
}

/** Starts beans for as long as they can be made at once, and returns the work for the first that cannot. */
function startUntilWork(records: Iterator<BeanRecord>, ensureOpen: () => void): Work | undefined {
  for (let next = records.next(); !next.done; next = records.next()) {
    const record = next.value;
    if (!isEager(record)) continue;
    ensureOpen();
    const { container, name } = record;
    // The name may lead to another bean by now.
    if (container.registry.aliases.has(name)) return start(requireBean(container, name).record);
    const rest = container.types.isPlain(record) && !record.exists && createAtOnce(record);
    if (rest || record.ready === undefined) return start(record, rest || undefined);
  }
  return undefined;
}

/** Of a `FactoryBean`, only the factory is made, unless it asks for its product to be. */
function* start(record: BeanRecord, begun?: Work): Work<void> {
  if (begun) yield* begun;
  if (record.ready !== undefined) return;
  const isFactory = yield* isFactoryRecord(record);
  const bean = yield* obtain(record, isFactory ? THE_FACTORY : { asBuilt: true });
  if (record.isFactory && hasMethod(bean, 'isEagerInit') && bean.isEagerInit())
    yield* obtain(record);
}

/** Workers share one queue. After a failure they start nothing new, and all are waited for. */
function* startSideBySide(
  container: Container,
  all: BeanRecord[],
  ensureOpen: () => void,
): Work<void> {
  const { concurrency } = container.options;
  const cycles = findCycles(all.filter(isEager));
  const { failures } = (container.starting = {
    cycles,
    failed: new Map(),
    failures: [] as unknown[],
  });
  const records = [
    ...new Set(all.flatMap((record) => [cycles.get(record)?.first ?? record, record])),
  ];
  let next = 0;
  const queue: Iterator<BeanRecord> = {
    next: () =>
      next < records.length && failures.length === 0
        ? { value: records[next++]! }
        : { done: true, value: undefined },
  };
  function* work(): Work<void> {
    try {
      yield* startEach(queue, ensureOpen);
    } catch (error) {
      failures.push(error);
    }
  }
  const workers: Task[] = [];
  while (workers.length < concurrency && next < records.length && failures.length === 0) {
    workers.push(new Task(work()));
  }
  for (const worker of workers) if (worker.state === 'running') yield worker.settled;
  container.starting = undefined;
  if (failures.length === 0) return;
  addSuppressed(failures[0], failures);
  throw failures[0];
}

function guardAgainstClosing(container: Container): () => void {
  const { closings } = container;
  return () => {
    if (container.closings === closings) return;
    const reason = 'The singletons were destroyed while they were still being started.';
    throw new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason);
  };
}

/** In a frame of its own, so that it counts as work in flight. */
function notify(record: BeanRecord): Work<void> {
  const frame = new Creation(record, planOf(record), PLAIN);
  frame.activity = callingMethod('afterSingletonsInstantiated');
  function* call(): Work<void> {
    const bean = record.instance as SmartInitializingSingleton;
    const result = callInside(frame, bean.afterSingletonsInstantiated, bean, []);
    if (result !== bean && isThenable(result)) yield* awaitInside(frame, result);
  }
  return within(frame, call());
}

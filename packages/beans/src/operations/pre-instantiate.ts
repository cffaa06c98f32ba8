import { hasMethod, isThenable } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { drive } from '../engine/driver.js';
import { callingMethod } from '../model/activity.js';
import { SMART_INITIALIZING } from '../model/callbacks.js';
import type { SmartInitializingSingleton } from '../model/contracts.js';
import { BeanCreationNotAllowedError } from '../model/errors/errors.js';
import { addSuppressed } from '../model/errors/suppressed.js';
import { requireBean } from '../registry/missing.js';
import { definitionFor, planOf } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { isFactoryRecord } from '../registry/search/prediction.js';
import { callInside } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { BeanRequest, PLAIN, THE_FACTORY, type RequestOptions } from '../runtime/request.js';
import { Task, type Work } from '../runtime/task.js';
import { awaitInside, within } from '../runtime/user-code.js';
import { findCycles } from './start-up-cycles.js';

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

const AS_BUILT: RequestOptions = { asBuilt: true };

function* startEach(records: Iterator<BeanRecord>, ensureOpen: () => void): Work<void> {
  for (let next = records.next(); !next.done; next = records.next()) {
    const record = next.value;
    if (!isEager(record)) continue;
    ensureOpen();
    const { container, name } = record;
    // The name may lead to another bean by now.
    if (container.registry.aliases.has(name)) yield* start(requireBean(container, name).record);
    else if (!container.types.isPlain(record)) yield* start(record);
    else if (isEagerFactory(record, yield new BeanRequest(record, AS_BUILT)))
      yield new BeanRequest(record);
  }
}

/** Of a `FactoryBean`, only the factory is made, unless it asks for its product to be. */
function* start(record: BeanRecord): Work<void> {
  if (record.ready !== undefined) return;
  const bean = yield new BeanRequest(
    record,
    (yield* isFactoryRecord(record)) ? THE_FACTORY : AS_BUILT,
  );
  if (isEagerFactory(record, bean)) yield new BeanRequest(record);
}

function isEagerFactory(record: BeanRecord, bean: unknown): boolean {
  return record.isFactory && hasMethod(bean, 'isEagerInit') && Boolean(bean.isEagerInit());
}

/** Workers share one queue. After a failure they start nothing new, and all are waited for. */
function* startSideBySide(
  container: Container,
  all: BeanRecord[],
  ensureOpen: () => void,
): Work<void> {
  const { concurrency } = container.options;
  const cycles = findCycles(all.filter(isEager));
  const failures: unknown[] = [];
  container.singletons.setConcurrentStart({ cycles, failed: new Map(), failures });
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
    workers.push(new Task(container, work(), drive));
  }
  for (const worker of workers) if (worker.state === 'running') yield worker.settled;
  container.singletons.setConcurrentStart(undefined);
  if (failures.length === 0) return;
  addSuppressed(failures[0], failures);
  throw failures[0];
}

function guardAgainstClosing(container: Container): () => void {
  const { closings } = container.singletons;
  return () => {
    if (container.singletons.closings === closings) return;
    const reason = 'The singletons were destroyed while they were still being started.';
    throw new BeanCreationNotAllowedError('CREATION_NOT_ALLOWED', reason);
  };
}

/** In a creation of its own, so that it counts as work in flight. */
function notify(record: BeanRecord): Work<void> {
  const creation = new Creation(planOf(record), PLAIN);
  creation.running(callingMethod('afterSingletonsInstantiated'));
  function* call(): Work<void> {
    const bean = record.instance as SmartInitializingSingleton;
    const result = callInside(creation, bean.afterSingletonsInstantiated, bean, []);
    if (result !== bean && isThenable(result)) yield* awaitInside(creation, result);
  }
  return within(creation, call());
}

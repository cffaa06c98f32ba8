import { hasMethod, isNativePromise } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { BeanCreationError, BeanCreationNotAllowedError, BeansError } from '../errors/errors.js';
import { showThrown } from '../errors/message.js';
import { addSuppressed } from '../errors/suppressed.js';
import { SMART_INITIALIZING } from '../lifecycle/callbacks.js';
import type { BeanRecord } from '../registry/record.js';
import { planOf } from '../resolution/plan.js';
import { isFactoryRecord } from '../resolution/prediction.js';
import { obtain, THE_FACTORY } from './obtain.js';
import { Task, type Work } from './task.js';

/** Makes the eager singletons. Definitions that are added meanwhile are left for later. */
export function* preInstantiateSingletons(container: Container): Work<void> {
  const { concurrency } = container.options;
  const records = container.registry.beans().filter(({ definition }) => definition);
  const ensureOpen = guardAgainstClosing(container);
  if (concurrency === 1) yield* startEach(records.values(), ensureOpen);
  else yield* startSideBySide(records, concurrency, ensureOpen);
  for (const record of records) {
    if (!(record.callbacks & SMART_INITIALIZING) || record.isForeign) continue;
    ensureOpen();
    yield* notify(record);
  }
}

function* startEach(records: Iterator<BeanRecord>, ensureOpen: () => void): Work<void> {
  for (let next = records.next(); !next.done; next = records.next()) {
    const record = next.value;
    if (!record.definition || record.ready !== undefined) continue;
    const plan = planOf(record);
    if (plan.definition.abstract || plan.definition.lazy || !plan.isSingleton) continue;
    ensureOpen();
    const isFactory = !record.container.types.isPlain(record) && (yield* isFactoryRecord(record));
    const bean = yield* obtain(record, isFactory ? THE_FACTORY : undefined);
    if (isFactory && hasMethod(bean, 'isEagerInit') && bean.isEagerInit()) yield* obtain(record);
  }
}

/** Workers share one queue. After a failure they start nothing new, and all are waited for. */
function* startSideBySide(
  records: BeanRecord[],
  concurrency: number,
  ensureOpen: () => void,
): Work<void> {
  const failures: unknown[] = [];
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

function* notify({ name, instance }: BeanRecord): Work<void> {
  try {
    const result =
      hasMethod(instance, 'afterSingletonsInstantiated') && instance.afterSingletonsInstantiated();
    if (isNativePromise(result)) yield result;
  } catch (cause) {
    if (cause instanceof BeansError) throw cause;
    const reason = `afterSingletonsInstantiated() of '${name}' failed: ${showThrown(cause)}`;
    throw new BeanCreationError('INIT_FAILED', reason, { beanName: name, cause });
  }
}

import {
  EventListener,
  type EventListenerDecorator,
  type EventListenerOptions,
  type EventOf,
  type EventType,
} from '@vernal/context';
import {
  composeAnnotations,
  createAnnotation,
  type Decorator,
  type Key,
  type Logger,
} from '@vernal/core';
import type { CompletionStatus, TransactionSynchronization } from '../contracts.js';
import { invalidArgument, messageOf } from '../errors.js';
import { currentCalls, type Call } from '../manager/call.js';
import { register } from '../manager/synchronizations.js';
import { requireKnownOptions, requireOneOf } from '../options.js';
import { databaseKeys, requireKey } from './keys.js';
import { innermostTransaction } from './registry.js';
import { handlerOf, HINT } from './transactional.js';

/** When a transactional listener is called. */
export type TransactionPhase =
  'BEFORE_COMMIT' | 'AFTER_COMMIT' | 'AFTER_ROLLBACK' | 'AFTER_COMPLETION';

/** The options of {@link TransactionalEventListener}. */
export interface TransactionalEventListenerOptions<E = object> extends Pick<
  EventListenerOptions<E>,
  'order' | 'condition'
> {
  /** By default `AFTER_COMMIT`. */
  readonly phase?: TransactionPhase;
  /**
   * For an event that is published outside a transaction: `true` calls the listener at once, and
   * `false` skips it. By default it is skipped, with a warning the first time.
   */
  readonly fallbackExecution?: boolean;
  /** The database whose transaction to follow. By default, the innermost transaction of any. */
  readonly database?: Key<object>;
}

const SUBJECT = '@TransactionalEventListener()';
const OPTIONS = ['phase', 'fallbackExecution', 'database', 'order', 'condition'];

const STATUSES: Record<TransactionPhase, readonly CompletionStatus[]> = {
  BEFORE_COMMIT: [],
  AFTER_COMMIT: ['committed'],
  AFTER_ROLLBACK: ['rolledBack'],
  AFTER_COMPLETION: ['committed', 'rolledBack', 'unknown'],
};

const annotation = /* @__PURE__ */ createAnnotation<TransactionalEventListenerOptions<never>>(
  'TransactionalEventListener',
  { handledBy: handlerOf, hint: HINT },
);

/**
 * Has a bean's method called with each event of this class, once the transaction in which the event
 * was published has committed, or at another `phase` of it.
 */
export function TransactionalEventListener<T extends EventType>(
  type: T,
  options: TransactionalEventListenerOptions<EventOf<T>> = {},
): EventListenerDecorator<EventOf<T>> {
  if (typeof type !== 'function' && !Array.isArray(type)) {
    throw invalidArgument(`${SUBJECT} takes the class of its events, or () => Class.`);
  }
  requireKnownOptions(SUBJECT, options, OPTIONS);
  const { phase = 'AFTER_COMMIT', fallbackExecution, database, order, condition } = options;
  requireOneOf(SUBJECT, 'phase', phase, Object.keys(STATUSES));
  requireOneOf(SUBJECT, 'fallbackExecution', fallbackExecution ?? false, [true, false]);
  if ('database' in options) requireKey(`The 'database' of ${SUBJECT}`, database);

  const warned = new WeakSet<Logger>();
  const executor = (task: () => Promise<void>, event: unknown, logger: Logger): unknown => {
    const call = database ? transactionIn(database) : innermostTransaction();
    if (call) return register(call, synchronizationFor(phase, task, logger));
    if (fallbackExecution) return task().catch(throwCause);
    if (fallbackExecution === undefined && !warned.has(logger)) {
      warned.add(logger);
      logger.warn(
        `${(event as object).constructor?.name} was published outside a transaction, so its ` +
          `${SUBJECT} was skipped. Set fallbackExecution: true to call it, or false to skip it quietly.`,
      );
    }
    return undefined;
  };
  const listener = EventListener(type, { order, condition, executor }) as Decorator;
  return composeAnnotations(listener, annotation(options)) as EventListenerDecorator<EventOf<T>>;
}

function transactionIn(database: Key): Call | undefined {
  return currentCalls().find(
    ({ manager, place }) => place && databaseKeys.get(manager) === database,
  );
}

/** Not `afterCommit`, which a failure in another synchronization would skip. */
function synchronizationFor(
  phase: TransactionPhase,
  task: () => Promise<void>,
  logger: Logger,
): TransactionSynchronization {
  if (phase === 'BEFORE_COMMIT') return { beforeCommit: () => task().catch(throwCause) };
  return {
    afterCompletion: (status) =>
      STATUSES[phase].includes(status) && task().catch((error) => logger.error(messageOf(error))),
  };
}

/** A caller gets the listener's own error, as it does from any other listener. */
function throwCause(error: Error & { code?: string }): never {
  throw error.code === 'LISTENER_FAILED' && 'cause' in error ? error.cause : error;
}

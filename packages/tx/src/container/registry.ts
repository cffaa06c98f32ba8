import type { Isolation, TransactionSynchronization } from '../contracts.js';
import { currentCalls, type Call } from '../manager/call.js';
import { register } from '../manager/synchronizations.js';

const keys = new WeakMap<object, object>();

/**
 * Lets code take part in the caller's transaction without knowing which database that is in. It is
 * the bean named `transactionSynchronizationRegistry`.
 */
export class TransactionSynchronizationRegistry {
  /** An object that stands for the innermost transaction in progress, if there is one. */
  getTransactionKey(): object | undefined {
    const level = innermostTransaction()?.place!.level;
    if (!level?.isOpen) return undefined;
    if (!keys.has(level.root)) keys.set(level.root, {});
    return keys.get(level.root);
  }

  /** The isolation that the transaction was started with, if it was given one. */
  getTransactionIsolation(): Isolation | undefined {
    return this.getTransactionKey() && innermostTransaction()!.isolation;
  }

  /** Has the callbacks run around the end of that transaction. */
  registerSynchronization(synchronization: TransactionSynchronization): void {
    register(innermostTransaction() ?? currentCalls()[0], synchronization);
  }
}

/** It may have ended, if the caller is work that was not awaited. */
export function innermostTransaction(): Call | undefined {
  return currentCalls().find((call) => call.place);
}

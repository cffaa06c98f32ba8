import { callIn } from './call.js';
import type { Level } from './level.js';

/**
 * The transaction of each client that sends its statements through `runGuarded`, while it is in
 * progress. An entry for each transaction would be costly in a `WeakMap`.
 */
export const guardedClients = new Map<object, Level>();

/**
 * Runs a statement in the savepoint that its caller is in, whichever call obtained the client. A
 * query may be built in one place and run in another, so this is decided when it runs.
 */
export function runGuarded<T>(transaction: Level, statement: () => T | PromiseLike<T>): Promise<T> {
  const call = callIn(transaction);
  const level = call?.place!.level ?? transaction;
  if (level.isOpen) call?.tookEffect();
  return level.run(statement);
}

/** Whether the caller is part of the work that this client's transaction is waiting for. */
export function isInsideTransactionOf(client: object): boolean {
  const transaction = guardedClients.get(client);
  return transaction !== undefined && transaction.isOpen && callIn(transaction) !== undefined;
}

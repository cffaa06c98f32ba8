import { token, type Key, type Token } from '@vernal/core';
import { invalidArgument } from '../errors.js';
import type { TransactionManager } from '../manager/transaction-manager.js';

const managerKeys = new WeakMap<Key, Token<never>>();

/** The key under which each manager's client is a bean. */
export const databaseKeys = new WeakMap<object, Key>();

/** The key of one database's manager. With a single database, `TransactionManager` serves too. */
export function transactionManagerOf<Client extends object>(
  database: Key<Client>,
): Token<TransactionManager<Client>> {
  requireKey('The argument of transactionManagerOf()', database);
  let key = managerKeys.get(database);
  if (!key) managerKeys.set(database, (key = token(`TransactionManager of ${database.name}`)));
  return key;
}

export function isKey(value: unknown): value is Key {
  return typeof value === 'function' || (value as Token)?.[Symbol.toStringTag] === 'Token';
}

export function requireKey(subject: string, key: unknown): void {
  if (isKey(key)) return;
  throw invalidArgument(`${subject} must be the token or class of a database's client.`);
}

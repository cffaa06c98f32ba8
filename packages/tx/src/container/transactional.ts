import type { MethodDecoratorFor } from '@vernal/beans';
import { createAnnotation, type Annotation, type Key } from '@vernal/core';
import type { TransactionOptions } from '../contracts.js';
import { isKey, transactionManagerOf } from './keys.js';
import { TransactionSynchronizationRegistry } from './registry.js';

/** The options of {@link Transactional}. A `timeout` may be a `${...}` placeholder. */
export interface TransactionalOptions extends TransactionOptions {
  /** The key that `enableTransactions` was given, where there are several databases. */
  readonly database?: Key<object>;
}

/** Marks a class all of whose public methods return a promise or a thenable. */
export type TransactionalClassDecorator = <Type extends abstract new (...args: never) => unknown>(
  type: Type &
    (abstract new (...args: never) => {
      [Name in keyof InstanceType<Type>]: InstanceType<Type>[Name] extends (
        ...args: never
      ) => unknown
        ? (...args: never) => PromiseLike<unknown>
        : unknown;
    }),
  context?: ClassDecoratorContext,
) => void;

/** Marks a method that returns a promise or a thenable, or a class of such methods. */
export type TransactionalDecorator = TransactionalClassDecorator &
  MethodDecoratorFor<
    (...args: never) => PromiseLike<unknown>,
    'A transactional method must return a promise'
  >;

export const HINT = 'Call enableTransactions(context, ...) for the database.';

/** A `database` that is no key is reported where the other options are checked. */
export function handlerOf({ database }: { readonly database?: Key<object> }): Key {
  return isKey(database) ? transactionManagerOf(database) : TransactionSynchronizationRegistry;
}

export const annotation: Annotation<TransactionalOptions> =
  /* @__PURE__ */ createAnnotation<TransactionalOptions>('Transactional', {
    handledBy: handlerOf,
    hint: HINT,
    advised: true,
  });

/**
 * Runs a bean's method in a transaction, which commits when the method's promise resolves and rolls
 * back when it rejects. On a class it applies to every method that has none of its own.
 */
export const Transactional = annotation as unknown as {
  (options?: TransactionalOptions): TransactionalDecorator;
  readonly annotationName: string;
};

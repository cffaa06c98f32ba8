import type { Class, Duration, Logger } from '@vernal/core';

/** What a call does about a transaction that is already in progress, and about the lack of one. */
export type Propagation =
  'REQUIRED' | 'REQUIRES_NEW' | 'NESTED' | 'SUPPORTS' | 'NOT_SUPPORTED' | 'MANDATORY' | 'NEVER';

/** The isolation levels of SQL. */
export type Isolation = 'READ_UNCOMMITTED' | 'READ_COMMITTED' | 'REPEATABLE_READ' | 'SERIALIZABLE';

/** How work is run. `isolation`, `readOnly` and `timeout` apply when it starts a transaction. */
export interface TransactionOptions {
  /** By default `REQUIRED`: join the transaction in progress, or else start one. */
  readonly propagation?: Propagation;
  /** By default the database's own. */
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
  /** How long the work may take once the transaction has begun. By default there is no limit. */
  readonly timeout?: Duration;
  /** The errors that leave the work to be committed. Every other error rolls it back. */
  readonly noRollbackFor?: Class | readonly Class[];
  /** Names the work in errors. `@Transactional` gives the name of the method. */
  readonly name?: string;
}

/** One call's view of its transaction. */
export interface TransactionStatus {
  /** Has the work rolled back when this call ends, with no need to throw. */
  setRollbackOnly(): void;
  isRollbackOnly(): boolean;
  /** False under `NOT_SUPPORTED` and `NEVER`, and under `SUPPORTS` with nothing to join. */
  hasTransaction(): boolean;
  /** Whether this call started the transaction, and so will end it. */
  isNewTransaction(): boolean;
  /** The isolation that the transaction was started with, if it was given one. */
  readonly isolation: Isolation | undefined;
}

/** How a transaction ended. It is `unknown` if the commit or the rollback itself failed. */
export type CompletionStatus = 'committed' | 'rolledBack' | 'unknown';

/** Callbacks around the end of a transaction. Each is awaited. */
export interface TransactionSynchronization {
  /** Runs inside the transaction. An error rolls it back. */
  beforeCommit?(readOnly: boolean): unknown;
  /** Runs outside the transaction. An error reaches the caller, though the work stays committed. */
  afterCommit?(): unknown;
  /** Runs last, outside the transaction, however that ended. An error is logged. */
  afterCompletion?(status: CompletionStatus): unknown;
  /**
   * Is called at once, and not awaited, if the `NESTED` call that registered it is rolled back. It
   * is for forgetting what was read there. `afterCompletion` still hears `rolledBack` at the end.
   */
  savepointRollback?(): void;
}

/** What an adapter is asked to start a transaction with. */
export interface BeginOptions {
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
  /** In milliseconds. The manager keeps the limit; an adapter may also have statements cut short. */
  readonly timeout?: number;
}

/**
 * Joins a database library to the manager. Both methods resolve only if the work was kept. If
 * `work` rejects, they undo it and reject with the same error. If the database has rolled back by
 * itself, they reject with an `UnexpectedRollbackError`.
 */
export interface TransactionAdapter<Client> {
  /** The client to use outside a transaction. */
  readonly client: Client;
  transaction(options: BeginOptions, work: (tx: Client) => Promise<void>): Promise<unknown>;
  /** Leave it out, and `NESTED` is refused inside a transaction. */
  savepoint?(tx: Client, work: (tx: Client) => Promise<void>): Promise<unknown>;
}

/** The settings of a `TransactionManager`. */
export interface TransactionManagerOptions {
  /**
   * How long to wait for a connection, and for another call in the same transaction to end. Such a
   * wait may be a deadlock. By default 30 seconds.
   */
  readonly beginTimeout?: Duration;
  /** Hears of failures that no caller can be told of. By default the console. */
  readonly logger?: Logger;
}

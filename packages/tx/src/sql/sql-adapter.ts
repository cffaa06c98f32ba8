import type { BeginOptions, TransactionAdapter } from '../contracts.js';
import {
  IllegalTransactionStateError,
  invalidArgument,
  messageOf,
  UnexpectedRollbackError,
} from '../errors.js';
import { guardedClients, runGuarded } from '../manager/guard.js';
import { Level } from '../manager/level.js';
import { controlStatements } from './control-statements.js';

/**
 * Runs one of the user's statements when its turn comes, and rejects if its transaction has ended.
 * Given the text, it also refuses a statement that would end the transaction, such as `COMMIT`.
 */
export type StatementGuard = <T>(statement: () => T | PromiseLike<T>, sql?: string) => Promise<T>;

/** A connection on which a transaction has begun. */
export interface SqlConnection<Client> {
  /** Runs a statement of the adapter's own, such as `SAVEPOINT`. */
  execute(sql: string): unknown;
  /** Makes a new client, which sends every statement through the guard. */
  createClient(guard: StatementGuard): Client;
}

/** What {@link sqlAdapter} needs to know of a library. */
export interface SqlDriver<Client> {
  /** The client to use outside a transaction. */
  readonly client: Client;
  /** Begins, awaits `work`, and commits. It has the contract of an adapter's `transaction`. */
  transaction(
    options: BeginOptions,
    work: (connection: SqlConnection<Client>) => Promise<void>,
  ): Promise<unknown>;
}

/** Makes an adapter that has savepoints, and whose statements take turns and end with the work. */
export function sqlAdapter<Client extends object>(
  driver: SqlDriver<Client>,
): Required<TransactionAdapter<Client>> {
  const connections = new Map<Client, SqlConnection<Client>>();
  let savepoints = 0;
  return {
    client: driver.client,
    transaction: (options, work) =>
      driver.transaction(options, (connection) => {
        const transaction = new Level();
        const client = connection.createClient(guardFor(transaction));
        guardedClients.set(client, transaction);
        connections.set(client, connection);
        const end = (): Promise<void> | undefined => {
          guardedClients.delete(client);
          connections.delete(client);
          return transaction.close();
        };
        return work(client).then(end, async (error) => {
          await end();
          throw error;
        });
      }),
    savepoint: async (client, work) => {
      const execute = (sql: string): unknown => {
        const connection = connections.get(client);
        if (connection) return connection.execute(sql);
        throw invalidArgument('A savepoint needs the client of a transaction in progress.');
      };
      await inSavepoint(execute, `vernal_${++savepoints}`, () => work(client));
    },
  };
}

function guardFor(transaction: Level): StatementGuard {
  return (statement, sql) => {
    const word = typeof sql === 'string' ? controlStatements(sql)[0] : undefined;
    return word ? Promise.reject(ownTransaction(word)) : runGuarded(transaction, statement);
  };
}

/** The libraries' own savepoints disagree on what an error undoes, so these are plain SQL. */
async function inSavepoint(
  execute: (sql: string) => unknown,
  name: string,
  work: () => Promise<void>,
): Promise<void> {
  const undo = async (): Promise<void> => {
    await execute(`ROLLBACK TO SAVEPOINT ${name}`);
    await execute(`RELEASE SAVEPOINT ${name}`);
  };
  await execute(`SAVEPOINT ${name}`);
  try {
    await work();
  } catch (error) {
    await undo();
    throw error;
  }
  try {
    await execute(`RELEASE SAVEPOINT ${name}`);
  } catch (cause) {
    await undo();
    throw rolledBackByDatabase(cause, 'A NESTED call');
  }
}

/** For a library's own way to start a transaction, used inside one of the manager's. */
export function ownTransaction(attempt: string): Error {
  return new IllegalTransactionStateError(
    `${attempt} was refused inside a managed transaction, which only its manager may end. ` +
      "For a savepoint, use the propagation 'NESTED'.",
  );
}

export function rolledBackByDatabase(cause: unknown, subject = 'The transaction'): Error {
  const detail = cause === undefined ? '.' : `: ${messageOf(cause)}`;
  return new UnexpectedRollbackError(
    `${subject} was rolled back by the database, after an error that the work caught or did not ` +
      `wait for${detail}`,
    { cause },
  );
}

import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { surviveDrops, workOnPostgres } from '../sql/postgres.js';
import { ownTransaction, sqlAdapter, type StatementGuard } from '../sql/sql-adapter.js';

interface QueryRunner {
  query(sql: string, ...rest: unknown[]): Promise<unknown>;
  startTransaction(): Promise<void>;
  commitTransaction(): Promise<void>;
  rollbackTransaction(): Promise<void>;
  /** Given an error, it closes the connection. */
  releasePostgresConnection(error?: unknown): Promise<void>;
}

interface Parts<Manager> {
  readonly options: { readonly type: string };
  readonly driver: { readonly master?: object };
  createQueryRunner(): QueryRunner;
  createEntityManager(runner: QueryRunner): Manager;
}

/** Runs the transactions of a TypeORM `DataSource` on PostgreSQL. The client is its `EntityManager`. */
export function typeormAdapter<Manager extends object>(dataSource: {
  readonly manager: Manager;
  createQueryRunner: unknown;
}): Required<TransactionAdapter<Manager>> {
  const parts = dataSource as unknown as Parts<Manager>;
  if (parts?.options?.type !== 'postgres') {
    throw invalidArgument("typeormAdapter() needs a DataSource of the type 'postgres'.");
  }
  return sqlAdapter({
    client: dataSource.manager,
    // Through TypeORM's own methods, so that its subscribers hear of the transaction.
    async transaction(options, work) {
      // The pool is there only once the data source is initialized.
      surviveDrops(parts.driver.master);
      const runner = parts.createQueryRunner();
      const connection = {
        execute: (sql: string) => runner.query(sql),
        createClient(guard: StatementGuard) {
          const guarded = guardRunner(runner, guard);
          const manager = parts.createEntityManager(guarded);
          Object.assign(guarded, { manager });
          return manager;
        },
      };
      try {
        await runner.startTransaction();
        await workOnPostgres(options, connection, work);
        await runner.commitTransaction();
      } catch (error) {
        // A connection whose transaction may still be open would swallow its next borrower's writes.
        await runner
          .rollbackTransaction()
          .catch((cause) => runner.releasePostgresConnection(cause));
        throw error;
      } finally {
        await runner.releasePostgresConnection();
      }
    },
  });
}

function guardRunner(runner: QueryRunner, guard: StatementGuard): QueryRunner {
  const refuse = (method: string) => () => Promise.reject(ownTransaction(`${method}()`));
  const guarded = Object.assign(Object.create(runner) as QueryRunner, {
    query: (sql: string, ...rest: unknown[]) => guard(() => runner.query(sql, ...rest), sql),
    startTransaction: refuse('transaction'),
    commitTransaction: refuse('commitTransaction'),
    rollbackTransaction: refuse('rollbackTransaction'),
    release: refuse('release'),
    stream: refuse('stream'),
    // Even after the end, so that a late `save` fails in the guard, which says why.
    isTransactionActive: true,
    isReleased: false,
  });
  // Subscribers are given the runner that its broadcaster holds.
  const { broadcaster } = runner as unknown as { broadcaster: object };
  return Object.assign(guarded, {
    broadcaster: Object.assign(Object.create(broadcaster), { queryRunner: guarded }),
  });
}

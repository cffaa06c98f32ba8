import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument, messageOf } from '../errors.js';
import { LONGEST_TIMER } from '../options.js';
import { surviveDrops, workOnPostgres } from '../sql/postgres.js';
import { ownTransaction, sqlAdapter, type StatementGuard } from '../sql/sql-adapter.js';

/** A Prisma client, less the methods that it lacks inside a transaction. */
export type PrismaTransactionClient<Prisma> = Omit<
  Prisma,
  '$connect' | '$disconnect' | '$on' | '$transaction' | '$use' | '$extends'
>;

interface Operation {
  readonly model?: string;
  readonly args: unknown;
  query(args: unknown): PromiseLike<unknown>;
}

interface Parts {
  readonly _activeProvider?: string;
  readonly _engineConfig?: { readonly adapter?: { readonly externalPool?: object } };
  $extends(extension: { query: { $allOperations(operation: Operation): unknown } }): Parts;
  $transaction(work: (tx: Parts) => Promise<void>, limits: object): Promise<unknown>;
  $executeRawUnsafe(sql: string): Promise<unknown>;
}

/** The manager keeps the time limits. Prisma's own would end a transaction after 5 seconds. */
const NO_LIMITS = { maxWait: LONGEST_TIMER, timeout: LONGEST_TIMER };

/** Runs the transactions of a Prisma client on PostgreSQL. */
export function prismaAdapter<Prisma extends { $transaction: unknown; $extends: unknown }>(
  prisma: Prisma,
): Required<TransactionAdapter<PrismaTransactionClient<Prisma>>> {
  const parts = prisma as unknown as Parts;
  if (parts?._activeProvider !== 'postgresql') {
    throw invalidArgument("prismaAdapter() needs a PrismaClient of the provider 'postgresql'.");
  }
  surviveDrops(parts._engineConfig?.adapter?.externalPool);
  return sqlAdapter<PrismaTransactionClient<Prisma>>({
    client: prisma,
    transaction(options, work) {
      let guard: StatementGuard;
      let ownStatement: string | undefined;
      // A query runs when it is awaited, and an extension is the one place to see that happen.
      const $allOperations = ({ model, args, query }: Operation): unknown => {
        const sql = model ? undefined : textOf(args);
        const isOwn = sql !== undefined && sql === ownStatement;
        return isOwn ? query(args) : guard(() => query(args), sql);
      };
      const extended = parts.$extends({ query: { $allOperations } });
      const inTransaction = async (tx: Parts, report: (error: unknown) => void): Promise<void> => {
        const connection = {
          execute: (sql: string) => tx.$executeRawUnsafe((ownStatement = `${sql} -- vernal`)),
          createClient(given: StatementGuard) {
            guard = given;
            return withoutOwnTransactions(tx) as unknown as Prisma;
          },
        };
        try {
          await workOnPostgres(options, connection, work);
        } catch (error) {
          // Prisma lends the connection again even if its rollback never got through, and the open
          // transaction would swallow later writes. So keep the connection, but not the caller.
          while (await isStillBusy(connection)) report(error);
          throw error;
        }
      };
      return new Promise((resolve, reject) => {
        extended.$transaction((tx) => inTransaction(tx, reject), NO_LIMITS).then(resolve, reject);
      });
    },
  });
}

/** After its `query_timeout`, pg gives up on a statement, and on each that waits behind that one. */
function isStillBusy(connection: { execute(sql: string): Promise<unknown> }): Promise<boolean> {
  return connection.execute('ROLLBACK AND CHAIN').then(
    () => false,
    (error) => messageOf(error).includes('Query read timeout'),
  );
}

/** The arguments of a raw query are its text and values, or a tagged template. */
function textOf(args: unknown): string | undefined {
  const first: unknown = Array.isArray(args) ? args[0] : args;
  return typeof first === 'string' ? first : (first as { sql?: string } | undefined)?.sql;
}

function withoutOwnTransactions(tx: Parts): Parts {
  const refuse = (): Promise<never> => Promise.reject(ownTransaction('$transaction()'));
  return new Proxy(tx, {
    get: (_, key) => (key === '$transaction' ? refuse : Reflect.get(tx, key)),
  });
}

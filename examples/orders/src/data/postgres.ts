import { token, value, type ApplicationContext } from '@vernal/context';
import { enableScheduling } from '@vernal/scheduling';
import { pgLock } from '@vernal/scheduling/pg';
import { enableTransactions } from '@vernal/tx';
import { pgAdapter, type PgClient } from '@vernal/tx/pg';
import { Pool } from 'pg';
import { ROOT_LOG } from '../log.js';
import { DATABASE, type Database } from './database.js';

const POOL = token<Pool>('Pool');
const CLIENT = token<PgClient>('PgClient');

/** For any number of replicas. They take turns at a job through a row in the database. */
export function usePostgres(context: ApplicationContext): void {
  context.registerBean(POOL, {
    inject: [value('${database.url}'), ROOT_LOG],
    factory: (connectionString, log) =>
      new Pool({ connectionString, connectionTimeoutMillis: 10_000 })
        // Without a listener, an idle connection that drops would end the process.
        .on('error', (error) => log.warn(`A connection to PostgreSQL was lost: ${error.message}`)),
    destroyMethod: 'end',
  });
  enableTransactions(context, CLIENT, { inject: [POOL], adapter: (pool) => pgAdapter(pool) });
  enableScheduling(context, { lock: { inject: [POOL], factory: (pool) => pgLock(pool) } });
  context.registerBean(DATABASE, {
    inject: [CLIENT],
    factory: (client): Database => ({
      dialect: 'postgres',
      query: async (sql, ...values) => (await client.query(sql, values)).rows,
    }),
  });
}

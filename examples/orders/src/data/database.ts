import { token } from '@vernal/context';

/**
 * The little that the shop needs of SQLite and PostgreSQL alike. A service with one database would
 * inject that library's own client.
 */
export interface Database {
  readonly dialect: 'sqlite' | 'postgres';
  /** Runs in the caller's transaction, if there is one. `$1` stands for the first value. */
  query<Row>(sql: string, ...values: (string | number)[]): Promise<Row[]>;
}

export const DATABASE = token<Database>('Database');

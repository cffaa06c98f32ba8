import { describe } from 'vitest';
import { freshDatabase } from '../support/index.js';
import { faultSuite, postgresFaultSuite, type Open } from './fault-suite.js';
import type { OpenLibrary } from './subjects.js';

/** Makes a database, and gives a way to open a library on it with an empty table. */
export async function itemsDatabase() {
  const database = await freshDatabase();
  await database.query('create table items (id integer primary key)');
  const ids = async (): Promise<number[]> =>
    (await database.query('select id from items order by id')).map(({ id }) => id);
  const opener =
    <Client extends object>(openLibrary: OpenLibrary<Client>): Open<Client> =>
    async (max, settings) => {
      await database.query('delete from items');
      return { ...(await openLibrary({ connectionString: database.url, max, ...settings })), ids };
    };
  // With a second argument, it waits until the process has gone.
  const kill = (backend: number) =>
    database.query('select pg_terminate_backend($1, 20000)', [backend]);

  function runFaultSuites<Client extends object>(name: string, openLibrary: OpenLibrary<Client>) {
    describe(`${name}: faults`, () => faultSuite(opener(openLibrary)));
    describe(`${name}: faults of PostgreSQL`, () => postgresFaultSuite(opener(openLibrary), kill));
  }
  return { ...database, opener, runFaultSuites };
}

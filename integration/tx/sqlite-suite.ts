import {
  IllegalTransactionStateError,
  TransactionManager,
  UnexpectedRollbackError,
} from '@vernal/tx';
import { sqliteAdapter, type SqliteClient, type SqliteDatabase } from '@vernal/tx/sqlite';
import { describe, expect, it } from 'vitest';
import { errorOf, faultSuite, latch, REQUIRES_NEW, useSubject, type Open } from './fault-suite.js';

/** The fault suite, and what is particular to SQLite, for either of its libraries. */
export function sqliteSuite(create: () => SqliteDatabase & { close(): void }): void {
  let database: ReturnType<typeof create>;
  const open: Open<SqliteClient> = async () => {
    database = create();
    database.exec('create table items (id integer primary key)');
    const adapter = sqliteAdapter(database);
    return {
      adapter,
      insert: (db, id) => db.run('insert into items values (?)', [id]),
      query: (db, sql) => db.all(sql),
      ownTransaction: (db) => db.exec('begin'),
      ids: async () =>
        (await adapter.client.all<{ id: number }>('select id from items order by id')).map(
          ({ id }) => id,
        ),
      connectionsOut() {
        // This throws while a transaction is open.
        database.exec('begin; rollback');
        return 0;
      },
      close: () => database.close(),
    };
  };

  describe('faults', () => faultSuite(open));

  describe('one connection', () => {
    const on = useSubject(open);

    it('refuses at once what would deadlock', async () => {
      await on.manager.run(async () => {
        const inner = on.manager.run(REQUIRES_NEW, () => on.insert(1));
        await expect(inner).rejects.toThrow(/would deadlock/);
        const outside = on.manager.run({ propagation: 'NOT_SUPPORTED' }, () => on.insert(2));
        await expect(outside).rejects.toThrow(/would deadlock/);
        await on.insert(3);
      });
      expect(await on.subject.ids()).toEqual([3]);
    });

    it('ends a deadlock that it cannot see at the busyTimeout', async () => {
      const manager = new TransactionManager(sqliteAdapter(database, { busyTimeout: 50 }));
      const begun = latch();
      const stranger = begun.opened.then(() => on.insert(1));
      await expect(manager.run(() => (begun.open(), stranger))).rejects.toThrow(/busyTimeout/);
    });

    it('does not autocommit after SQLite has rolled back by itself', async () => {
      const run = on.manager.run(async () => {
        await on.insert(1);
        await errorOf(() => on.manager.client.run('insert or rollback into items values (1)'));
        await errorOf(() => on.insert(2));
      });
      await expect(run).rejects.toBeInstanceOf(UnexpectedRollbackError);
      expect(await on.subject.ids()).toEqual([]);
    });

    it('goes on after a caught error that undid only its statement', async () => {
      await on.manager.run(async () => {
        await on.insert(1);
        await errorOf(() => on.insert(1));
      });
      expect(await on.subject.ids()).toEqual([1]);
    });

    it('rolls back when the commit fails', async () => {
      await on.manager.client.exec(`pragma foreign_keys = on;
        create table parts (item references items deferrable initially deferred)`);
      const run = on.manager.run(async () => {
        await on.insert(1);
        await on.manager.client.run('insert into parts values (7)');
      });
      await expect(run).rejects.toMatchObject({ code: 'TRANSACTION_SYSTEM' });
      expect(await on.subject.ids()).toEqual([]);
    });

    it.each(['run', 'get', 'all'] as const)(
      'reports a write with RETURNING that cannot commit, from %s',
      async (method) => {
        const db = on.manager.client;
        await db.exec(`pragma foreign_keys = on;
          create table parts (item references items deferrable initially deferred)`);
        const write = () => db[method]('insert into parts values (7) returning item');
        await expect(write()).rejects.toThrow(/FOREIGN KEY/);
        await on.insert(7).then(write);
        expect(await db.all('select item from parts')).toEqual([{ item: 7 }]);
      },
    );

    it('counts the changes of a write with RETURNING', async () => {
      const write = on.manager.client.run('insert into items values (4), (5) returning id');
      expect(await write).toEqual({ changes: 2, lastInsertRowid: 5 });
    });

    it('refuses a second statement, which SQLite would not run', async () => {
      const db = on.manager.client;
      const two = () => db.run('insert into items values (1); insert into items values (2)');
      await expect(two()).rejects.toThrow(/exec\(\)/);
      await expect(on.manager.run(two)).rejects.toThrow(/exec\(\)/);
      await db.run(`create trigger twin after insert on items when new.id = 3
        begin insert into items values (4); end;`);
      await db.run("insert into items values (length('a;b')); -- one; only");
      expect(await on.subject.ids()).toEqual([3, 4]);
    });

    it('refuses values that are not in a list', async () => {
      // @ts-expect-error This is how node:sqlite takes them.
      const write = on.manager.client.run('insert into items values (coalesce(?, ?))', null, 2);
      await expect(write).rejects.toThrow(/in a list/);
    });

    it('lets no statement leave a transaction open', async () => {
      const script = on.manager.client.exec('begin; insert into items values (1)');
      await expect(script).rejects.toBeInstanceOf(IllegalTransactionStateError);
      await on.manager.client.exec('begin; insert into items values (2); commit');
      expect(await on.subject.ids()).toEqual([2]);
    });

    it("takes a trigger's body, and quoted text, for no end of the transaction", async () => {
      const run = on.manager.run(async () => {
        await on.manager.client.exec(`create trigger twin after insert on items when new.id = 1
          begin insert into items values (2); end; select '; commit', "id" from items -- ; commit`);
        await on.insert(1);
      });
      await run;
      expect(await on.subject.ids()).toEqual([1, 2]);
    });

    it('binds a list, named values or a single value', async () => {
      const db = on.manager.client;
      expect(await db.run('insert into items values (?)', 4)).toEqual({
        changes: 1,
        lastInsertRowid: 4,
      });
      expect(await db.get('select id from items where id = :id', { ':id': 4 })).toEqual({ id: 4 });
      expect(await db.get('select id from items where id in (?, ?)', [5, 6])).toBeUndefined();
    });
  });
}

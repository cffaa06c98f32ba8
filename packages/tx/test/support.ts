import { ApplicationContext, token, type Class } from '@vernal/context';
import { enableTransactions, type TransactionAdapter } from '@vernal/tx';
import { onTestFinished } from 'vitest';

export { errorOf, latch, NESTED, REQUIRES_NEW } from '../../../integration/tx/fault-suite.js';

export interface Db {
  write(row: string): void;
  readonly table: { readonly where: string };
}

export const DB = token<Db>('Db');
export const AUDIT = token<Db>('Audit');

/** An adapter with no guard, as a user might write one, that notes what it is asked to do. */
export function notingAdapter(log: string[], name = '') {
  let count = 0;
  const note = (line: string) => void log.push(`${name} ${line}`.trim());
  const clientIn = (where: string): Db => ({
    write: (row) => note(`${row} in ${where}`),
    table: { where },
  });
  const complete = (work: Promise<void>, kept: string, undone: string) =>
    work.then(
      () => note(kept),
      (error) => (note(undone), Promise.reject(error)),
    );
  return {
    client: clientIn('none'),
    transaction({ isolation, readOnly, timeout }, work) {
      note(['begin', isolation, readOnly && 'readOnly', timeout].filter(Boolean).join(' '));
      return complete(work(clientIn(`${++count}`)), 'commit', 'rollback');
    },
    savepoint: (tx, work) => complete(work(tx), 'release', 'undo'),
  } satisfies TransactionAdapter<Db>;
}

/** A context with one database. `log` has what the database did, and what was logged. */
export function contextWith(...classes: Class[]) {
  const log: string[] = [];
  const logger = {
    warn: (text: string) => log.push(text),
    error: (text: string) => log.push(text),
  };
  const context = new ApplicationContext({ logger });
  onTestFinished(() => context.close());
  enableTransactions(context, DB, { adapter: () => notingAdapter(log) });
  context.register(...classes);
  return { context, log };
}

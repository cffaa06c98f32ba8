import { VernalError } from '@vernal/core';
import { TransactionManager } from '@vernal/tx';

class Failure extends Error {}
class Notice extends Failure {}

/** A failure in `afterCompletion` is logged, and some cases have one. */
const logger = { warn() {}, error() {} };

export async function run({ faults, steps }) {
  const trace = [];
  const database = fakeDatabase(trace, faults);
  const manager = new TransactionManager(database.adapter, { logger });

  async function runSteps(list = [], status) {
    for (const [kind, ...args] of list) await actions[kind](status, ...args);
  }

  async function call({ name, steps, propagation, isolation, readOnly, noRollbackForNotice }) {
    const noRollbackFor = noRollbackForNotice ? [Notice] : [];
    try {
      await manager.run({ propagation, isolation, readOnly, noRollbackFor }, (status) => {
        trace.push(`${name} runs`);
        return runSteps(steps, status);
      });
      trace.push(`${name} returns`);
    } catch (error) {
      trace.push(`${name} throws ${nameOf(error)}`);
      throw error;
    }
  }

  function synchronize(name, hooks = {}) {
    const hear = (callback, detail) => {
      trace.push([name, callback, detail].filter(Boolean).join(' '));
      return runSteps(hooks[callback]);
    };
    manager.registerSynchronization({
      beforeCommit: (readOnly) => hear('beforeCommit', readOnly && 'readOnly'),
      afterCommit: () => hear('afterCommit'),
      afterCompletion: (status) => hear('afterCompletion', status),
    });
    trace.push(`${name} registered`);
  }

  const actions = {
    write: (_, name) => manager.client.write(name),
    call: (_, given) => call(given),
    try: (_, given) => call(given).catch(() => {}),
    setRollbackOnly: (status) => status.setRollbackOnly(),
    sync: (_, name, hooks) => synchronize(name, hooks),
    throw: (_, name) => Promise.reject(new Failure(name)),
    throwNotice: (_, name) => Promise.reject(new Notice(name)),
  };

  await runSteps(steps);
  return { trace, kept: database.kept() };
}

function nameOf(error) {
  if (error instanceof Failure) return error.message;
  return error instanceof VernalError ? error.name.replace(/Error$/, '') : error?.stack;
}

function fakeDatabase(trace, faults) {
  const writes = [];
  const durable = new Set();
  let transactions = 0;

  function operate(operation, ...details) {
    const fails = faults.includes(operation);
    trace.push([operation, ...details, fails && 'fails'].filter(Boolean).join(' '));
    if (fails) throw new Error(`${operation} failed`);
  }

  /** Runs the work, and ends it in one of two ways. */
  async function complete(work, keep, undo) {
    try {
      await work();
    } catch (error) {
      undo();
      throw error;
    }
    keep();
  }

  const clientOf = (place, record) => ({
    write(name) {
      trace.push(`write ${name} ${place}`);
      const write = { name };
      writes.push(write);
      record(write);
    },
  });

  const adapter = {
    client: clientOf('autocommit', (write) => durable.add(write)),
    async transaction({ isolation, readOnly }, work) {
      const id = ++transactions;
      operate(`begin ${id}`, isolation, readOnly && 'readOnly');
      const pending = [];
      const tx = { id, pending, savepoints: 0, ...clientOf(`in ${id}`, (it) => pending.push(it)) };
      const commit = () => {
        operate(`commit ${id}`);
        for (const write of pending) durable.add(write);
      };
      await complete(
        () => work(tx),
        commit,
        () => operate(`rollback ${id}`),
      );
    },
    async savepoint(tx, work) {
      const name = `${tx.id}.${++tx.savepoints}`;
      operate(`savepoint ${name}`);
      const { length } = tx.pending;
      const rollBack = () => {
        operate(`rollbackTo ${name}`);
        tx.pending.length = length;
      };
      await complete(
        () => work(tx),
        () => operate(`release ${name}`),
        rollBack,
      );
    },
  };
  return { adapter, kept: () => writes.filter((it) => durable.has(it)).map(({ name }) => name) };
}

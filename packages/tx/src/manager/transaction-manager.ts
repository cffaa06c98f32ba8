import type { Logger } from '@vernal/core';
import type {
  TransactionAdapter,
  TransactionManagerOptions,
  TransactionOptions,
  TransactionStatus,
  TransactionSynchronization,
} from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { requireKnownOptions, toDefinition, toMilliseconds } from '../options.js';
import { currentCall } from './call.js';
import { followTransaction } from './client.js';
import type { Work } from './outcome.js';
import { Runner } from './runner.js';
import { register } from './synchronizations.js';

const SUBJECT = 'new TransactionManager()';

const consoleLogger: Logger = {
  warn: (message) => console.warn(`[vernal] ${message}`),
  error: (message) => console.error(`[vernal] ${message}`),
};

/** Runs work in the transactions of one database. It needs no container. */
export class TransactionManager<Client extends object = object> {
  /** Always in the caller's transaction, if there is one. It is safe to keep in a field. */
  readonly client: Client;

  readonly #adapter: TransactionAdapter<Client>;
  readonly #runner: Runner<Client>;

  constructor(adapter: TransactionAdapter<Client>, options: TransactionManagerOptions = {}) {
    if (typeof adapter?.transaction !== 'function' || !isObject(adapter.client)) {
      throw invalidArgument(
        `${SUBJECT} needs an adapter, such as pgAdapter(pool), with a client and transaction().`,
      );
    }
    requireKnownOptions(SUBJECT, options, ['beginTimeout', 'logger']);
    const { beginTimeout = 30_000, logger = consoleLogger } = options;
    const waitLimit = toMilliseconds(SUBJECT, 'beginTimeout', beginTimeout);
    this.#adapter = adapter;
    this.#runner = new Runner(this, adapter, waitLimit, logger);
    this.client = followTransaction(this, adapter.client, (client) => client);
  }

  /** Runs the work in the transaction in progress, or else in a new one. */
  run<T>(work: (status: TransactionStatus) => T | PromiseLike<T>): Promise<T>;
  /** Runs the work as the options say. A transaction that this call starts has ended when it does. */
  run<T>(
    options: TransactionOptions,
    work: (status: TransactionStatus) => T | PromiseLike<T>,
  ): Promise<T>;
  run<T>(first: TransactionOptions | Work<T>, second?: Work<T>): Promise<T> {
    try {
      const hasOptions = typeof first !== 'function';
      const work = hasOptions ? second : first;
      if (typeof work !== 'function' || (!hasOptions && second !== undefined)) {
        throw invalidArgument('manager.run() takes the options, if any, and then a function.');
      }
      return this.#runner.run(toDefinition(hasOptions ? first : {}), work);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Gives a stand-in for something that is made from the client, such as a repository. `select` is
   * called once now, and then once for each transaction in which the stand-in is used.
   */
  derive<T extends object>(select: (client: Client) => T): T {
    const derived = new WeakMap<Client, T>();
    return followTransaction(this, this.#adapter.client, (client) => {
      let object = derived.get(client);
      if (object) return object;
      object = typeof select === 'function' ? select(client) : undefined;
      if (!isObject(object) || object instanceof Promise) {
        throw invalidArgument('manager.derive() takes a function that returns an object at once.');
      }
      derived.set(client, object);
      return object;
    });
  }

  /** Has the callbacks run around the end of the caller's transaction. */
  registerSynchronization(synchronization: TransactionSynchronization): void {
    register(currentCall(this), synchronization);
  }

  /** The status of the innermost transactional call that the caller is in, if there is one. */
  currentStatus(): TransactionStatus | undefined {
    const call = currentCall(this);
    return call?.synchronizations?.isOpen ? call : undefined;
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

import type { Awaitable, InjectedArguments } from '@vernal/beans';
import {
  CONTEXT_LOGGER,
  Environment,
  type ApplicationContext,
  type InspectedContext,
  type ValidationProblem,
} from '@vernal/context';
import type { Duration, Key, Logger } from '@vernal/core';
import type { TransactionAdapter } from '../contracts.js';
import { invalidArgument, messageOf } from '../errors.js';
import { TransactionManager } from '../manager/transaction-manager.js';
import { requireKnownOptions, requireOneOf, toMilliseconds } from '../options.js';
import { findBypasses } from './bypasses.js';
import { ambiguousDatabase, infrastructure } from './infrastructure.js';
import { databaseKeys, requireKey, transactionManagerOf } from './keys.js';
import { markingsOf, settle } from './markings.js';

/** The options of {@link enableTransactions}. */
export interface EnableTransactionsOptions<Client, Entries extends readonly unknown[]> {
  /** The beans that `adapter` is given, such as a pool. */
  readonly inject?: Entries;
  readonly adapter: (...args: InjectedArguments<Entries>) => Awaitable<TransactionAdapter<Client>>;
  /** As for a `TransactionManager`. It may be a `${...}` placeholder. */
  readonly beginTimeout?: Duration;
  /** Among several databases, makes this the one for a `@Transactional` that names none. */
  readonly primary?: boolean;
}

const SUBJECT = 'enableTransactions()';

/** The databases of each context, and whether each is primary. */
const enabled = new WeakMap<ApplicationContext, Map<Key, boolean>>();

/**
 * Switches on `@Transactional` and `@TransactionalEventListener`, and registers a database's client
 * under `database`, and its `TransactionManager`. Call it once for each database.
 */
export function enableTransactions<
  Client extends object,
  const Entries extends readonly unknown[] = [],
>(
  context: ApplicationContext,
  database: Key<Client>,
  options: EnableTransactionsOptions<NoInfer<Client>, Entries>,
): void {
  const databases = enabled.get(context) ?? new Map<Key, boolean>();
  checkArguments(context, database, options, databases);
  const { inject = [], adapter, beginTimeout, primary = false } = options;
  const isFirst = databases.size === 0;
  const managerKey = transactionManagerOf(database);

  context.registerBeanDefinition(`transactionManager${isFirst ? '' : `.${database.name}`}`, {
    class: TransactionManager,
    provides: [managerKey],
    primary,
    inject: [Environment, CONTEXT_LOGGER, ...inject],
    factory: async (
      environment: Environment,
      logger: Logger,
      ...args: InjectedArguments<Entries>
    ) => {
      const manager = new TransactionManager(await adapter(...args), {
        beginTimeout: resolve(environment, beginTimeout),
        logger,
      });
      databaseKeys.set(manager, database);
      return manager;
    },
    role: 'infrastructure',
  });
  context.registerBean(database as Key<object>, {
    inject: [managerKey],
    factory: (manager) => manager.client,
    destroyMethod: false,
    role: 'infrastructure',
  });

  enabled.set(context, databases.set(database, primary));
  if (!isFirst) return;
  for (const [name, definition] of Object.entries(infrastructure())) {
    context.registerBeanDefinition(name, definition);
  }
  context.addInspector({ validate: (inspected) => findProblems(inspected, databases) });
  context.addInspector({ validate: findBypasses });
}

function checkArguments(
  context: ApplicationContext,
  database: Key,
  options: Omit<EnableTransactionsOptions<unknown, readonly unknown[]>, 'adapter'> & {
    readonly adapter: unknown;
  },
  databases: Map<Key, boolean>,
): void {
  if (typeof context?.addInspector !== 'function') {
    throw invalidArgument(`The first argument of ${SUBJECT} must be an ApplicationContext.`);
  }
  requireKey(`The second argument of ${SUBJECT}`, database);
  requireKnownOptions(SUBJECT, options, ['inject', 'adapter', 'beginTimeout', 'primary']);
  const { inject = [], adapter, beginTimeout, primary = false } = options;
  if (typeof adapter !== 'function' || !Array.isArray(inject)) {
    const example = '{ inject: [Pool], adapter: (pool) => pgAdapter(pool) }';
    throw invalidArgument(`${SUBJECT} takes a function that makes the adapter, as in ${example}.`);
  }
  if (adapter.length > 0 && options.inject === undefined) {
    throw invalidArgument(
      `The 'adapter' of ${SUBJECT} has parameters, but is given no arguments. ` +
        "List them in 'inject'. If none is needed, write inject: [].",
    );
  }
  requireOneOf(SUBJECT, 'primary', primary, [true, false]);
  if (beginTimeout !== undefined && !String(beginTimeout).includes('${')) {
    toMilliseconds(SUBJECT, 'beginTimeout', beginTimeout);
  }
  if (databases.has(database)) {
    throw invalidArgument(`${SUBJECT} has already been called for ${database.name}.`);
  }
  if (primary && [...databases.values()].includes(true)) {
    throw invalidArgument(`${SUBJECT}: ${database.name} cannot be primary, since another is.`);
  }
  if (inject.includes(database)) {
    throw invalidArgument(
      `${SUBJECT} registers the transactional client as ${database.name}, which it is also to ` +
        'inject. Give the client a token of its own.',
    );
  }
}

function resolve(environment: Environment, duration?: Duration): Duration | undefined {
  return typeof duration === 'string'
    ? environment.resolveRequiredPlaceholders(duration)
    : duration;
}

/** What would fail the refresh, for `validate()`. */
function findProblems(
  { description, environment, classOf }: InspectedContext,
  databases: Map<Key, boolean>,
): ValidationProblem[] {
  // <tx:annotation-driven> may name the default.
  const isFromXml = description.beans.some(
    ({ name, source }) => name === 'transactionAdvisor' && source,
  );
  const hasDefault = databases.size === 1 || [...databases.values()].includes(true) || isFromXml;
  const problems: ValidationProblem[] = [];
  for (const { name, origin } of description.beans) {
    const type = origin === 'parent' ? undefined : classOf(name);
    for (const marking of type ? markingsOf(type) : []) {
      try {
        settle(marking, (text) => environment.resolveRequiredPlaceholders(text));
        if (!hasDefault && !marking.options.database) {
          throw invalidArgument(ambiguousDatabase(marking.place));
        }
      } catch (error) {
        const [code, message] = ['INVALID_ARGUMENT', messageOf(error)];
        problems.push({ severity: 'error', code, message, beanName: name, path: [name] });
      }
    }
  }
  return problems;
}

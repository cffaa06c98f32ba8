import type { Method, MethodInterceptor, MethodInvocation } from '@vernal/aop';
import type { BeanFactory } from '@vernal/beans';
import type { Key, Logger } from '@vernal/core';
import type { TransactionOptions, TransactionStatus } from '../contracts.js';
import { invalidArgument } from '../errors.js';
import { TransactionManager } from '../manager/transaction-manager.js';
import { ISOLATIONS } from '../options.js';
import { settle } from './markings.js';
import type { TransactionalOptions } from './transactional.js';

/** A manager's bean name or key. */
export type ManagerReference = string | Key<TransactionManager>;

/** Where the options of a call come from: an annotation, or XML. */
export interface OptionsSource {
  /** Gives the same object for each call of a method, or nothing if that is not transactional. */
  optionsOf(call: MethodInvocation): TransactionalOptions | undefined;
  managerOf(options: TransactionalOptions): ManagerReference;
}

interface Plan {
  readonly declared: TransactionalOptions;
  readonly options: TransactionOptions;
  readonly manager: ManagerReference;
  hasWarned: boolean;
}

/** Runs advised methods in transactions. It fetches managers late, so that pools can be advised. */
export class TransactionInterceptor implements MethodInterceptor {
  readonly #factory: BeanFactory;
  readonly #logger: Logger;
  readonly #source: OptionsSource;
  readonly #plans = new WeakMap<Method, Plan>();
  readonly #managers = new Map<ManagerReference, TransactionManager>();

  constructor(factory: BeanFactory, logger: Logger, source: OptionsSource) {
    this.#factory = factory;
    this.#logger = logger;
    this.#source = source;
  }

  invoke(call: MethodInvocation): unknown {
    const declared = this.#source.optionsOf(call);
    if (!declared) return call.proceed();
    const plan = this.#planFor(call.method, declared);
    const work = (status: TransactionStatus): unknown => {
      if (plan.options.isolation) this.#checkIsolation(plan, status);
      return refuseGenerator(plan, call.proceed());
    };
    const manager = this.#managers.get(plan.manager);
    if (manager) return manager.run(plan.options, work);
    return this.#runWithNewManager(plan, work);
  }

  /** Fetches a manager now, since a closing context would no longer give it. */
  async prepare(reference: ManagerReference): Promise<TransactionManager> {
    const manager = await (typeof reference === 'string'
      ? this.#factory.getBeanAsync(reference, TransactionManager)
      : this.#factory.getBeanAsync(reference));
    this.#managers.set(reference, manager);
    return manager;
  }

  async #runWithNewManager(
    { manager, options }: Plan,
    work: (status: TransactionStatus) => unknown,
  ): Promise<unknown> {
    return (await this.prepare(manager)).run(options, work);
  }

  #planFor(method: Method, declared: TransactionalOptions): Plan {
    let plan = this.#plans.get(method);
    if (plan?.declared === declared) return plan;
    const place = `${method.declaringClass.name}.${String(method.name)}`;
    plan = {
      declared,
      options: settle({ place, options: declared }, (it) => this.#factory.resolveEmbeddedValue(it)),
      manager: this.#source.managerOf(declared),
      hasWarned: false,
    };
    this.#plans.set(method, plan);
    return plan;
  }

  /** Spring passes over this, and the method then loses updates that it was written to keep. */
  #checkIsolation(plan: Plan, status: TransactionStatus): void {
    const { name, isolation } = plan.options;
    const actual = ISOLATIONS.indexOf(status.isolation ?? 'READ_COMMITTED');
    if (plan.hasWarned || actual >= ISOLATIONS.indexOf(isolation!)) return;
    plan.hasWarned = true;
    const reason = status.hasTransaction()
      ? `joined a transaction that has ${status.isolation ?? "the database's default"}`
      : 'runs in no transaction';
    this.#logger.warn(`${name} asks for the isolation ${isolation}, but ${reason}.`);
  }
}

/** Its body would run after the commit. The compiler says so too, but not to JavaScript or XML. */
function refuseGenerator({ options }: Plan, result: unknown): unknown {
  const kind = (result as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag];
  if (kind !== 'Generator' && kind !== 'AsyncGenerator') return result;
  throw invalidArgument(`${options.name} cannot be transactional, since it is a generator.`);
}

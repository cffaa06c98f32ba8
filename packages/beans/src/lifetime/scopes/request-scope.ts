import type { Key } from '@vernal/core';
import { isKey, toPromise } from '@vernal/core/internal';
import type { GetBeanOptions } from '../../bean-factory.js';
import type { Container } from '../../container.js';
import { findByKey, requireBean } from '../../engine/lookup.js';
import { lookUp, lookUpAsync } from '../../engine/requests.js';
import type { Scope } from '../../model/contracts.js';
import { invalidArgument, ScopeNotActiveError } from '../../model/errors/errors.js';
import { showThrown } from '../../model/errors/message.js';
import { notAKey } from '../../model/errors/not-a-key.js';
import { planOf } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { ambientScope, runWithAmbientScope } from '../../runtime/ambient-scope.js';
import { ambient, currentCreation, isInsideDestruction } from '../../runtime/ambient.js';
import { Creation } from '../../runtime/creation.js';
import { runSync, type Work } from '../../runtime/task.js';
import { waitFor, waitsFor } from '../../runtime/wait-graph.js';
import { runDisposal, type DisposalFailure, type Disposer } from '../disposer.js';
import { dependenciesFirst, type Uses } from './disposal-order.js';
import { ScopeStore } from './scope-store.js';

/** One open scope, such as one request's. Its beans are disposed when it is closed. */
export interface ScopeHandle extends AsyncDisposable {
  /** As the context's `getBean`, in this scope. It gives the instance itself, not a scoped proxy. */
  getBean<T>(key: Key<T>, options?: GetBeanOptions): T;
  getBean<T>(name: string, type: Key<T>, options?: GetBeanOptions): T;
  getBean<T = unknown>(name: string, options?: GetBeanOptions): T;
  /** As the context's `getBeanAsync`, in this scope. */
  getBeanAsync<T>(key: Key<T>, options?: GetBeanOptions): Promise<T>;
  getBeanAsync<T>(name: string, type: Key<T>, options?: GetBeanOptions): Promise<T>;
  getBeanAsync<T = unknown>(name: string, options?: GetBeanOptions): Promise<T>;
  /** Gives one of this scope's beans its value, which the scope does not dispose. */
  supply<T>(nameOrKey: string | Key<T>, value: NoInfer<T>): this;
  /** Calls `fn` with this scope ambient, so that scoped proxies and providers find it. */
  run<T>(fn: () => T): T;
  /** Waits for its own beans in flight, then disposes. If a disposer fails, an `AggregateError` follows. */
  close(): Promise<void>;
}

/** A kind of scope whose instances the container itself keeps. */
export interface ManagedScope {
  readonly managedName: string;
  /** The open scope that a request is in: the one that it names, its requester's, or the ambient one. */
  find(container: Container, named?: OpenScope, requester?: Creation): OpenScope | undefined;
}

export function isManaged(scope: Scope | ManagedScope): scope is ManagedScope {
  return 'managedName' in scope;
}

export class RequestScope implements ManagedScope {
  constructor(readonly managedName = 'request') {}

  find(container: Container, named?: OpenScope, requester?: Creation): OpenScope | undefined {
    if (named?.serves(this, container)) return named;
    let scope = ambientScope();
    while (scope && !scope.serves(this, container)) scope = scope.outer;
    const inherited = requester?.scope?.serves(this, container) ? requester.scope : undefined;
    return inherited && scope?.openedIn !== requester ? inherited : scope;
  }
}

const CLOSED = Promise.resolve();

export class OpenScope {
  /** Each bean, or its creation for as long as that is unfinished. */
  readonly beans: ScopeStore;
  /** The ambient scope around this one, while this one is ambient. */
  outer: OpenScope | undefined = undefined;
  /** The creation whose code opened it. What that fetches from it, it does not hold for good. */
  openedIn = ambient.creations > 0 ? currentCreation() : undefined;

  /** Present once one of its beans has used a provider or a proxy, and so may hold a later one. */
  uses: Uses | undefined = undefined;
  #state: 'open' | 'closing' | 'closed' = 'open';
  #disposers: Disposer[] | undefined = undefined;
  #hasCreations = false;
  #closing: Promise<void> | undefined = undefined;

  constructor(
    readonly container: Container,
    readonly kind: ManagedScope,
  ) {
    this.beans = new ScopeStore(container);
  }

  // Arrow functions, so that they can be destructured.
  readonly getBean = (
    target: string | Key,
    second?: Key | GetBeanOptions,
    third?: GetBeanOptions,
  ): unknown => lookUp(this.container, target, second, third, this);

  readonly getBeanAsync = (
    target: string | Key,
    second?: Key | GetBeanOptions,
    third?: GetBeanOptions,
  ): Promise<unknown> => lookUpAsync(this.container, target, second, third, this);

  readonly close = (): Promise<void> => {
    if (this.#state === 'closing' && isInsideDestruction(this)) return CLOSED;
    return (this.#closing ??= this.#close());
  };

  get isOpen(): boolean {
    return this.#state === 'open';
  }

  get isClosed(): boolean {
    return this.#state === 'closed';
  }

  /** A scope holds the beans of its own context, of the ancestors and of the descendants. */
  serves(kind: ManagedScope, container: Container): boolean {
    if (container === this.container) return kind.managedName === this.kind.managedName;
    const isRelated =
      container.lineage().includes(this.container) || this.container.lineage().includes(container);
    return isRelated && kind.managedName === this.kind.managedName;
  }

  supply(target: string | Key, value: unknown): this {
    const record = this.container.shortcuts.get(target) ?? this.#find(target);
    const { managedName } = this.kind;
    if (!this.isOpen) throw notActive(record.name, managedName, this);
    if (!record.definition || planOf(record).scope !== managedName) {
      const fix = `Define it with { scope: '${managedName}', supplied: true }.`;
      throw invalidArgument(
        `'${record.name}' is no ${managedName} bean, so it cannot be supplied.`,
        fix,
      );
    }
    if (value === undefined)
      throw invalidArgument(`The value supplied for '${record.name}' is undefined.`);
    if (this.beans.get(record) !== undefined)
      throw invalidArgument(`This scope has '${record.name}' already.`);
    this.beans.set(record, value);
    return this;
  }

  run<T>(fn: () => T): T {
    // Only another context's scope has to stay reachable. A chain of our own would never end.
    let outer = ambientScope();
    while (outer && (!outer.isOpen || outer.serves(this.kind, this.container))) outer = outer.outer;
    this.outer ??= outer;
    return runWithAmbientScope(this, fn);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Closes it so that its disposers, if it has any, still find it. */
  closeAsAmbient(): Promise<void> {
    return this.#disposers || this.#hasCreations ? this.run(this.close) : this.close();
  }

  /** Holds a bean's place, so that concurrent requests share its creation. */
  reserve(creation: Creation): void {
    this.#hasCreations = true;
    this.beans.set(creation.record, creation);
  }

  isMaking(creation: Creation): boolean {
    return this.beans.get(creation.record) === creation;
  }

  keep(disposer: Disposer, scopeName: string): void {
    if (this.#state === 'closed') throw notActive(disposer.record.name, scopeName, this);
    (this.#disposers ??= []).push(disposer);
  }

  remove(record: BeanRecord): unknown {
    const bean = this.beans.get(record);
    this.beans.set(record, undefined);
    return bean;
  }

  #find(target: string | Key): BeanRecord {
    const { container } = this;
    if (typeof target !== 'string' && !isKey(target))
      throw notAKey(target, 'The first argument of supply()');
    const { record } = isKey(target)
      ? runSync(findByKey(container, target))
      : requireBean(container, target, false);
    if (record.container === container && !container.logger.debug)
      container.shortcuts.set(target, record);
    return record;
  }

  #close(): Promise<void> {
    this.#state = 'closing';
    if (this.#hasCreations || this.#disposers) {
      return runDisposal(this.container, (failures) => this.#dispose(failures), this);
    }
    this.#release();
    return CLOSED;
  }

  /** A bean is finished after all that it needs, so the reverse order has dependents first. */
  *#dispose(failures: DisposalFailure[]): Work<void> {
    for (const creation of this.beans.values()) {
      if (!(creation instanceof Creation) || !creation.isRunning) continue;
      if (!waitsFor(creation, currentCreation())) yield* waitFor(creation);
    }
    if (this.uses) this.#disposers &&= dependenciesFirst(this.#disposers, this.uses);
    for (let disposer; (disposer = this.#disposers?.pop());) yield* disposer.dispose(failures);
    this.#release();
  }

  /** A timer or socket that was opened in the scope keeps it reachable, but not its beans. */
  #release(): void {
    this.#state = 'closed';
    this.beans.clear();
    this.openedIn = this.uses = undefined;
  }
}

export function openScope(container: Container, name: string): ScopeHandle {
  const kind = container.scopes.get(name);
  if (kind && isManaged(kind)) return new OpenScope(container, kind) as ScopeHandle;
  const why = kind ? 'is a custom Scope, which keeps its own instances' : 'is not registered';
  throw invalidArgument(
    `The scope '${name}' ${why}.`,
    "The scope that can be opened is 'request'.",
  );
}

/**
 * Runs `fn` in a new ambient scope, which is closed when `fn` settles. It makes one promise of its
 * own and no more, since under an `AsyncLocalStorage` each one has its price.
 */
export function runInScope<T>(
  container: Container,
  name: string,
  fn: (scope: ScopeHandle) => T,
): Promise<Awaited<T>> {
  let scope: OpenScope | undefined;
  let outcome: Promise<Awaited<T>>;
  try {
    scope = openScope(container, name) as OpenScope;
    outcome = scope.run(() => toPromise(fn(scope as ScopeHandle)));
  } catch (error) {
    outcome = Promise.reject(error);
  }
  if (!scope) return outcome;
  return outcome.then(
    (result) => {
      const closing = scope.closeAsAmbient();
      return closing === CLOSED ? result : closing.then(() => result);
    },
    async (error: unknown) => {
      // The caller is owed the first error.
      await scope
        .closeAsAmbient()
        .catch((later: unknown) => container.logger.error(showThrown(later)));
      throw error;
    },
  ) as Promise<Awaited<T>>;
}

export function notActive(
  beanName: string,
  scope: string,
  closed: OpenScope | undefined,
): ScopeNotActiveError {
  const why = closed ? 'that scope has been closed' : 'no such scope is active';
  return new ScopeNotActiveError(
    'SCOPE_NOT_ACTIVE',
    `'${beanName}' is a ${scope} bean, and ${why}.`,
    {
      beanName,
      fix: `Ask for it within runInScope('${scope}', ...), or from createScope('${scope}').`,
    },
  );
}

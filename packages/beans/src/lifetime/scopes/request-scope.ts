import { didYouMean } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { Scope } from '../../model/contracts.js';
import { BeanCreationError, BeansError, ScopeNotActiveError } from '../../model/errors/errors.js';
import type { Plan } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { ambientScopeFor, runWithAmbientScope } from '../../runtime/ambient-scope.js';
import { ambient, currentCreation, isInsideDestruction } from '../../runtime/call-context.js';
import { Creation } from '../../runtime/creation.js';
import type { Work } from '../../runtime/task.js';
import { waitFor, waitsFor } from '../../runtime/wait-graph.js';
import type { DisposalFailure, Disposer } from '../disposer.js';
import { dependenciesFirst, type Uses } from './disposal-order.js';
import { ScopeStore } from './scope-store.js';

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
    const scope = ambientScopeFor(this, container);
    const inherited = requester?.scope?.serves(this, container) ? requester.scope : undefined;
    return inherited && scope?.openedIn !== requester ? inherited : scope;
  }
}

export const CLOSED = Promise.resolve();

export class OpenScope {
  /** Each bean, or its creation for as long as that is unfinished. */
  readonly beans: ScopeStore;
  /** The creation whose code opened it. What that fetches from it, it does not hold for good. */
  openedIn: Creation | undefined;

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
    this.openedIn = ambient.creations > 0 ? currentCreation(container) : undefined;
  }

  // An arrow function, so that it can be destructured.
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

  run<T>(fn: () => T): T {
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

  /** Notes that a provider or a proxy is used in it. */
  trackUses(): void {
    this.uses ??= new Map();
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

  #close(): Promise<void> {
    this.#state = 'closing';
    if (this.#hasCreations || this.#disposers) {
      return this.container.disposals.run((failures) => this.#dispose(failures), this);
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

export function scopeOf({ container, name }: BeanRecord, plan: Plan): Scope | ManagedScope {
  const scope = container.settings.scopes.get(plan.scope);
  if (scope) return scope;
  const known = ['singleton', 'prototype', ...container.settings.scopes.keys()];
  // As in Spring, this is a refusal of the request, and a failure of any bean that made it.
  const error = currentCreation() ? BeanCreationError : BeansError;
  throw new error(
    'UNKNOWN_SCOPE',
    `'${name}' has the scope '${plan.scope}', which is not registered.`,
    {
      beanName: name,
      source: plan.definition.source,
      fix: didYouMean(plan.scope, known) ?? 'Add it with registerScope().',
    },
  );
}

import type { Key } from '@vernal/core';
import { isKey, showThrown, toPromise } from '@vernal/core/internal';
import type { GetBeanOptions } from '../bean-factory.js';
import type { Container } from '../container.js';
import { runSync } from '../engine/driver.js';
import { lookUp, lookUpAsync } from '../engine/get-bean.js';
import { findByKey } from '../engine/lookup/find.js';
import { CLOSED, isManaged, notActive, OpenScope } from '../lifetime/scopes/request-scope.js';
import { invalidArgument } from '../model/errors/errors.js';
import { notAKey } from '../model/errors/not-a-key.js';
import { requireBean } from '../registry/missing.js';
import { planOf } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';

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

class Handle extends OpenScope {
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

  #find(target: string | Key): BeanRecord {
    const { container } = this;
    if (typeof target !== 'string' && !isKey(target))
      throw notAKey(target, 'The first argument of supply()');
    const { record } = isKey(target)
      ? runSync(container, findByKey(container, target))
      : requireBean(container, target, false);
    if (record.container === container) container.keepShortcut(target, record);
    return record;
  }
}

export function openScope(container: Container, name: string): ScopeHandle {
  const kind = container.settings.scopes.get(name);
  if (kind && isManaged(kind)) return new Handle(container, kind) as ScopeHandle;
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
  let scope: Handle | undefined;
  let outcome: Promise<Awaited<T>>;
  try {
    scope = openScope(container, name) as Handle;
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

import { isObject } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { Scope } from '../model/contracts.js';
import { invalidArgument } from '../model/errors/errors.js';
import type { Treatment } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { callDisposer } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { promiseOf } from '../runtime/task.js';
import { disposerFor } from './destroy-methods.js';
import { Disposer } from './disposer.js';
import { isManaged, scopeOf, type OpenScope } from './scopes/request-scope.js';

/** Hands a new bean's disposer to whatever ends its life: the factory, or its scope. */
export function registerDisposal(
  treatment: Treatment,
  raw: unknown,
  bean: unknown,
  where: Creation | { readonly scope: OpenScope | undefined },
): Disposer | undefined {
  const { plan } = treatment;
  if (plan.scope === 'prototype') return undefined;
  const { record } = plan;
  const { container } = record;
  if (plan.definition.destroyMethod === false && plan.isSingleton) container.disposals.spare(raw);
  const disposer = ownDisposer(disposerFor(treatment, raw), raw);
  if (!disposer) return undefined;
  if (plan.isSingleton) {
    container.disposals.keep(firstNameOf(raw, record), disposer);
  } else {
    const scope = scopeOf(record, plan);
    if (isManaged(scope)) scope.find(container, where.scope)?.keep(disposer, plan.scope);
    else keepInCustomScope(scope, disposer, where instanceof Creation ? where : undefined);
  }
  disposer.claim(raw);
  if (bean !== raw) disposer.claim(bean);
  return disposer;
}

function keepInCustomScope(scope: Scope, disposer: Disposer, owner: Creation | undefined): void {
  while (owner?.plan.isInner && owner.parent) owner = owner.parent;
  const { container, name } = disposer.record;
  const collected = owner?.leftovers?.collected;
  if (collected) collected.push(disposer);
  else
    scope.registerDestructionCallback(name, () =>
      container.disposals.runAndLog((failures) => disposer.dispose(failures)),
    );
}

/** A factory may return an object that is another bean already. That one's disposer then does all. */
function ownDisposer(disposer: Disposer | undefined, raw: unknown): Disposer | undefined {
  if (!disposer) return undefined;
  const { record } = disposer;
  const owner = record.container.disposals.claimOn(raw);
  if (owner === undefined) return disposer;
  // A parent's bean is the parent's to dispose, and must keep nothing of a child.
  if (owner?.record.container !== record.container) return undefined;
  owner.absorb(disposer);
  if (owner.record !== record) record.dependOn(owner.record);
  return undefined;
}

/** If the object is one of the bean's own dependencies, it must outlast the holders of that one too. */
function firstNameOf(raw: unknown, record: BeanRecord): BeanRecord {
  for (const dependency of record.dependencies)
    if (dependency.instance === raw && isObject(raw)) return dependency;
  return record;
}

export function registerDisposable(
  container: Container,
  name: string,
  disposable: Disposable | AsyncDisposable,
): void {
  const { [Symbol.asyncDispose]: asyncDispose, [Symbol.dispose]: dispose } = Object(disposable);
  const method: unknown = asyncDispose ?? dispose;
  if (typeof method !== 'function') {
    throw invalidArgument(
      `The disposable for '${name}' has neither Symbol.asyncDispose nor Symbol.dispose.`,
    );
  }
  const record = container.registry.node(name);
  const disposer = new Disposer(record);
  disposer.add(disposable, () => callDisposer(() => promiseOf(method.call(disposable))));
  record.container.disposals.keep(record, disposer);
}

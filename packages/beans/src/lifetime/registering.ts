import { isObject } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { scopeOf } from '../engine/scoped.js';
import type { Examined } from '../engine/steps/initialize.js';
import type { Scope } from '../model/contracts.js';
import { invalidArgument } from '../model/errors/errors.js';
import type { BeanRecord } from '../registry/record.js';
import { callDisposer } from '../runtime/ambient.js';
import type { Creation } from '../runtime/creation.js';
import { promiseOf } from '../runtime/task.js';
import { claimOn, disposeAndLog, Disposer, disposerFor, spareFromDisposal } from './disposer.js';
import { isManaged, type OpenScope } from './scopes/request-scope.js';

/** Hands a new bean's disposer to whatever ends its life: the factory, or its scope. */
export function registerDisposal(
  built: Examined & { readonly scope?: OpenScope },
  bean: unknown,
  raw = built.raw,
): Disposer | undefined {
  const { plan } = built;
  if (plan.scope === 'prototype') return undefined;
  const { record } = plan;
  const { container } = record;
  if (plan.definition.destroyMethod === false && plan.isSingleton)
    spareFromDisposal(container, raw);
  const disposer = ownDisposer(disposerFor(built, raw), raw);
  if (!disposer) return undefined;
  if (plan.isSingleton) {
    keep(firstNameOf(raw, record), disposer);
  } else {
    const scope = scopeOf(record, plan);
    if (isManaged(scope)) scope.find(container, built.scope)?.keep(disposer, plan.scope);
    else keepInCustomScope(scope, disposer, built as Creation);
  }
  disposer.claim(raw);
  if (bean !== raw) disposer.claim(bean);
  return disposer;
}

function keepInCustomScope(scope: Scope, disposer: Disposer, creation: Creation): void {
  let owner = creation;
  while (owner.plan.isInner && owner.parent) owner = owner.parent;
  const { container, name } = disposer.record;
  if (owner.disposers) owner.disposers.push(disposer);
  else
    scope.registerDestructionCallback(name, () =>
      disposeAndLog(container, (failures) => disposer.dispose(failures)),
    );
}

/** A factory may return an object that is another bean already. That one's disposer then does all. */
function ownDisposer(disposer: Disposer | undefined, raw: unknown): Disposer | undefined {
  if (!disposer) return undefined;
  const { record } = disposer;
  const owner = claimOn(record.container, raw);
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

export function keep(record: BeanRecord, disposer: Disposer): void {
  if (record.extras.disposer) record.extras.disposer.absorb(disposer);
  else record.ownExtras.disposer = disposer;
  record.container.disposables.add(record);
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
  keep(record, disposer);
}

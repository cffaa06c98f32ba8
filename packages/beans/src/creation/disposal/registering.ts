import type { Container } from '../../container.js';
import { invalidArgument } from '../../errors/errors.js';
import {
  claimOn,
  disposeAndLog,
  Disposer,
  disposerFor,
  spareFromDisposal,
} from '../../lifecycle/disposer.js';
import type { BeanRecord } from '../../registry/record.js';
import { isManaged, type OpenScope } from '../scopes/request-scope.js';
import { scopeOf } from '../scopes/scoped.js';
import type { Examined } from '../steps/initialize.js';

/** Hands a new bean's disposer to whatever ends its life: the factory, or its scope. */
export function registerDisposal(
  built: Examined & { readonly scope?: OpenScope },
  bean: unknown,
  raw = built.raw,
): void {
  const { plan } = built;
  if (plan.scope === 'prototype') return;
  const { record } = plan;
  const { container } = record;
  if (plan.definition.destroyMethod === false && plan.isSingleton)
    spareFromDisposal(container, raw);
  const disposer = ownDisposer(disposerFor(built, raw), raw);
  if (!disposer) return;
  if (plan.isSingleton) {
    keep(record, disposer);
  } else {
    const scope = scopeOf(record, plan);
    if (isManaged(scope)) scope.find(container, built.scope)?.keep(disposer, plan.scope);
    else
      scope.registerDestructionCallback(record.name, () =>
        disposeAndLog(container, (failures) => disposer.dispose(failures)),
      );
  }
  disposer.claim(raw);
  if (bean !== raw) disposer.claim(bean);
}

/** A factory may return an object that is another bean already. That one's disposer then does all. */
function ownDisposer(disposer: Disposer | undefined, raw: unknown): Disposer | undefined {
  if (!disposer) return undefined;
  const { record } = disposer;
  const owner = claimOn(record.container, raw);
  if (owner === undefined) return disposer;
  owner?.absorb(disposer);
  if (owner?.record.container === record.container && owner.record !== record)
    record.dependOn(owner.record);
  return undefined;
}

export function keep(record: BeanRecord, disposer: Disposer): void {
  if (record.disposer) record.disposer.absorb(disposer);
  else record.disposer = disposer;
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
  disposer.add(disposable, () => method.call(disposable));
  keep(record, disposer);
}

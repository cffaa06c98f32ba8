import type { OpenScope } from '../../lifetime/scopes/request-scope.js';
import { wire, type ObjectProvider, type Wired } from '../../model/descriptors.js';
import type { Plan } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { candidatesFor } from '../../registry/search/candidates.js';
import { knownClass } from '../../registry/search/classes.js';
import { providedType } from '../../registry/search/prediction.js';
import { Task, type Driver, type Work } from '../../runtime/task.js';
import { inContext, startRecord } from '../lookup/fetch.js';
import { resumeUnfinished } from '../lookup/interrupted.js';
import { takeNow, takeWhenReady } from '../lookup/result.js';
import { needOf, resolvable } from './dependencies.js';
import { standIn } from './stand-in.js';
import type { Requester } from './values.js';

type Resolve = (site: Requester, entry: unknown, name?: string) => Work;

/** Resolves an entry whenever it is asked to, long after the creation that it was injected by. */
export class Deferred {
  readonly #site: Requester;
  /** The bean that the entry led to, for as long as nothing has changed. */
  #record: BeanRecord | undefined = undefined;
  #revision = -1;

  constructor(
    { container, record, plan, scope }: Requester,
    readonly entry: Wired,
    readonly name: string | undefined,
    readonly driver: Driver,
    readonly resolve: Resolve,
  ) {
    this.#site = { container, record, plan, scope, isDeferred: true };
  }

  /** The value, or the task that is making it. */
  start(entry = this.entry): unknown {
    const { container, scope, plan } = this.#site;
    const liveScope = scopeForLater(scope, plan);
    if (this.#record && this.#revision === container.lookupRevision) {
      return startRecord(this.driver, this.#record, liveScope, false);
    }
    return new Task(
      container,
      inContext(this.#resolve({ ...this.#site, scope: liveScope }, entry)),
      this.driver,
    );
  }

  /** The value. If that is an async prototype, a `getObjectAsync` at once can still have it. */
  take(entry?: Wired): unknown {
    return takeNow(this.start(entry), this);
  }

  *#resolve(site: Requester, entry: Wired): Work {
    const value = yield* this.resolve(site, entry, this.name);
    if (entry.kind !== 'ref' || typeof entry.target === 'string' || value === undefined)
      return value;
    const need = { ...needOf(entry, this.name), requester: site.record };
    const [match, ...others] = resolvable(site, need)
      ? []
      : yield* candidatesFor(site.container, need);
    if (match && match === match.record && others.length === 0 && !match.record.isFactory) {
      this.#record = match.record;
      this.#revision = site.container.lookupRevision;
    }
    return value;
  }
}

/** A scoped bean never leaves its scope. A prototype that outlives it moves on to the current one. */
function scopeForLater(
  scope: OpenScope | undefined,
  holder: Plan | undefined,
): OpenScope | undefined {
  if (scope && !scope.isClosed) scope.trackUses();
  return scope?.isClosed && (holder?.scope ?? 'prototype') === 'prototype' ? undefined : scope;
}

export function providerOf(deferred: Deferred): ObjectProvider<unknown> {
  const { entry } = deferred;
  return {
    getObject: () => deferred.take(),
    getObjectAsync: async () =>
      takeWhenReady(
        resumeUnfinished(deferred) ?? deferred.start(),
        'target' in entry ? entry.target : undefined,
      ),
    getIfAvailable: () =>
      deferred.take(entry.kind === 'ref' ? wire({ ...entry, optional: true }) : entry),
  };
}

export function lazyProxy(deferred: Deferred): object {
  const { entry } = deferred;
  const isByType = entry.kind === 'ref' && typeof entry.target !== 'string';
  const type = isByType ? needOf(entry).key : entry.kind === 'all' ? Array : undefined;
  return standIn(type, () => deferred.take());
}

/** A proxy for whichever instance is current. One that a scoped bean holds stays in its scope. */
export function scopedProxyFor(
  record: BeanRecord,
  scope: OpenScope | undefined,
  holder: Plan | undefined,
  driver: Driver,
): object {
  const plan = record.plan!;
  if (!scope && plan.extras.scopedProxy) return plan.extras.scopedProxy;
  const target = (): unknown =>
    takeNow(startRecord(driver, record, scopeForLater(scope, holder), true), record);
  const built = plan.definition.factoryMethod ? undefined : knownClass(plan);
  const proxy = standIn(built ?? providedType(plan), target, plan.actualType);
  return scope ? proxy : (plan.extras.scopedProxy = proxy);
}

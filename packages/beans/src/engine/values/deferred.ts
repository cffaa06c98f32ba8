import { isKey } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { OpenScope } from '../../lifetime/scopes/request-scope.js';
import { isWired, wire, type ObjectProvider, type Wired } from '../../model/descriptors.js';
import { notAKey } from '../../model/errors/not-a-key.js';
import type { Plan } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { candidatesFor } from '../../registry/search/candidates.js';
import { knownClass } from '../../registry/search/classes.js';
import { providedType } from '../../registry/search/prediction.js';
import { Task, type Work } from '../../runtime/task.js';
import { resumeUnfinished } from '../interrupted.js';
import { handOver, inContext, startRecord, takeNow } from '../requests.js';
import { needOf, resolvable } from './dependencies.js';
import { standIn } from './stand-in.js';
import { resolveEntry, type Site } from './values.js';

/** Resolves an entry whenever it is asked to, long after the creation that it was injected by. */
class Deferred {
  readonly #site: Site;
  /** The bean that the entry led to, for as long as nothing has changed. */
  #record: BeanRecord | undefined = undefined;
  #revision = -1;

  constructor(
    { container, record, plan, scope }: Site,
    readonly entry: Wired,
    readonly name: string | undefined,
  ) {
    this.#site = { container, record, plan, scope, isDeferred: true };
  }

  /** The value, or the task that is making it. */
  start(entry = this.entry): unknown {
    const { container, scope, plan } = this.#site;
    const liveScope = scopeForLater(scope, plan);
    if (this.#record && this.#revision === container.lookupRevision) {
      return startRecord(this.#record, liveScope, false);
    }
    return new Task(inContext(this.#resolve({ ...this.#site, scope: liveScope }, entry)));
  }

  /** The value. If that is an async prototype, a `getObjectAsync` at once can still have it. */
  take(entry?: Wired): unknown {
    return takeNow(this.start(entry), this);
  }

  *#resolve(site: Site, entry: Wired): Work {
    const value = yield* resolveEntry(site, entry, this.name);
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
  if (scope && !scope.isClosed) scope.uses ??= new Map();
  return scope?.isClosed && (holder?.scope ?? 'prototype') === 'prototype' ? undefined : scope;
}

export function providerOf(site: Site, entry: Wired, name?: string): ObjectProvider<unknown> {
  const deferred = new Deferred(site, entry, name);
  return {
    getObject: () => deferred.take(),
    getObjectAsync: async () =>
      handOver(
        resumeUnfinished(deferred) ?? deferred.start(),
        'target' in entry ? entry.target : undefined,
      ),
    getIfAvailable: () =>
      deferred.take(entry.kind === 'ref' ? wire({ ...entry, optional: true }) : entry),
  };
}

export function lazyProxy(site: Site, entry: Wired, name?: string): object {
  const deferred = new Deferred(site, entry, name);
  const isByType = entry.kind === 'ref' && typeof entry.target !== 'string';
  const type = isByType ? needOf(entry).key : entry.kind === 'all' ? Array : undefined;
  return standIn(type, () => deferred.take());
}

/** A proxy for whichever instance is current. One that a scoped bean holds stays in its scope. */
export function scopedProxyFor(
  record: BeanRecord,
  scope: OpenScope | undefined,
  holder: Plan | undefined,
): object {
  const plan = record.plan!;
  if (!scope && plan.extras.scopedProxy) return plan.extras.scopedProxy;
  const target = (): unknown =>
    takeNow(startRecord(record, scopeForLater(scope, holder), true), record);
  const built = plan.definition.factoryMethod ? undefined : knownClass(plan);
  const proxy = standIn(built ?? providedType(plan), target, plan.actualType);
  return scope ? proxy : (plan.extras.scopedProxy = proxy);
}

/** What `resolveDependency` does: an entry, resolved outside any definition. */
export function resolveStandalone(container: Container, entry: unknown, beanName?: string): Work {
  if (!isKey(entry) && !isWired(entry)) throw notAKey(entry, 'The argument of resolveDependency()');
  const record = beanName === undefined ? undefined : container.registry.node(beanName);
  return inContext(resolveEntry({ container, record }, entry));
}

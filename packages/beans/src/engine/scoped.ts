import {
  isManaged,
  notActive,
  scopeOf,
  type ManagedScope,
  type OpenScope,
} from '../lifetime/scopes/request-scope.js';
import { ScopeNotActiveError } from '../model/errors/errors.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { currentCreation } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { join } from '../runtime/early-references.js';
import { Leftovers } from '../runtime/leftovers.js';
import type { RequestOptions } from '../runtime/request.js';
import type { Resumable, Work } from '../runtime/task.js';
import { CreateBean } from './create-bean.js';
import { inCustomScope } from './custom-scope.js';
import { delivered } from './products.js';

/** A bean that is no singleton: a new prototype, or its scope's instance. */
export function obtainScoped(plan: Plan, request: RequestOptions): Resumable {
  if (plan.scope === 'prototype') {
    const hasOwner = request.isInjected || request.owner;
    return new CreateBean(
      new Creation(plan, hasOwner ? request : { ...request, owner: new Leftovers() }),
    );
  }
  const scope = scopeOf(plan.record, plan);
  return isManaged(scope)
    ? inManagedScope(scope, plan, request)
    : inCustomScope(scope, plan, request);
}

function* inManagedScope(managed: ManagedScope, plan: Plan, request: RequestOptions): Work {
  const { record } = plan;
  const requester = currentCreation();
  const scope = managed.find(record.container, request.scope, requester);
  refuseCapture(record, plan, requester, scope);
  const stored = scope?.beans.get(record);
  if (stored !== undefined && !(stored instanceof Creation && stored.state === 'failed'))
    return yield* delivered(
      record,
      stored instanceof Creation ? yield* join(stored) : stored,
      request,
    );
  if (!scope?.isOpen) throw notActive(record.name, plan.scope, scope);
  const creation = new Creation(plan, { ...request, scope });
  scope.reserve(creation);
  return yield new CreateBean(creation);
}

/** A singleton would keep the first request's bean for good, and show it to all later ones. */
function refuseCapture(
  record: BeanRecord,
  plan: Plan,
  requester: Creation | undefined,
  scope: OpenScope | undefined,
): void {
  for (let at = requester; at && (at.point || at.activity.isFactory); at = at.parent) {
    if (scope?.openedIn === at) return;
    if (at.plan.isSingleton) throw captured(at.record.name, record.name, plan.scope);
    if (at.plan.scope !== 'prototype') return;
  }
}

export function captured(holder: string, beanName: string, scope: string): ScopeNotActiveError {
  const reason = `The singleton '${holder}' would hold on to '${beanName}', a ${scope} bean.`;
  return new ScopeNotActiveError('CAPTIVE_DEPENDENCY', reason, {
    beanName,
    fix: `Give '${beanName}' scopedProxy: true, or inject provider(key).`,
  });
}

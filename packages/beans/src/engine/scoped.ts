import { didYouMean } from '@vernal/core/internal';
import {
  isManaged,
  notActive,
  type ManagedScope,
  type OpenScope,
} from '../lifetime/scopes/request-scope.js';
import type { Scope } from '../model/contracts.js';
import { BeanCreationError, BeansError, ScopeNotActiveError } from '../model/errors/errors.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { currentCreation } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import type { Work } from '../runtime/task.js';
import { join } from '../runtime/wait-graph.js';
import { produce } from './create-bean.js';
import { inCustomScope } from './custom-scope.js';
import type { Request } from './obtain.js';

/** A bean that is no singleton: a new prototype, or its scope's instance. */
export function obtainScoped(record: BeanRecord, plan: Plan, request: Request): Work {
  if (plan.scope === 'prototype') return produce(new Creation(record, plan, request));
  const scope = scopeOf(record, plan);
  return isManaged(scope)
    ? inManagedScope(scope, record, plan, request)
    : inCustomScope(scope, record, plan, request);
}

export function scopeOf({ container, name }: BeanRecord, plan: Plan): Scope | ManagedScope {
  const scope = container.scopes.get(plan.scope);
  if (scope) return scope;
  const known = ['singleton', 'prototype', ...container.scopes.keys()];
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

function* inManagedScope(
  managed: ManagedScope,
  record: BeanRecord,
  plan: Plan,
  request: Request,
): Work {
  const requester = currentCreation();
  const scope = managed.find(record.container, request.scope, requester);
  refuseCapture(record, plan, requester, scope);
  const stored = scope?.beans.get(record);
  if (stored instanceof Creation && stored.state !== 'failed') return yield* join(stored);
  if (stored !== undefined && !(stored instanceof Creation)) return stored;
  if (!scope?.isOpen) throw notActive(record.name, plan.scope, scope);
  const creation = new Creation(record, plan, { ...request, scope });
  scope.reserve(creation);
  return yield* produce(creation);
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

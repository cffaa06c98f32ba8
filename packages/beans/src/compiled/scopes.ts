// A scoped bean's compiled plan runs only if its scope has no instance.

import { isRegular, type CreateBean } from '../engine/create-bean.js';
import { createForScope, deliverStored, getFromScope } from '../engine/custom-scope.js';
import { drive } from '../engine/driver.js';
import type { ManagedScope } from '../lifetime/scopes/request-scope.js';
import type { Scope } from '../model/contracts.js';
import type { Treatment } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient } from '../runtime/call-context.js';
import { Creation } from '../runtime/creation.js';
import { BeanRequest, PLAIN } from '../runtime/request.js';
import { Handover } from '../runtime/task.js';

/** Gives the scope's instance, making it with `create` if there is none. */
export function inManagedScope(
  kind: ManagedScope,
  record: BeanRecord,
  create?: () => unknown,
): () => unknown {
  const { container } = record;
  return () => {
    const outer = ambient.scope;
    const scope = outer?.kind === kind ? outer : kind.find(container, outer);
    const stored = scope?.beans.get(record);
    if (stored !== undefined && stored !== null && !(stored instanceof Creation)) return stored;
    if (stored !== undefined || !create || !scope?.isOpen) {
      throw new Handover(new BeanRequest(record, { scope: outer, unproxied: true }));
    }
    ambient.scope = scope;
    const bean = create();
    ambient.scope = outer;
    scope.beans.set(record, bean);
    return bean;
  };
}

/** The same for an application's own `Scope`, whose `get` must be given the bean or its creation. */
export function inCustomScope(
  scope: Scope,
  { plan, type }: Treatment,
  create: () => unknown,
): () => unknown {
  return () => {
    const outer = ambient.scope;
    let made: unknown;
    const stored = getFromScope(scope, plan, () => {
      try {
        return (made = create());
      } catch (thrown) {
        if (!(thrown instanceof Handover)) throw thrown;
        return createForScope(scope, thrown.work as CreateBean, drive);
      } finally {
        ambient.scope = outer;
      }
    });
    if (stored === made || (!(stored instanceof Creation) && isRegular(stored, undefined, type)))
      return stored;
    throw new Handover(deliverStored(scope, plan, stored, PLAIN));
  };
}

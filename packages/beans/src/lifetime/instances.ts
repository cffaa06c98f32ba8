// Disposes a bean that the factory does not keep: a prototype, or one of a scope.

import { classOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { callbacksOf } from '../model/callbacks.js';
import { invalidArgument } from '../model/errors/errors.js';
import { requireDefined } from '../registry/missing.js';
import { planOf, type Plan } from '../registry/plan.js';
import { Creation } from '../runtime/creation.js';
import { waitFor } from '../runtime/wait-graph.js';
import { disposerFor } from './destroy-methods.js';
import type { Disposer } from './disposer.js';
import { isManaged, scopeOf } from './scopes/request-scope.js';

export function destroyInstance(
  container: Container,
  name: string,
  instance: unknown,
): Promise<void> {
  return container.disposals.run(function* (failures) {
    const plan = planOf(requireDefined(container, container.registry.beanName(name)));
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

/** The disposer that has claimed the object, which knows the raw instance of a proxy, or a new one. */
export function disposerOfInstance(plan: Plan, instance: unknown): Disposer | undefined {
  if (instance === null || instance === undefined) return undefined;
  const claim = plan.record.container.disposals.claimOn(instance);
  if (claim !== undefined) return claim ?? undefined;
  return disposerFor(plan.treatmentOf(classOf(instance)!, callbacksOf(instance)), instance);
}

export function destroyScoped(container: Container, name: string): Promise<void> {
  return container.disposals.run(function* (failures) {
    const record = requireDefined(container, container.registry.beanName(name));
    const plan = planOf(record);
    if (plan.isSingleton || plan.scope === 'prototype') {
      throw invalidArgument(`'${name}' is a ${plan.scope}, not a scoped bean.`);
    }
    const scope = scopeOf(record, plan);
    let instance = isManaged(scope)
      ? scope.find(container)?.remove(record)
      : scope.remove(record.name);
    if (instance instanceof Creation) {
      if (instance.isRunning) yield* waitFor(instance);
      // The scope has dropped its one callback for the bean and its inner beans.
      const disposers = instance.leftovers?.collected;
      for (let disposer; (disposer = disposers?.pop());) yield* disposer.dispose(failures);
      instance = instance.state === 'done' && !disposers ? instance.outcome : undefined;
    }
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

// Disposes a bean that the factory does not keep: a prototype, or one of a scope.

import { classOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { scopeOf } from '../engine/scoped.js';
import { callbacksOf } from '../model/callbacks.js';
import { invalidArgument } from '../model/errors/errors.js';
import { requireDefined } from '../registry/missing.js';
import { planOf, type Plan } from '../registry/plan.js';
import { Creation } from '../runtime/creation.js';
import { waitFor } from '../runtime/wait-graph.js';
import { claimOn, disposerFor, runDisposal, type Disposer } from './disposer.js';
import { isManaged } from './scopes/request-scope.js';

export function destroyInstance(
  container: Container,
  name: string,
  instance: unknown,
): Promise<void> {
  return runDisposal(container, function* (failures) {
    const plan = planOf(requireDefined(container, container.registry.beanName(name)));
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

/** The disposer that has claimed the object, which knows the raw instance of a proxy, or a new one. */
export function disposerOfInstance(plan: Plan, instance: unknown): Disposer | undefined {
  if (instance === null || instance === undefined) return undefined;
  const claim = claimOn(plan.record.container, instance);
  if (claim !== undefined) return claim ?? undefined;
  return disposerFor(
    { ...plan.treatmentOf(classOf(instance)!, callbacksOf(instance)), plan },
    instance,
  );
}

export function destroyScoped(container: Container, name: string): Promise<void> {
  return runDisposal(container, function* (failures) {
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
      const { disposers } = instance;
      for (let disposer; (disposer = disposers?.pop());) yield* disposer.dispose(failures);
      instance = instance.state === 'done' && !disposers ? instance.outcome : undefined;
    }
    yield* disposerOfInstance(plan, instance)?.dispose(failures) ?? [];
  });
}

import type { Key } from '@vernal/core';
import { isKey } from '@vernal/core/internal';
import { BeanCreationError } from '../model/errors/errors.js';
import { dependsOnInputs } from '../registry/injection-points.js';
import { requireBean } from '../registry/missing.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { Creation } from '../runtime/creation.js';
import { requestFor, type RequestOptions } from '../runtime/request.js';
import type { Work } from '../runtime/task.js';
import { within } from '../runtime/user-code.js';
import { findByKey } from './lookup/find.js';

/**
 * Makes what the bean depends on, and gives the request to go on with. As in Spring, the bean is
 * not yet in creation meanwhile.
 */
export function* createDependsOn(plan: Plan, request: RequestOptions): Work<RequestOptions> {
  const creation = new Creation(plan, request);
  yield* within(creation, createEach(creation));
  const earlyReferencesUsed = creation.early?.used;
  return earlyReferencesUsed ? { ...request, earlyReferencesUsed } : request;
}

function* createEach(creation: Creation): Work<void> {
  const { container, record, plan } = creation;
  for (const input of dependsOnInputs(plan)) {
    const entry = input.entry as string | Key;
    creation.resolving(input);
    const match = isKey(entry) ? yield* findByKey(container, entry) : requireBean(container, entry);
    const node = container.registry.node(match.name);
    // An inner bean may depend on its owner, which Spring lets it have early.
    if (!plan.isInner && node.needs(record)) throw dependsOnCycle(record, node);
    record.dependOn(node);
    yield requestFor(match);
  }
}

export function dependsOnCycle(record: BeanRecord, other: BeanRecord): BeanCreationError {
  const reason = `'${record.name}' and '${other.name}' each have to be made before the other.`;
  return new BeanCreationError('DEPENDS_ON_CYCLE', reason, {
    beanName: other.name,
    fix: `Take '${other.name}' out of the dependsOn of '${record.name}', or break the way back.`,
  });
}

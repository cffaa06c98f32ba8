import { isKey } from '@vernal/core/internal';
import { BeanCreationError } from '../../model/errors/errors.js';
import type { Plan } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { Creation } from '../../runtime/creation.js';
import type { Work } from '../../runtime/task.js';
import { within } from '../hooks.js';
import { findByKey, requireBean } from '../lookup.js';
import { obtain, requestFor, type Request } from '../obtain.js';

/**
 * Makes what the bean depends on, and gives the request to go on with. As in Spring, the bean is
 * not yet in creation meanwhile.
 */
export function* createDependsOn(record: BeanRecord, plan: Plan, request: Request): Work<Request> {
  const frame = new Creation(record, plan, request);
  yield* within(frame, createEach(frame));
  return frame.holds ? { ...request, holds: frame.holds } : request;
}

function* createEach(frame: Creation): Work<void> {
  const { container, record, plan } = frame;
  for (const entry of plan.definition.dependsOn!) {
    frame.point = { entry, label: 'dependsOn', member: '' };
    const match = isKey(entry) ? yield* findByKey(container, entry) : requireBean(container, entry);
    const node = container.registry.node(match.name);
    // An inner bean may depend on its owner, which Spring lets it have early.
    if (!plan.isInner && node.needs(record)) throw dependsOnCycle(record, node);
    record.dependOn(node);
    yield obtain(match.record, requestFor(match));
  }
}

export function dependsOnCycle(record: BeanRecord, other: BeanRecord): BeanCreationError {
  const reason = `'${record.name}' and '${other.name}' each have to be made before the other.`;
  return new BeanCreationError('DEPENDS_ON_CYCLE', reason, {
    beanName: other.name,
    fix: `Take '${other.name}' out of the dependsOn of '${record.name}', or break the way back.`,
  });
}

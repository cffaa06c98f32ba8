import { checkDefinition } from '../../model/check.js';
import type { Wired } from '../../model/descriptors.js';
import { merged, Plan } from '../../registry/plan.js';
import { BeanRecord } from '../../registry/record.js';
import { ambient } from '../../runtime/call-context.js';
import { BeanRequest } from '../../runtime/request.js';
import type { Requester } from './values.js';

type Inner = Wired & { kind: 'inner' };

/** Asks for a bean that exists only for its owner. It lives in the owner's scope. */
export function requestInnerBean(site: Requester, inner: Inner): BeanRequest {
  ambient.task!.creation?.throwIfAbandoned();
  const record = innerRecord(site, inner);
  site.record?.contain(record);
  return new BeanRequest(record, { scope: site.scope, isInner: true });
}

/** A singleton's inner bean has a name of its own, by which its disposer and edges are known. */
function innerRecord(site: Requester, inner: Inner): BeanRecord {
  const { container, plan: owner } = site;
  const { registry } = container;
  const known = owner?.extras.innerBeans?.get(inner);
  if (known) return known;
  const wanted = inner.name ?? `(inner bean)#${registry.nextPosition()}`;
  let record = new BeanRecord(container, wanted);
  if (!owner || owner.isSingleton) {
    let name = wanted;
    for (let count = 1; registry.isNameInUse(name); count++) name = `${wanted}#${count}`;
    record = registry.node(name);
  } else {
    (owner.extras.innerBeans ??= new Map()).set(inner, record);
  }
  record.plan = planOfInner(record, inner, owner);
  return record;
}

export function planOfInner(
  record: BeanRecord,
  { definition }: Inner,
  owner: Plan | undefined,
): Plan {
  checkDefinition(record.name, definition);
  return new Plan(record, merged(record, definition), owner);
}

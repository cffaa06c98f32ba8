import { isFactoryBean } from '../../model/callbacks.js';
import { checkDefinition } from '../../model/check.js';
import type { Wired } from '../../model/descriptors.js';
import { merged, Plan } from '../../registry/plan.js';
import { BeanRecord } from '../../registry/record.js';
import { ambient } from '../../runtime/ambient.js';
import { Creation } from '../../runtime/creation.js';
import type { Work } from '../../runtime/task.js';
import { produce } from '../create-bean.js';
import type { Request } from '../obtain.js';
import { productOf } from '../products.js';
import { createDependsOn } from '../steps/depends-on.js';
import type { Site } from './values.js';

type Inner = Wired & { kind: 'inner' };

/** Makes a bean that exists only for its owner. It lives in the owner's scope. */
export function* createInnerBean(site: Site, inner: Inner): Work {
  ambient.task!.creation?.ensureWanted();
  const record = innerRecord(site, inner);
  const plan = record.plan!;
  let request: Request = { scope: site.scope };
  site.record?.contain(record);
  if (plan.definition.dependsOn) request = yield* createDependsOn(record, plan, request);
  const bean = yield* produce(new Creation(record, plan, request));
  return isFactoryBean(bean) ? yield* productOf(record, bean) : bean;
}

/** A singleton's inner bean has a name of its own, by which its disposer and edges are known. */
function innerRecord(site: Site, inner: Inner): BeanRecord {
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

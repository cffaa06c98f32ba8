// The first step of every creation: find the call that builds the instance.

import type { Class, Key } from '@vernal/core';
import { PREPARING } from '../../model/activity.js';
import type { Plan } from '../../registry/plan.js';
import type { FactoryState } from '../../registry/record.js';
import { resolveClass } from '../../registry/search/classes.js';
import { predictType } from '../../registry/search/prediction.js';
import type { Creation } from '../../runtime/creation.js';
import { join } from '../../runtime/early-references.js';
import type { Work } from '../../runtime/task.js';
import { callHook } from '../../runtime/user-code.js';
import { stepOf, type Build, type Step } from '../build.js';
import { chooseCall, plainCall } from './choose-call.js';
import { examine } from './examine.js';
import { processChain } from './initialize.js';
import { withMethodOverrides } from './method-overrides.js';

export const INSTANTIATION: readonly Step[] = [
  /* @__PURE__ */ stepOf('instantiate', instantiate, PREPARING),
];

function instantiate(build: Build): Work | undefined {
  const { creation } = build;
  const { plan, record, request } = creation;
  const isUsual =
    plan.isPrepared && !plan.mayShortCircuit && !record.extras.factoryState && !request.args;
  const call = isUsual && (plan.call ?? plainCall(creation, plan.class));
  if (call) return void build.insert(plan.keepCall(call));
  return findCall(build);
}

function* findCall(build: Build): Work<void> {
  const { creation } = build;
  const { plan, record, request } = creation;
  const type = plan.isPrepared ? plan.class : yield* prepareClass(plan);
  const substitute = plan.mayShortCircuit ? yield* shortCircuit(creation, type) : undefined;
  if (substitute !== undefined) return build.replaceBean(substitute);
  const probed = record.extras.factoryState;
  if (probed?.unfinished !== undefined)
    return examine(build, yield* takeOverProbe(creation, probed));
  creation.running(PREPARING);
  const known = request.args ? undefined : (plan.call ?? plainCall(creation, type));
  const [call, values] = known ? [known] : yield* chooseCall(creation, type);
  // The singleton has appeared while its factory bean was fetched.
  if (!call) return build.replaceBean(record.instance);
  if (!request.args && type === plan.class) plan.keepCall(call);
  build.insert(call, values);
}

/** Resolves the class, and checks the method overrides against it. */
function* prepareClass(plan: Plan): Work<Key | undefined> {
  const type = yield* resolveClass(plan);
  if (typeof type === 'function') withMethodOverrides(plan, type as Class);
  // A class that comes from an expression is worked out for each instance.
  const isComputed = plan.class === undefined && String(plan.definition.class).includes('#{');
  return isComputed ? type : plan.keepClass(type);
}

/** What a processor offers in the bean's place, if one does. */
function* shortCircuit(creation: Creation, type: Key | undefined): Work {
  const { container, plan, record } = creation;
  const known =
    (plan.definition.factoryMethod ? undefined : type) ?? (yield* predictType(plan, false));
  for (const processor of known ? container.processors.beforeInstantiation : []) {
    const hook = processor.postProcessBeforeInstantiation;
    const substitute = yield* callHook(creation, processor, hook, [known, record.name]);
    if (substitute !== undefined && substitute !== null)
      return yield* processChain(creation, 'after', substitute);
  }
  if (type === plan.class) plan.declineShortCircuit();
  return undefined;
}

/** Goes on with the `FactoryBean` that a search by type has built, and with all that was made for it. */
function* takeOverProbe(creation: Creation, state: FactoryState): Work {
  const { unfinished, probe } = state;
  state.unfinished = state.probe = undefined;
  if (probe!.usesEarlyReferences) yield* join(probe!);
  creation.setOpen(probe!.isOpen);
  for (const part of probe!.leftovers?.takeParts() ?? []) creation.ownLeftovers().add(part);
  creation.container.disposals.take(creation.record);
  return unfinished;
}

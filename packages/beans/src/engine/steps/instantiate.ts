import type { Class, FoundAnnotation, Signature } from '@vernal/core';
import {
  classInfo,
  classOf,
  didYouMean,
  isObject,
  isPromise,
  keyName,
} from '@vernal/core/internal';
import { callbacksOfClass } from '../../model/callbacks.js';
import { malformed } from '../../model/check.js';
import { wire } from '../../model/descriptors.js';
import { BeanCreationError, BeanInstantiationError } from '../../model/errors/errors.js';
import { argumentsOf } from '../../model/merge.js';
import { methodNames } from '../../model/methods.js';
import { positionalInputs, type Call, type Input, type Plan } from '../../registry/plan.js';
import type { FactoryState } from '../../registry/record.js';
import { resolveClass } from '../../registry/search/classes.js';
import { predictType } from '../../registry/search/prediction.js';
import { callInside } from '../../runtime/ambient.js';
import type { Creation } from '../../runtime/creation.js';
import { CONSTRUCTOR, FACTORY, PREPARING, PROCESSING, type Activity } from '../../runtime/site.js';
import type { Work } from '../../runtime/task.js';
import { join } from '../../runtime/wait-graph.js';
import { awaitOwn, callHook } from '../hooks.js';
import { resolveInputs } from '../values/values.js';
import { processAfterInitialization } from './initialize.js';
import { lookupMethodsOf, withMethodOverrides } from './method-overrides.js';
import { chooseOverload, resolveConfigured, showTypes, type Chosen } from './overloads.js';

/** Resolves the class and checks the method overrides against it. */
export function* prepare(creation: Creation): Work<void> {
  const { plan } = creation;
  const type = yield* resolveClass(plan);
  if (typeof type === 'function') withMethodOverrides(plan, type as Class);
  if (plan.class !== undefined) return;
  // A class that comes from an expression is worked out for each instance.
  if (String(plan.definition.class).includes('#{')) creation.type = type as Class | undefined;
  else plan.class = type;
}

/** What a processor offers in the bean's place, if one does. */
export function* shortCircuit(creation: Creation): Work {
  const { plan, record } = creation;
  const type = plan.definition.factoryMethod ? undefined : (creation.type ?? plan.class);
  const known = type ?? (yield* predictType(plan, false));
  for (const processor of known ? creation.processors.beforeInstantiation : []) {
    const hook = processor.postProcessBeforeInstantiation;
    const substitute = yield* callHook(creation, processor, hook, [known, record.name]);
    if (substitute !== undefined && substitute !== null) {
      return yield* processAfterInitialization(creation, substitute);
    }
  }
  if (plan.class !== undefined || creation.type === undefined) plan.declinedShortCircuit = true;
  return undefined;
}

/** Builds the raw instance, unless the singleton has appeared while its factory bean was fetched. */
export function* instantiate(creation: Creation): Work {
  const { plan, record, request } = creation;
  if (record.extras.factoryState?.unfinished !== undefined)
    return yield* takeOverProbe(creation, record.extras.factoryState);
  creation.activity = PREPARING;
  let call = request.args ? undefined : (plan.call ?? plainCall(creation));
  let values: unknown[];
  if (call) values = yield* resolveInputs(creation, call.inputs);
  else [call, values] = yield* resolveCall(creation);
  if (!call) return undefined;
  // A singleton is made once, so its call is not worth the memory.
  const isSameNextTime = !request.args && (plan.class !== undefined || !creation.type);
  if (isSameNextTime && !plan.isSingleton) plan.call = call;
  const result = invoke(creation, call, values);
  return call.activity === CONSTRUCTOR ? result : yield* factoryResult(creation, result);
}

/** Goes on with the `FactoryBean` that a search by type has built, and with all that it holds. */
function* takeOverProbe(creation: Creation, state: FactoryState): Work {
  const { record } = creation;
  const { unfinished, probe } = state;
  state.unfinished = state.probe = undefined;
  if (probe!.holds) yield* join(probe!);
  creation.isOpen = probe!.isOpen;
  creation.parts = probe!.parts;
  record.takeDisposer();
  return unfinished;
}

export function invoke(creation: Creation, call: Call, values: unknown[]): unknown {
  creation.ensureWanted();
  creation.activity = call.activity;
  if (call.activity === CONSTRUCTOR) return construct(creation, call.callee as Class, values);
  if (call.method === undefined)
    return callInside(creation, call.callee as never, undefined, values);
  const [receiver, ...args] = call.callee ? [call.callee, ...values] : values;
  if (!call.callee && creation.container.registry.get(call.receiverName!)?.isInCreation) {
    const fix = `'${call.receiverName}' is itself unfinished, through a cycle. Could the method be static?`;
    creation.activity = { ...call.activity, fix };
  }
  return callInside(creation, Reflect.get(receiver as object, call.method), receiver, args);
}

/** A constructor may begin work that a later step awaits. That work is inside the creation too. */
export function construct(creation: Creation, type: Class, args: unknown[]): unknown {
  return mayAwait(creation, type)
    ? callInside(creation, Reflect.construct, undefined, [type, args])
    : Reflect.construct(type, args);
}

/** No processor is asked, since it may learn of a class only when that is first constructed. */
function mayAwait({ record, plan, processors }: Creation, type: Class): boolean {
  const callbacks = record.callbacksOf(type) ?? callbacksOfClass(type);
  if (callbacks !== 0 || processors.mayAwait || plan.definition.initMethod) return true;
  return classInfo(type).annotations.some(isOnMethod);
}

function isOnMethod({ member }: FoundAnnotation): boolean {
  return member?.kind === 'method';
}

export function* factoryResult(creation: Creation, result: unknown): Work {
  const raw = isPromise(result) ? yield* awaitOwn(creation, result) : result;
  if (raw === undefined) throw gaveUndefined(creation);
  creation.isOpen = true;
  return raw;
}

export function gaveUndefined({ record, activity }: Creation): BeanCreationError {
  const reason = `Could not create '${record.name}': ${activity.subject} returned undefined.`;
  return new BeanCreationError('UNDEFINED_BEAN', reason, {
    fix: 'Return the bean, or null if there is none.',
  });
}

/** The usual case: a factory or a constructor with no overloads to choose from. */
export function plainCall(creation: Creation): Call | undefined {
  const { plan } = creation;
  const { factory, factoryMethod, supplied } = plan.definition;
  if (supplied) throw notSupplied(creation);
  if (factory) return { inputs: positionalInputs(plan), activity: FACTORY, callee: factory };
  if (factoryMethod || signaturesOf(creation)) return undefined;
  return { inputs: positionalInputs(plan), activity: CONSTRUCTOR, callee: builtClass(creation) };
}

function* resolveCall(creation: Creation): Work<[Call | undefined, unknown[]]> {
  const { plan, request } = creation;
  const { factory, factoryMethod } = plan.definition;
  if (factory) return [{ inputs: [], activity: FACTORY, callee: factory }, [...request.args!]];
  if (factoryMethod) return yield* resolveFactoryMethod(creation, factoryMethod);
  const callee = builtClass(creation);
  const candidates = signaturesOf(creation);
  const { inputs, values } = candidates
    ? yield* chooseOverload(creation, { ...candidates, what: `constructor of ${keyName(callee)}` })
    : { inputs: [], values: [...request.args!] };
  return [{ inputs, activity: CONSTRUCTOR, callee }, values];
}

export function declaredClass(creation: Creation): Class {
  const { plan, record } = creation;
  const type = creation.type ?? plan.class;
  if (typeof type === 'function') return type as Class;
  if (!type) {
    throw malformed(record.name, plan.definition, 'says nothing about how to build it.', BUILD_FIX);
  }
  const reason = `'${record.name}' cannot be built: ${keyName(type)} is a token, not a class.`;
  throw new BeanInstantiationError('NOT_INSTANTIABLE', reason, { fix: BUILD_FIX });
}

const BUILD_FIX = "Give it a 'class', a 'factory', or a 'factoryBean' with a 'factoryMethod'.";

/** Whether the plan's class is constructed as it is, with no overloads to choose from. */
export function hasPlainConstructor(plan: Plan): boolean {
  const type = plan.class as Class;
  if (typeof type !== 'function' || classInfo(type).constructors) return false;
  try {
    return !plan.proposedConstructors(type, false) && !lookupMethodsOf(plan, type);
  } catch {
    // These hooks have no effects. The pipeline asks them again, and reports the fault.
    return false;
  }
}

export function builtClass(creation: Creation): Class {
  return withMethodOverrides(creation.plan, declaredClass(creation));
}

/** The constructors to choose from, if any are declared. */
export function signaturesOf(
  creation: Creation,
): { signatures: readonly Signature[]; autowire: boolean } | undefined {
  const { plan, request } = creation;
  const type = declaredClass(creation);
  creation.activity = PROCESSING;
  const proposed = plan.proposedConstructors(type, request.args !== undefined);
  creation.activity = PREPARING;
  const signatures = proposed ?? classInfo(type).constructors;
  const autowire = proposed !== undefined || plan.autowire === 'constructor';
  return signatures?.length ? { signatures, autowire } : undefined;
}

function* resolveFactoryMethod(
  creation: Creation,
  method: string | symbol,
): Work<[Call | undefined, unknown[]]> {
  const { plan, record, request } = creation;
  const receiverInput = factoryBeanInput(creation);
  const [receiver] = receiverInput
    ? yield* resolveInputs(creation, [receiverInput])
    : [declaredClass(creation)];
  if (plan.isSingleton && record.exists) return [undefined, []];
  const owner = receiverInput ? classOf(receiver) : (receiver as Class);
  const what = showMethod(owner, method, !receiverInput);
  if (!isObject(receiver) || typeof Reflect.get(receiver, method) !== 'function') {
    const given = request.args ?? [
      ...(yield* resolveConfigured(creation, argumentsOf(record.name, plan.definition))).values(),
    ];
    throw noFactoryMethod(what + showTypes(given), method, receiver);
  }
  const signatures = classInfo(owner!)[receiverInput ? 'methods' : 'staticMethods'].get(
    method as string,
  );
  let chosen: Chosen;
  if (signatures) {
    const autowire = plan.autowire === 'constructor';
    chosen = yield* chooseOverload(creation, { signatures, autowire, what, isMethod: true });
  } else {
    const inputs = request.args ? [] : positionalInputs(plan);
    chosen = {
      inputs,
      values: request.args ? [...request.args] : yield* resolveInputs(creation, inputs),
    };
  }
  const activity: Activity = {
    subject: `the ${what}`,
    code: 'FACTORY_METHOD_FAILED',
    error: BeanInstantiationError,
    isFactory: true,
  };
  if (!receiverInput)
    return [{ inputs: chosen.inputs, activity, method, callee: owner }, chosen.values];
  const receiverName = plan.factoryBeanName();
  const inputs = [receiverInput, ...chosen.inputs];
  return [{ inputs, activity, method, receiverName }, [receiver, ...chosen.values]];
}

export function showMethod(
  owner: Class | undefined,
  method: string | symbol,
  isStatic: boolean,
): string {
  return `${isStatic ? 'static' : 'instance'} method ${owner ? keyName(owner) : null}.${String(method)}`;
}

export function noFactoryMethod(
  what: string,
  method: string | symbol,
  receiver: unknown,
): BeanCreationError {
  return new BeanCreationError('NO_FACTORY_METHOD', `There is no ${what}.`, {
    fix: didYouMean(String(method), methodNames(receiver)),
  });
}

export function factoryBeanInput({ plan, record, container }: Creation): Input | undefined {
  const { factoryBean } = plan.definition;
  if (factoryBean === undefined) return undefined;
  if (
    typeof factoryBean === 'string' &&
    container.registry.aliases.resolve(factoryBean) === record.name
  ) {
    throw malformed(record.name, plan.definition, "names the bean itself as its 'factoryBean'.");
  }
  const target =
    typeof factoryBean === 'string' ? factoryBean : (plan.factoryBeanName() ?? factoryBean);
  const entry = wire({ kind: 'ref', target, exact: target !== factoryBean });
  return { entry, label: 'the factory bean', member: '' };
}

function notSupplied({ record, plan }: Creation): BeanCreationError {
  const reason = `'${record.name}' is to be supplied to each ${plan.scope} scope, and this one has none.`;
  return new BeanCreationError('NOT_SUPPLIED', reason, {
    fix: 'Call scope.supply(key, value) before anything asks for it.',
  });
}

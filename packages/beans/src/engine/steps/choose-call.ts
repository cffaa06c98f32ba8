// Which constructor, factory or factory method a definition means.

import type { Class, Key } from '@vernal/core';
import { classInfo, classOf, didYouMean, isObject, keyName } from '@vernal/core/internal';
import {
  CONSTRUCTOR,
  FACTORY,
  PREPARING,
  PROCESSING,
  type Activity,
} from '../../model/activity.js';
import { malformed } from '../../model/check.js';
import { BeanCreationError, BeanInstantiationError } from '../../model/errors/errors.js';
import { argumentsOf } from '../../model/merge.js';
import { methodNames } from '../../model/methods.js';
import { factoryBeanInput, positionalInputs, type Input } from '../../registry/injection-points.js';
import type { Plan } from '../../registry/plan.js';
import type { Creation } from '../../runtime/creation.js';
import { locate, type Site } from '../../runtime/site.js';
import type { Work } from '../../runtime/task.js';
import { convertInput } from '../values/convert.js';
import { resolveAndConvert } from '../values/values.js';
import { Call } from './call.js';
import { withMethodOverrides } from './method-overrides.js';
import {
  chooseOverload,
  resolveConfigured,
  showTypes,
  type OverloadChoice,
  type Supplier,
} from './overloads.js';

/** The usual case: a factory, or a constructor with no overloads to choose from. */
export function plainCall(site: Site, type: Key | undefined): Call | undefined {
  const { plan } = site;
  const { factory, factoryMethod, supplied } = plan.definition;
  if (supplied) throw notSupplied(site);
  if (factory) return new Call(FACTORY, positionalInputs(plan), factory);
  if (factoryMethod) return undefined;
  const declared = declaredClass(plan, type);
  if (constructorsOf(site, declared, false)) return undefined;
  return new Call(CONSTRUCTOR, positionalInputs(plan), withMethodOverrides(plan, declared));
}

/** A call and its arguments. To choose among overloads, the arguments have to be resolved first. */
type ChosenCall = [call?: Call, values?: unknown[]];

export function* chooseCall(creation: Creation, type: Key | undefined): Work<ChosenCall> {
  const {
    plan,
    request: { args },
  } = creation;
  const { factory, factoryMethod } = plan.definition;
  if (factory) return [new Call(FACTORY, [], factory), [...args!]];
  if (factoryMethod) return yield* chooseFactoryMethod(creation, type, factoryMethod);
  const declared = declaredClass(plan, type);
  const callee = withMethodOverrides(plan, declared);
  const choice = constructorsOf(creation, declared, args !== undefined);
  const { inputs, values } = choice
    ? yield* chooseOverload(creation, { ...choice, args }, supplierFor(creation))
    : { inputs: [], values: [...args!] };
  return [new Call(CONSTRUCTOR, inputs, callee), values];
}

const BUILD_FIX = "Give it a 'class', a 'factory', or a 'factoryBean' with a 'factoryMethod'.";

export function declaredClass({ record, definition }: Plan, type: Key | undefined): Class {
  if (typeof type === 'function') return type as Class;
  if (!type)
    throw malformed(record.name, definition, 'says nothing about how to build it.', BUILD_FIX);
  const reason = `'${record.name}' cannot be built: ${keyName(type)} is a token, not a class.`;
  throw new BeanInstantiationError('NOT_INSTANTIABLE', reason, { fix: BUILD_FIX });
}

/** The constructors to choose from, if any are declared. */
export function constructorsOf(
  site: Site,
  type: Class,
  hasArgs: boolean,
): OverloadChoice | undefined {
  const { plan } = site;
  site.running(PROCESSING);
  const proposed = plan.proposedConstructors(type, hasArgs);
  site.running(PREPARING);
  const signatures = proposed ?? classInfo(type).constructors;
  if (!signatures?.length) return undefined;
  const autowire = proposed !== undefined || plan.autowire === 'constructor';
  return { signatures, autowire, what: `constructor of ${keyName(type)}` };
}

function* chooseFactoryMethod(
  creation: Creation,
  type: Key | undefined,
  method: string | symbol,
): Work<ChosenCall> {
  const {
    plan,
    record,
    request: { args },
  } = creation;
  const supplier = supplierFor(creation);
  const receiverInput = factoryBeanInput(plan);
  const [receiver] = receiverInput
    ? yield* supplier.resolve([receiverInput])
    : [declaredClass(plan, type)];
  if (plan.isSingleton && record.exists) return [];
  const owner = receiverInput ? classOf(receiver) : (receiver as Class);
  const what = showMethod(owner, method, !receiverInput);
  if (!isObject(receiver) || typeof Reflect.get(receiver, method) !== 'function') {
    const given = args ?? [
      ...(yield* resolveConfigured(argumentsOf(record.name, plan.definition), supplier)).values(),
    ];
    throw noFactoryMethod(what + showTypes(given), method, receiver);
  }
  const signatures = classInfo(owner!)[receiverInput ? 'methods' : 'staticMethods'].get(
    method as string,
  );
  const autowire = plan.autowire === 'constructor';
  const { inputs, values } = signatures
    ? yield* chooseOverload(
        creation,
        { signatures, autowire, what, args, isMethod: true },
        supplier,
      )
    : { inputs: args ? [] : positionalInputs(plan), values: [...(args ?? [])] };
  const activity: Activity = {
    subject: `the ${what}`,
    code: 'FACTORY_METHOD_FAILED',
    error: BeanInstantiationError,
    isFactory: true,
  };
  return receiverInput
    ? [new Call(activity, [receiverInput, ...inputs], undefined, method), [receiver, ...values]]
    : [new Call(activity, inputs, owner, method), values];
}

function* resolveInputs(creation: Creation, inputs: readonly Input[]): Work<unknown[]> {
  const values = [];
  for (const input of inputs) {
    creation.resolving(input);
    values.push(yield* resolveAndConvert(creation, input));
  }
  creation.resolving(undefined);
  return values;
}

function supplierFor(creation: Creation): Supplier {
  return {
    resolve: (inputs) => resolveInputs(creation, inputs),
    convert: (input, value) => convertInput(creation, input, value),
    locate(error) {
      // An abandoned creation tries no further overload.
      if (!creation.isRunning) throw error;
      return locate(error, creation);
    },
  };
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

function notSupplied({ record, plan }: Site): BeanCreationError {
  const reason = `'${record.name}' is to be supplied to each ${plan.scope} scope, and this one has none.`;
  return new BeanCreationError('NOT_SUPPLIED', reason, {
    fix: 'Call scope.supply(key, value) before anything asks for it.',
  });
}

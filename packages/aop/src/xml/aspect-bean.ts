// What `<aop:aspect ref>` needs to know of an ordinary bean, found without building it if possible.

import type { Awaitable, BeanFactory } from '@vernal/beans';
import type { Class, Ordered, TypeSpec } from '@vernal/core';
import { classInfo, didYouMean, findProperty, hasMethod, keyName } from '@vernal/core/internal';
import { instancesOf, type AdviceMethod } from '../aspect/aspect-advisor.js';
import { andThen, fetchBean } from '../auto/beans.js';
import { definitionOf } from '../auto/candidates.js';
import { AopConfigError } from '../errors.js';
import { classMethods, type Callable } from '../pointcut/method.js';

/** How an advice element names its method and that method's parameters. */
export interface Binding {
  readonly method: string;
  readonly argNames: readonly string[] | undefined;
  /** The parameter for the result or the error. */
  readonly outcomeName: string | undefined;
}

function classOfAspect(factory: BeanFactory, name: string): Class | undefined {
  const type = factory.getType(name, { allowFactoryBeanInit: false });
  return typeof type === 'function' && type !== Object ? type : undefined;
}

/** The order of an aspect whose element gives none. As in Spring, only `getOrder` has it built now. */
export function orderOfAspect(factory: BeanFactory, name: string): Awaitable<number | undefined> {
  const isOrdered = hasMethod(classOfAspect(factory, name)?.prototype, 'getOrder');
  if (!isOrdered || !factory.isSingleton(name)) return previewOrderOfAspect(factory, name);
  return andThen(fetchBean(factory, name), (aspect) => (aspect as Ordered).getOrder());
}

export function previewOrderOfAspect(factory: BeanFactory, name: string): number | undefined {
  return definitionOf(factory, factory.canonicalName(name))?.order;
}

/**
 * Works out how to call an advice method. It takes the join point and then the outcome, but one
 * that names the outcome and has a single parameter takes that alone.
 */
export function bindAdviceMethod(
  factory: BeanFactory,
  beanName: string,
  { method, argNames, outcomeName }: Binding,
): Pick<AdviceMethod, 'invoke' | 'accepts'> {
  const type = classOfAspect(factory, beanName);
  if (type && !findProperty(type.prototype, method) && !classInfo(type).methods.has(method)) {
    throw noSuchMethod(type, beanName, method);
  }
  const parameters = type && classInfo(type).methods.get(method)?.[0]?.parameters;
  const names = argNames ?? parameters?.flatMap(({ name }) => name ?? []) ?? [];
  if (outcomeName !== undefined && names.length > 0 && !names.includes(outcomeName)) {
    const message = `The method '${method}' of '${beanName}' has no parameter '${outcomeName}'.`;
    throw new AopConfigError('INVALID_ASPECT', `${message} It has ${names.join(', ')}.`);
  }
  const declared = parameters?.find(({ name }) => name !== undefined && name === outcomeName);
  return {
    accepts: acceptsType(declared?.type),
    invoke(aspect, call, outcome) {
      const body = Reflect.get(aspect, method) as Callable | undefined;
      if (typeof body !== 'function')
        throw noSuchMethod(aspect.constructor as Class, beanName, method);
      const takesOutcomeAlone = outcomeName !== undefined && (parameters ?? body).length < 2;
      return takesOutcomeAlone ? body.call(aspect, outcome) : body.call(aspect, call, outcome);
    },
  };
}

/** A declared class for the outcome narrows the advice to it, as the parameter's type does in Java. */
function acceptsType(type: TypeSpec | undefined): AdviceMethod['accepts'] {
  return typeof type === 'function' && type !== Object ? instancesOf(type as Class) : undefined;
}

function noSuchMethod(type: Class, beanName: string, method: string): AopConfigError {
  const hint =
    didYouMean(method, [...classMethods(type).keys()].map(String)) ??
    'If a field holds it, declare it with describeClass.';
  const message = `The aspect '${beanName}' (${keyName(type)}) has no method '${method}'. ${hint}`;
  return new AopConfigError('INVALID_ASPECT', message);
}

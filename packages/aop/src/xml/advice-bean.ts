import type { BeanFactory } from '@vernal/beans';
import { ADVICE_METHODS, kindsOf, type Advice, type JoinPoint } from '../advice/advice.js';
import { aspectBean } from '../auto/beans.js';
import { rawClassOf } from '../auto/candidates.js';
import { AopConfigError } from '../errors.js';
import type { Callable } from '../pointcut/method.js';

/**
 * Stands for an advice bean that need not exist yet, so that what it depends on can be advised too.
 * There is none unless the bean is a singleton whose class shows what kinds of advice it gives.
 */
export function deferredAdvice(factory: BeanFactory, name: string): Advice | undefined {
  const beanName = factory.canonicalName(name);
  if (!factory.containsBeanDefinition(beanName) || !factory.isSingleton(beanName)) return undefined;
  const kinds = kindsOf(rawClassOf(factory, beanName)?.prototype);
  if (kinds.length === 0) return undefined;
  const owner = aspectBean(factory, beanName);
  const checked = (bean: object): object => {
    const missed = kindsOf(bean).find((kind) => !kinds.includes(kind));
    if (!missed) return bean;
    // So that the next call is refused too.
    owner.instance = undefined;
    const reason = `'${name}' has advice both in methods and in the field '${ADVICE_METHODS[missed]}'.`;
    throw new AopConfigError('INVALID_ASPECT', `${reason} Make that a method too.`);
  };
  const forward = (method: string) => (call: JoinPoint, outcome: unknown) => {
    const run = (bean: object): unknown =>
      (bean as Record<string, Callable>)[method]!(call, outcome);
    return owner.instance ? run(owner.instance) : owner.use(call, (bean) => run(checked(bean)));
  };
  const methods = kinds.map((kind) => ADVICE_METHODS[kind]);
  return Object.fromEntries(methods.map((method) => [method, forward(method)]));
}

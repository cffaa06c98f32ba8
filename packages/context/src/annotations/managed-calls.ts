import { AsyncBeanError, type BeanFactory } from '@vernal/beans';
import { containerOf, hostOf } from '@vernal/beans/internal';
import { describeClass, type Class } from '@vernal/core';
import { classInfo, findProperty, isPromise } from '@vernal/core/internal';
import type { BeanMethod } from './bean-methods.js';

type Method = (this: object, ...args: unknown[]) => unknown;

/**
 * A subclass whose `@Bean` methods give the managed beans, and run their bodies only when the
 * container calls them. The user's class stays as it is, for other factories to use.
 */
export function withManagedCalls(
  type: Class,
  methods: readonly BeanMethod[],
  factory: BeanFactory,
): Class {
  const subclass = class extends (type as Class<object>) {};
  Object.defineProperty(subclass, 'name', { value: type.name });
  const { name } = classInfo(type);
  if (name !== undefined) describeClass(subclass, { name });
  for (const { name, method } of methods) {
    const body = bodyOf(type.prototype, method);
    const value = Object.defineProperty(managed(body, name, factory), 'length', {
      value: body.length,
    });
    Object.defineProperty(subclass.prototype, method, {
      value,
      writable: true,
      configurable: true,
    });
  }
  return subclass;
}

function bodyOf(prototype: object, name: string | symbol): Method {
  const { get, value } = findProperty(prototype, name)!;
  if (!get) return value as Method;
  // A decorator binds the method, and may leave it on the instance, where it would hide ours.
  return function (...args) {
    const bound = get.call(this) as Method;
    Reflect.deleteProperty(this, name);
    return bound.apply(this, args);
  };
}

function managed(body: Method, beanName: string, factory: BeanFactory): Method {
  // A method can also return a promise without being declared async, which shows when it runs.
  let isAsync = Reflect.get(body, Symbol.toStringTag) === 'AsyncFunction';
  // A body that calls itself asks for its bean too, and so is told of the cycle.
  let isRunning = false;
  const host = hostOf(containerOf(factory));
  return function (...args) {
    if (host.factoryMethodInProgress() === beanName && !isRunning) {
      isRunning = true;
      try {
        const result = body.apply(this, args);
        isAsync ||= isPromise(result);
        return result;
      } finally {
        isRunning = false;
      }
    }
    const name = factory.isFactoryBean(beanName) ? `&${beanName}` : beanName;
    // As in Spring, a missing argument for a singleton is a stub, and `inject` is used instead.
    const isStub = args.some((arg) => arg == null) && factory.isSingleton(name);
    const options = args.length > 0 && !isStub ? { args } : undefined;
    if (isAsync) return factory.getBeanAsync(name, options);
    try {
      return factory.getBean(name, options);
    } catch (error) {
      if (isAsync && error instanceof AsyncBeanError) return factory.getBeanAsync(name, options);
      throw error;
    }
  };
}

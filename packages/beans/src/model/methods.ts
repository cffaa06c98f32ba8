import { classOf, didYouMean, isObject, keyName } from '@vernal/core/internal';
import { BeanDefinitionValidationError } from './errors/errors.js';

export type Method = (...args: unknown[]) => unknown;

/** A method that a definition names. Unlike a callback, it may be one that a `Proxy` makes up. */
export function namedMethod(bean: unknown, name: string | symbol): Method | undefined {
  const method: unknown = Reflect.get(Object(bean), name);
  return typeof method === 'function' ? (method as Method) : undefined;
}

export function noSuchMethod(
  bean: unknown,
  name: string | symbol,
  option: string,
): BeanDefinitionValidationError {
  const reason = `The ${option} is '${String(name)}', but ${keyName(classOf(bean)!)} has no such method.`;
  return new BeanDefinitionValidationError('NO_SUCH_METHOD', reason, {
    fix: didYouMean(String(name), methodNames(bean)),
  });
}

export function methodNames(object: unknown): string[] {
  const names: string[] = [];
  for (let at = object; isObject(at) && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (typeof value === 'function' && name !== 'constructor') names.push(name);
    }
  }
  return names;
}

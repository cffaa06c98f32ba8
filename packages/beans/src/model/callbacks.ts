import { token, type Key, type Token } from '@vernal/core';
import { hasMethod, isObject, prototypeOf } from '@vernal/core/internal';
import { AdvisorKey } from './aop-contract.js';
import type {
  BeanFactoryPostProcessor,
  BeanPostProcessor,
  FactoryBean,
  InjectionPoint,
} from './contracts.js';

/**
 * The callback methods that an object has, as a set of bits. One pass over an object's keys finds
 * them all, where asking for each by name would cost forty lookups a bean.
 */
export type Callbacks = number;

export const NAME_AWARE = 1 << 0;
export const CLASS_RESOLVER_AWARE = 1 << 1;
export const FACTORY_AWARE = 1 << 2;
const CONTEXT_AWARE = 1 << 3;
export const INITIALIZING = 1 << 4;
export const SMART_INITIALIZING = 1 << 5;
export const ASYNC_DISPOSABLE = 1 << 6;
export const DISPOSABLE = 1 << 7;
const PROCESSOR = 1 << 8;
const FACTORY_PROCESSOR = 1 << 9;
const LISTENER = 1 << 10;
const GET_OBJECT = 1 << 11;
const GET_OBJECT_TYPE = 1 << 12;
const START = 1 << 13;
const STOP = 1 << 14;
const IS_RUNNING = 1 << 15;

const FACTORY = GET_OBJECT | GET_OBJECT_TYPE;

const BITS = new Map<PropertyKey, Callbacks>([
  ['setBeanName', NAME_AWARE],
  ['setClassResolver', CLASS_RESOLVER_AWARE],
  ['setBeanFactory', FACTORY_AWARE],
  ['setEnvironment', CONTEXT_AWARE],
  ['setEmbeddedValueResolver', CONTEXT_AWARE],
  ['setResourceLoader', CONTEXT_AWARE],
  ['setApplicationEventPublisher', CONTEXT_AWARE],
  ['setMessageSource', CONTEXT_AWARE],
  ['setApplicationContext', CONTEXT_AWARE],
  ['afterPropertiesSet', INITIALIZING],
  ['afterSingletonsInstantiated', SMART_INITIALIZING],
  [Symbol.asyncDispose, ASYNC_DISPOSABLE],
  [Symbol.dispose, DISPOSABLE],
  ['postProcessBeforeInstantiation', PROCESSOR],
  ['determineCandidateConstructors', PROCESSOR],
  ['determineLookupMethods', PROCESSOR],
  ['determineMembers', PROCESSOR],
  ['predictBeanType', PROCESSOR],
  ['postProcessMergedBeanDefinition', PROCESSOR],
  ['getEarlyBeanReference', PROCESSOR],
  ['postProcessAfterInstantiation', PROCESSOR],
  ['postProcessProperties', PROCESSOR],
  ['postProcessBeforeInitialization', PROCESSOR],
  ['postProcessAfterInitialization', PROCESSOR],
  ['postProcessBeforeDestruction', PROCESSOR],
  ['postProcessBeanDefinitionRegistry', FACTORY_PROCESSOR],
  ['postProcessBeanFactory', FACTORY_PROCESSOR],
  ['onApplicationEvent', LISTENER],
  ['getObject', GET_OBJECT],
  ['getObjectType', GET_OBJECT_TYPE],
  ['start', START],
  ['stop', STOP],
  ['isRunning', IS_RUNNING],
]);

/**
 * Matches every bean that has a hook of {@link BeanPostProcessor}. A `factory` that returns one
 * needs it as its key, or in `provides`, since the container cannot see the result beforehand.
 */
export const BEAN_POST_PROCESSOR: Token<BeanPostProcessor> = token('BeanPostProcessor');
/** Matches every {@link BeanFactoryPostProcessor}, in the same way as {@link BEAN_POST_PROCESSOR}. */
export const BEAN_FACTORY_POST_PROCESSOR: Token<BeanFactoryPostProcessor> = token(
  'BeanFactoryPostProcessor',
);
/** Injects the {@link InjectionPoint} that a prototype is being made for. */
export const INJECTION_POINT: Token<InjectionPoint> = token('InjectionPoint');
const APPLICATION_LISTENER: Token = token('ApplicationListener');
const LIFECYCLE: Token = token('Lifecycle');

const INTERFACES: readonly (readonly [Callbacks, Token])[] = [
  [PROCESSOR, BEAN_POST_PROCESSOR],
  [FACTORY_PROCESSOR, BEAN_FACTORY_POST_PROCESSOR],
  [LISTENER, APPLICATION_LISTENER],
  [START | STOP | IS_RUNNING, LIFECYCLE],
];

const ROLES = {
  processor: PROCESSOR | FACTORY_PROCESSOR,
  factoryProcessor: FACTORY_PROCESSOR,
  listener: LISTENER,
  contextAware: CONTEXT_AWARE,
};

/** What a bean can be to a context, by the methods that it has. */
export type Role = keyof typeof ROLES;

export function hasRole(callbacks: Callbacks, role: Role): boolean {
  return (callbacks & ROLES[role]) !== 0;
}

/** The key by which a search finds the beans of a kind that only a context looks for. */
export function keyOfKind(kind: 'listener' | 'lifecycle' | 'advisor'): Key {
  return { listener: APPLICATION_LISTENER, lifecycle: LIFECYCLE, advisor: AdvisorKey }[kind];
}

/** The tokens of the callback interfaces that these methods amount to. */
export function interfacesOf(callbacks: Callbacks): Token[] {
  return INTERFACES.filter(([bits]) => (callbacks & bits) === bits).map(([, key]) => key);
}

export function hasInterface(callbacks: Callbacks): boolean {
  return (callbacks & (PROCESSOR | FACTORY_PROCESSOR | LISTENER | IS_RUNNING)) !== 0;
}

export function isFactory(callbacks: Callbacks): boolean {
  return (callbacks & FACTORY) === FACTORY;
}

export function isFactoryBean(bean: unknown): bean is FactoryBean {
  return isFactory(callbacksOf(bean));
}

/** Only real properties count, so a catch-all `Proxy` has no callbacks. */
export function callbacksOf(bean: unknown): Callbacks {
  if (!isObject(bean) || standIns.has(bean)) return 0;
  return ownCallbacks(bean) | inherited(Object.getPrototypeOf(bean));
}

/** Lazy and scoped proxies. A look at their keys would resolve them, and their beans get the calls. */
export const standIns = new WeakSet<object>();

/** The callbacks that every instance of the key has. */
export function callbacksOfClass(key: Key): Callbacks {
  return typeof key === 'function' ? inherited(prototypeOf(key)) : 0;
}

/** As `callbacksOfClass`, for a caller that keeps the answer. An entry in a `WeakMap` costs more. */
export function scanClass(key: Key): Callbacks {
  const prototype = prototypeOf(key);
  if (!isObject(prototype) || prototype === Object.prototype) return 0;
  return ownCallbacks(prototype) | inherited(Object.getPrototypeOf(prototype));
}

export function ownCallbacks(object: object): Callbacks {
  // A bean can be a table of a million rows, whose keys are not worth listing.
  if (Array.isArray(object) || ArrayBuffer.isView(object)) return 0;
  let callbacks = 0;
  const keys = Reflect.ownKeys(object);
  for (let index = 0; index < keys.length; index++) {
    const bit = BITS.get(keys[index]!);
    if (bit === undefined) continue;
    if (typeof Object.getOwnPropertyDescriptor(object, keys[index]!)?.value === 'function') {
      callbacks |= bit;
    }
  }
  return callbacks;
}

/** The object's own callbacks, if it has any as a field. Ruling that out is much the faster. */
export function assignedCallbacks(object: object): Callbacks {
  if (Array.isArray(object) || ArrayBuffer.isView(object)) return 0;
  for (const name in object) if (BITS.has(name)) return ownCallbacks(object);
  return Symbol.dispose in object || Symbol.asyncDispose in object ? ownCallbacks(object) : 0;
}

/** The names of the callbacks outside `known` that change how an instance is treated. */
export function lifeCycleNamesBeyond(known: Callbacks): PropertyKey[] {
  const unheeded =
    known | PROCESSOR | FACTORY_PROCESSOR | SMART_INITIALIZING | START | STOP | IS_RUNNING;
  return [...BITS].flatMap(([name, bit]) => (bit & unheeded ? [] : name));
}

const byPrototype = new WeakMap<object, Callbacks>();

function inherited(prototype: unknown): Callbacks {
  if (prototype === Object.prototype || !isObject(prototype)) return 0;
  let callbacks = byPrototype.get(prototype);
  if (callbacks === undefined) {
    callbacks = ownCallbacks(prototype) | inherited(Object.getPrototypeOf(prototype));
    byPrototype.set(prototype, callbacks);
  }
  return callbacks;
}

/** Whether a `FactoryBean` gives every caller the same product. */
export function isShared(factory: FactoryBean): boolean {
  return !hasMethod(factory, 'isSingleton') || factory.isSingleton() !== false;
}

// How a context and @vernal/aop meet, so that only an application which uses AOP has its code.

import type { Class } from '@vernal/core';
import { isObject } from '@vernal/core/internal';
import type { BeanFactory } from '../bean-factory.js';
import type { BeanPostProcessor } from './contracts.js';

/** What a context needs of @vernal/aop. */
export interface AopSupport {
  /** A creator for the factory, unless the application has its own. */
  defaultCreator(factory: BeanFactory): ProxyCreator | undefined;
  /** Prepares each creator that is among the factory's processors. */
  prepare(factory: BeanFactory): Promise<void> | void;
  inspect(factory: BeanFactory): AdviceInspection;
  isAspect(type: Class): boolean;
}

/** The processor that replaces advised beans by proxies. */
export interface ProxyCreator extends Required<Pick<BeanPostProcessor, CreatorHook>> {
  /** Makes the advisor beans now, and warns of beans that were made before them. */
  prepare(): Promise<void> | void;
  /**
   * Whether the hooks would do nothing for a singleton that no other step is going to touch. Only
   * the instance can tell, since its fields may hold methods, which `appliesTo` cannot see.
   */
  ignoresInstance(bean: unknown, type: Class, beanName: string): boolean;
}

type CreatorHook =
  | 'appliesTo'
  | 'postProcessMergedBeanDefinition'
  | 'getEarlyBeanReference'
  | 'postProcessAfterInitialization';

/** What can be told of a factory's advice without building a bean. */
export interface AdviceInspection {
  /** Malformed advice, and advice that can have no effect. */
  problems(): AopProblem[];
  /** The advised methods of a bean: as they are if it exists, and otherwise as they will be. */
  adviceOf(beanName: string): MethodAdvice[];
}

/** A fault or a doubt in the advice of a factory. */
export interface AopProblem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly beanName: string;
  readonly message: string;
}

/** The advice on one method, from the outermost in. */
export interface MethodAdvice {
  readonly method: string;
  readonly advice: readonly AppliedAdvice[];
}

/** One piece of advice on a method. */
export interface AppliedAdvice {
  readonly kind:
    'around' | 'before' | 'after' | 'afterReturning' | 'afterThrowing' | 'introduction';
  /** The aspect or advisor bean. Absent for an advisor that is no bean. */
  readonly beanName?: string;
  /** The aspect's method. */
  readonly method?: string;
  readonly pointcut?: string;
}

let aopSupport: AopSupport | undefined;

/** Absent until the application has declared advice or made an advisor, in any context. */
export function offeredAop(): AopSupport | undefined {
  return aopSupport;
}

export function offerAop(support: AopSupport): void {
  aopSupport = support;
}

/**
 * The superclass of `Advisor`. A definition names that class before any of its code has run, and
 * this is the key by which a context finds such a definition.
 */
export abstract class AdvisorKey {
  static get support(): AopSupport | undefined {
    return undefined;
  }
}

/** What an AOP proxy tells of itself, whether a creator or a `ProxyFactory` made it. */
export interface AopProxy {
  /** Absent unless it is always the same. */
  readonly target: object | undefined;
  readonly targetClass: Class | undefined;
  /** Whether its configuration is to stay hidden. */
  readonly isOpaque: boolean;
  listAdvice(): MethodAdvice[];
}

/** The symbol is a registered one, so that a `ProxyFactory` needs no code of this package. */
export function asAopProxy(value: unknown): AopProxy | undefined {
  if (!isObject(value)) return undefined;
  return Object.getOwnPropertyDescriptor(value, Symbol.for('vernal.proxy'))?.value;
}

import type { Annotation } from '@vernal/core';
import type { Method } from '../pointcut/method.js';

/** A call of an advised method. */
export interface JoinPoint<Target = object> {
  readonly method: Method;
  /** A change to an element reaches the advice further in, and the method. */
  readonly args: unknown[];
  /** The raw object that the method runs on. */
  readonly target: Target;
  readonly proxy: Target;
  /** Absent if the target is no bean. */
  readonly beanName: string | undefined;
  /** The options of the annotation on the method, or else on the target's class. */
  getAnnotation<Options>(annotation: Annotation<Options>): Options | undefined;
}

/** A call as around advice sees it. */
export interface MethodInvocation<Result = unknown, Target = object> extends JoinPoint<Target> {
  /**
   * Runs the advice further in and the method, with these arguments or else the call's own. It
   * can be called any number of times, also after an `await`.
   */
  proceed(args?: readonly unknown[]): Result;
}

/** Around advice. What it returns is the result of the call. */
export interface MethodInterceptor {
  invoke(call: MethodInvocation): unknown;
}

/** What to do at a call: one or more of these methods, which nest in the order given here. */
export interface Advice extends Partial<MethodInterceptor> {
  before?(call: JoinPoint): unknown;
  /** Runs whether the method returned or threw. */
  after?(call: JoinPoint): unknown;
  afterReturning?(call: JoinPoint, result: unknown): unknown;
  /** The error goes on to the caller, unless this throws another. */
  afterThrowing?(call: JoinPoint, error: unknown): unknown;
}

export type AdviceKind = 'around' | 'before' | 'after' | 'afterReturning' | 'afterThrowing';

/** The method of {@link Advice} for each kind, from the outermost in. */
export const ADVICE_METHODS = {
  around: 'invoke',
  before: 'before',
  after: 'after',
  afterReturning: 'afterReturning',
  afterThrowing: 'afterThrowing',
} as const satisfies Record<AdviceKind, keyof Advice>;

/** The kinds of advice that an object gives, from the outermost in. */
export function kindsOf(advice: unknown): AdviceKind[] {
  const kinds = Object.keys(ADVICE_METHODS) as AdviceKind[];
  return kinds.filter((kind) => typeof (advice as Advice)?.[ADVICE_METHODS[kind]] === 'function');
}

import { createAnnotation, type Annotation, type Class, type Decorator } from '@vernal/core';
import { requireParentheses } from '@vernal/core/internal';
import type { AdviceKind } from '../advice/advice.js';
import { checkOptions } from '../errors.js';
import type { ComposablePointcut, PointcutLike } from '../pointcut/pointcut.js';

/** The options of `@Aspect`. */
export interface AspectOptions {
  /** Lower values run further out. */
  readonly order?: number;
}

export interface AdviceDeclaration {
  readonly kind: AdviceKind;
  readonly pointcut: PointcutLike;
  readonly throwing?: Class;
}

export const ADVICE: Annotation<AdviceDeclaration> = /* @__PURE__ */ createAnnotation('Advice');
export const NAMED_POINTCUT: Annotation<{ readonly pointcut: PointcutLike }> =
  /* @__PURE__ */ createAnnotation('Pointcut');

export const ASPECT: Annotation<AspectOptions> = /* @__PURE__ */ createAnnotation('Aspect');

/** Until a class has been marked, no container needs to search its beans for aspects. */
export let isAnyAspectDeclared = false;

/** Marks a class whose methods are advice. Registered as a bean, it applies to the other beans. */
export function Aspect(options?: AspectOptions): Decorator;
export function Aspect(...args: [AspectOptions?]): Decorator {
  requireParentheses('Aspect', args);
  checkOptions('@Aspect()', args[0] ?? {}, 'order');
  isAnyAspectDeclared = true;
  return ASPECT(...args);
}

/** Chooses the methods that advice applies to. */
export type Pointcut = ComposablePointcut;

/** Gives a pointcut the name of the method, by which the aspect's texts refer to it: `name()`. */
export function Pointcut(pointcut: PointcutLike): Decorator;
export function Pointcut(...args: [PointcutLike]): Decorator {
  requireParentheses('Pointcut', args);
  return NAMED_POINTCUT({ pointcut: args[0] });
}

function adviceDecorator(name: string, kind: AdviceKind): (pointcut: PointcutLike) => Decorator {
  return (...args) => {
    requireParentheses(name, args);
    return ADVICE({ kind, pointcut: args[0] });
  };
}

/** The method takes a `MethodInvocation`, and what it returns is the result of the call. */
export const Around = /* @__PURE__ */ adviceDecorator('Around', 'around');

/** The method takes a `JoinPoint`, and runs before the call. It can stop the call by throwing. */
export const Before = /* @__PURE__ */ adviceDecorator('Before', 'before');

/** The method takes a `JoinPoint`, and runs when the call has returned or thrown. */
export const After = /* @__PURE__ */ adviceDecorator('After', 'after');

/** The method takes a `JoinPoint` and the result. */
export const AfterReturning = /* @__PURE__ */ adviceDecorator('AfterReturning', 'afterReturning');

/** The method takes a `JoinPoint` and the error. `throwing` limits it to one class of error. */
export function AfterThrowing(pointcut: PointcutLike, options?: { throwing?: Class }): Decorator;
export function AfterThrowing(...args: [PointcutLike, { throwing?: Class }?]): Decorator {
  requireParentheses('AfterThrowing', args);
  const [pointcut, options = {}] = args;
  checkOptions('@AfterThrowing', options, 'throwing');
  return ADVICE({ kind: 'afterThrowing', pointcut, throwing: options.throwing });
}

// Each call of a decorator that declares advice offers this package to the contexts.

import { offerAop } from '@vernal/beans/internal';
import type { Class, Decorator } from '@vernal/core';
import { requireParentheses, observed } from '@vernal/core/internal';
import type { AdviceKind } from '../advice/advice.js';
import {
  ADVICE,
  ASPECT,
  declaredAspects,
  NAMED_POINTCUT,
  noteAspectDeclared,
  type AdviceDeclaration,
  type AspectOptions,
} from '../aspect/annotations.js';
import { SUPPORT } from '../auto/support.js';
import { checkOptions } from '../errors.js';
import type { ComposablePointcut, PointcutLike } from '../pointcut/pointcut.js';

/** Marks a class whose methods are advice. Registered as a bean, it applies to the other beans. */
export function Aspect(options?: AspectOptions): Decorator;
export function Aspect(...args: [AspectOptions?]): Decorator {
  requireParentheses('Aspect', args);
  checkOptions('@Aspect()', args[0] ?? {}, 'order');
  noteAspectDeclared();
  offerAop(SUPPORT);
  return observed(ASPECT(...args), (type) => declaredAspects.add(type));
}

/** Chooses the methods that advice applies to. */
export type Pointcut = ComposablePointcut;

/** Gives a pointcut the name of the method, by which the aspect's texts refer to it: `name()`. */
export function Pointcut(pointcut: PointcutLike): Decorator;
export function Pointcut(...args: [PointcutLike]): Decorator {
  requireParentheses('Pointcut', args);
  return NAMED_POINTCUT({ pointcut: args[0] });
}

/** A context warns of advice in a class that is no aspect, and so needs the support for it too. */
function declareAdvice(declaration: AdviceDeclaration): Decorator {
  offerAop(SUPPORT);
  return ADVICE(declaration);
}

function adviceDecorator(name: string, kind: AdviceKind): (pointcut: PointcutLike) => Decorator {
  return (...args) => {
    requireParentheses(name, args);
    return declareAdvice({ kind, pointcut: args[0] });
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
  return declareAdvice({ kind: 'afterThrowing', pointcut, throwing: options.throwing });
}

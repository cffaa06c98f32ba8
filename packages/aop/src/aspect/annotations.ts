import { createAnnotation, type Annotation, type Class } from '@vernal/core';
import type { AdviceKind } from '../advice/advice.js';
import type { PointcutLike } from '../pointcut/pointcut.js';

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

/**
 * The classes that `@Aspect()` has marked, less those that were given to a `ProxyFactory`. Few are
 * ever made, so all are kept.
 */
export const declaredAspects: Set<Class> = /* @__PURE__ */ new Set();

export function noteAspectDeclared(): void {
  isAnyAspectDeclared = true;
}

import { createAnnotation, findAnnotations, type Annotation, type Class } from '@vernal/core';
import { hasAnnotation, withoutOverridden, type MemberUse } from '@vernal/core/internal';
import type { BeanPostProcessor, ManagedMembers } from '../model/contracts.js';
import type { MethodDecoratorFor } from './decorator-types.js';
import { requireMember } from './uses.js';

/** An annotation for a method that the container calls with no arguments. */
export type CallbackAnnotation = (() => MethodDecoratorFor<
  () => unknown,
  'The container calls this method with no arguments'
>) &
  Annotation;

/** Marks a method to call once the bean is injected. It may be async. */
export const PostConstruct = /* @__PURE__ */ createAnnotation(
  'PostConstruct',
) as CallbackAnnotation;

/** Marks a method to call before the bean is destroyed. It may be async. */
export const PreDestroy = /* @__PURE__ */ createAnnotation('PreDestroy') as CallbackAnnotation;

/**
 * Acts on `@PostConstruct` and `@PreDestroy`. A context adds one by itself; a bare factory needs
 * `addBeanPostProcessor`.
 */
export class InitDestroyAnnotationBeanPostProcessor implements BeanPostProcessor {
  /** A superclass is initialized before its subclass, and destroyed after it. */
  determineMembers(type: Class): ManagedMembers | undefined {
    if (!hasAnnotation(type, PostConstruct) && !hasAnnotation(type, PreDestroy)) return undefined;
    const init = callbacks(type, PostConstruct);
    const destroy = callbacks(type, PreDestroy);

    return {
      initMethods: init.map(({ member }) => member),
      destroyMethods: destroy.sort(subclassFirst).map(({ member }) => member),
    };
  }
}

function callbacks(type: Class, annotation: Annotation): MemberUse<void>[] {
  const uses = findAnnotations(type, annotation);
  return withoutOverridden(uses.map((use) => requireMember(use, ['method'])));
}

function subclassFirst(a: MemberUse<void>, b: MemberUse<void>): number {
  if (a.declaredBy === b.declaredBy) return 0;
  return a.declaredBy.prototype instanceof b.declaredBy ? -1 : 1;
}

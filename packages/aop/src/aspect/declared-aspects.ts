// Every class that has been marked `@Aspect`, so that a context can name one that it was not given.
import {
  findAnnotations,
  VernalError,
  type AnnotationUse,
  type Class,
  type ClassResolver,
} from '@vernal/core';
import type { Matcher } from '../pointcut/matcher.js';
import { toPointcut } from '../pointcut/pointcut.js';
import { ADVICE, declaredAspects } from './annotations.js';
import { pointcutsOf } from './read-aspect.js';

const matchersByResolver = /* @__PURE__ */ new WeakMap<ClassResolver, Map<Class, Matcher[]>>();

/** The aspects, beans or not, that have a pointcut which asks for this annotation. */
export function aspectsAskingFor(use: AnnotationUse, classes: ClassResolver): Class[] {
  let known = matchersByResolver.get(classes);
  if (!known) matchersByResolver.set(classes, (known = new Map()));
  return [...declaredAspects].filter((aspect) => {
    if (!known.has(aspect)) known.set(aspect, matchersOf(aspect, classes));
    return known.get(aspect)!.some((matcher) => matcher.asksFor?.(use, classes));
  });
}

function matchersOf(aspect: Class, classes: ClassResolver): Matcher[] {
  try {
    const references = pointcutsOf(aspect, classes);
    return findAnnotations(aspect, ADVICE).map(
      ({ options }) => toPointcut(options.pointcut, references).matcher,
    );
  } catch (error) {
    // A malformed pointcut is reported by the context that has the aspect.
    if (error instanceof VernalError) return [];
    throw error;
  }
}

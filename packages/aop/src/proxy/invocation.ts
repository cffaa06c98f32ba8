import type { Annotation } from '@vernal/core';
import type { MethodInvocation } from '../advice/advice.js';
import { AopInvocationError } from '../errors.js';
import type { Subject } from '../pointcut/matcher.js';
import { findAnnotation, showMethod, type Method } from '../pointcut/method.js';

/** The rest of a chain. */
export type Step = (target: object, args: unknown[]) => unknown;

/** What all calls have in common at one place in one chain of one proxy. */
export interface Site {
  readonly method: Method;
  readonly proxy: object;
  readonly subject: Subject;
  readonly next: Step;
}

/**
 * Each interceptor gets an invocation of its own with no cursor to advance, which is why `proceed`
 * can be called again, late, or several times at once.
 */
export class Invocation implements MethodInvocation {
  // Assigned and not defined: field initializers would be a further call for each invocation.
  declare private readonly site: Site;
  declare readonly target: object;
  declare readonly args: unknown[];

  constructor(site: Site, target: object, args: unknown[]) {
    this.site = site;
    this.target = target;
    this.args = args;
  }

  get method(): Method {
    return this.site.method;
  }

  get proxy(): object {
    return this.site.proxy;
  }

  get beanName(): string | undefined {
    return this.site.subject.beanNames[0];
  }

  getAnnotation<Options>(annotation: Annotation<Options>): Options | undefined {
    return findAnnotation(annotation, this.site.method, this.site.subject.targetClass);
  }

  proceed(args?: readonly unknown[]): unknown {
    const { next } = this.site;
    return next(this.target, args === undefined ? this.args : copyArguments(args, this.method));
  }
}

function copyArguments(args: readonly unknown[], method: Method): unknown[] {
  if (Array.isArray(args)) return [...args];
  const message = `proceed takes the arguments for ${showMethod(method)} as one array.`;
  throw new AopInvocationError('INVALID_ARGUMENT', message);
}

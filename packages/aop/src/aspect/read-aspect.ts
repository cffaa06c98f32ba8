import {
  findAnnotations,
  type Class,
  type ClassResolver,
  type FoundAnnotation,
} from '@vernal/core';
import { classInfo, keyName } from '@vernal/core/internal';
import { ADVICE_METHODS } from '../advice/advice.js';
import { AopConfigError } from '../errors.js';
import type { Callable } from '../pointcut/method.js';
import type { NamedPointcuts } from '../pointcut/parser.js';
import { namedPointcuts, toPointcut } from '../pointcut/pointcut.js';
import { AspectAdvisor, instancesOf, type AspectOwner } from './aspect-advisor.js';
import { ADVICE, ASPECT, NAMED_POINTCUT, type AdviceDeclaration } from './annotations.js';

export function isAspect(type: Class): boolean {
  const { annotations } = classInfo(type);
  return annotations.length > 0 && annotations.some((use) => use.annotation === ASPECT);
}

export function hasAdvice(type: Class): boolean {
  return classInfo(type).annotations.some((use) => use.annotation === ADVICE);
}

/** The order that `@Aspect` gives, if any. */
export function declaredOrder(type: Class): number | undefined {
  return findAnnotations(type, ASPECT).findLast(({ options }) => options.order !== undefined)
    ?.options.order;
}

/**
 * Reads an aspect from its class alone. It gives a builder for each advice method, from the
 * outermost in, so that a caller can stop at the first fault or collect them all.
 */
export function readAspect(
  type: Class,
  owner: AspectOwner,
  classes: ClassResolver,
  order?: number,
): (() => AspectAdvisor)[] {
  const references = pointcutsOf(type, classes);
  const uses = findAnnotations(type, ADVICE);
  return uses
    .filter((use) => !isRedeclared(use, uses))
    .sort(byKindThenName)
    .map(({ member, declaredBy, options: { kind, pointcut, throwing } }) => () => {
      const place = [keyName(declaredBy), member && String(member.name)].filter(Boolean).join('.');
      if (!member || member.static || !['method', 'field'].includes(member.kind)) {
        throw new AopConfigError('INVALID_ASPECT', `${place}: advice must be an instance method.`);
      }
      return new AspectAdvisor(owner, {
        kind,
        name: member.name,
        pointcut: at(place, () => toPointcut(pointcut, references)),
        order,
        position: 0,
        accepts: throwing && instancesOf(throwing),
        invoke: (aspect, call, outcome) =>
          (member.get(aspect) as Callable).call(aspect, call, outcome),
      });
    });
}

/** Adds the place to a configuration error. */
export function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof AopConfigError)) throw error;
    throw new AopConfigError(error.code, `${place}: ${error.message}`);
  }
}

/** The class's own named pointcuts, and those of other classes as `shop.Pointcuts.name()`. */
export function pointcutsOf(
  type: Class,
  classes: ClassResolver,
  path: string[] = [],
): NamedPointcuts {
  const table = new Map(
    findAnnotations(type, NAMED_POINTCUT).map((use) => [
      String(use.member?.name),
      use.options.pointcut,
    ]),
  );
  const findQualified: NamedPointcuts['find'] = (name) => {
    const dot = name.lastIndexOf('.');
    if (dot < 0) return undefined;
    const className = name.slice(0, dot);
    const other = className === classes.nameOf(type) ? type : classes.find(className);
    if (typeof other !== 'function') return undefined;
    return pointcutsOf(other, classes, path).find(name.slice(dot + 1));
  };
  return namedPointcuts(table, findQualified, path);
}

type AdviceUse = FoundAnnotation<AdviceDeclaration>;

/** Whether a subclass overrides the method and decorates it anew. */
function isRedeclared({ member, declaredBy }: AdviceUse, uses: readonly AdviceUse[]): boolean {
  if (member?.private) return false;
  return uses.findLast((use) => use.member?.name === member?.name)!.declaredBy !== declaredBy;
}

/** Spring's order within a decorated aspect, where the order of declaration plays no part. */
function byKindThenName(a: AdviceUse, b: AdviceUse): number {
  const kinds = Object.keys(ADVICE_METHODS);
  const [first, second] = [String(a.member?.name), String(b.member?.name)];
  const byName = first < second ? -1 : Number(first > second);
  return kinds.indexOf(a.options.kind) - kinds.indexOf(b.options.kind) || byName;
}

import type { Class } from '../key.js';
import { findProperty } from '../support/objects.js';
import type { Member } from './annotations.js';
import { classInfo } from './class-info.js';
import { isMadeByDecorator } from './wrappers.js';

/** The ways in which a bean names the methods that the container calls on the raw instance. */
export interface LifeCycle {
  readonly initMethod?: unknown;
  readonly destroyMethod?: unknown;
  readonly initAnnotation: object;
  readonly destroyAnnotation: object;
}

/** Why calls of a member pass no proxy, and what to do about that. */
export interface Obstacle {
  /** Completes "It marks". */
  readonly place: string;
  readonly fix: string;
}

const MOVE = 'Put it on a public method';

/** What keeps advice from a member of `type`, if anything does. */
export function obstacleToAdvice(
  member: Member,
  type: Class,
  lifeCycle: LifeCycle,
): Obstacle | undefined {
  const { name, kind } = member;
  const isMarked = (annotation: object): boolean =>
    classInfo(type).annotations.some(
      (use) => use.annotation === annotation && use.member?.name === name,
    );
  const fix = `${MOVE} of another bean, and call that from here.`;
  if (member.private) {
    return { place: 'a #private member', fix: `${fix} A call on 'this' gets no advice.` };
  }
  if (member.static) return { place: 'a static member', fix: "Remove 'static'." };
  if (kind === 'field') return { place: 'a field', fix: `${MOVE}.` };
  if (kind !== 'method' && !isMadeByDecorator(findProperty(type.prototype, name) ?? {})) {
    return { place: kind === 'accessor' ? 'an accessor' : `a ${kind}`, fix: `${MOVE}.` };
  }
  const { initMethod, initAnnotation, destroyMethod, destroyAnnotation } = lifeCycle;
  if (name === initMethod || name === 'afterPropertiesSet' || isMarked(initAnnotation)) {
    return { place: 'an init method, which runs before the bean has its proxy', fix };
  }
  const isDisposer = name === Symbol.dispose || name === Symbol.asyncDispose;
  if (name === destroyMethod || isDisposer || isMarked(destroyAnnotation)) {
    return { place: 'a destroy method, which is called without the proxy', fix };
  }
  return undefined;
}

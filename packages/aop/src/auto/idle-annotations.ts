// Annotations that are meant for advice and get none. One that requires advice fails the refresh
// instead, and is left out here.
import { PostConstruct, PreDestroy, type BeanFactory } from '@vernal/beans';
import { containerOf, type AopProblem } from '@vernal/beans/internal';
import type { AnnotationUse, Class, FoundAnnotation, Member } from '@vernal/core';
import {
  classInfo,
  describeUse,
  isAssignable,
  keyName,
  obstacleToAdvice,
  requirementsOf,
} from '@vernal/core/internal';
import type { Advisor } from '../advice/advisor.js';
import { aspectsAskingFor } from '../aspect/declared-aspects.js';
import { definitionOf } from './candidates.js';

/** Finds them for the beans of one factory. */
export class IdleAnnotations {
  readonly #factory: BeanFactory;
  readonly #advisors: readonly Advisor[];
  /** Whether no advisor is still to be made, which might ask for any annotation. */
  readonly #areAllKnown: boolean;
  /** Most uses are `@Autowired` and the like, for which one answer serves. */
  readonly #interests = new Map<object, 'asked' | Class | undefined>();

  constructor(factory: BeanFactory, advisors: readonly Advisor[], areAllKnown: boolean) {
    this.#factory = factory;
    this.#advisors = advisors;
    this.#areAllKnown = areAllKnown;
  }

  /** The warnings for a bean of this class. A factory that is yet to run may apply an aspect itself. */
  on(type: Class, beanName: string, awaitsFactory = false): AopProblem[] {
    const problems: AopProblem[] = [];
    for (const use of classInfo(type).annotations) {
      if (!this.#interests.has(use.annotation)) {
        this.#interests.set(use.annotation, this.#findInterest(use));
      }
      const interest = this.#interests.get(use.annotation);
      if (!interest || (awaitsFactory && interest !== 'asked')) continue;
      const problem =
        interest === 'asked' ? this.#misplaced(use, type, beanName) : unregistered(use, interest);
      if (problem) problems.push({ severity: 'warning', beanName, ...problem });
    }
    return problems;
  }

  /** Whether a pointcut asks for the annotation, or else the aspect that would if it were a bean. */
  #findInterest(use: AnnotationUse): 'asked' | Class | undefined {
    const requirements = requirementsOf(use.annotation);
    if (requirements?.advised) return undefined;
    const classes = this.#factory.classResolver;
    if (this.#advisors.some(({ pointcut }) => pointcut?.matcher.asksFor?.(use, classes))) {
      return 'asked';
    }
    if (requirements || !this.#areAllKnown) return undefined;
    const aspects = aspectsAskingFor(use, classes);
    return aspects.some((aspect) => this.#isDefined(aspect)) ? undefined : aspects[0];
  }

  /** An aspect that a profile, a condition or an override has left out was not forgotten. */
  #isDefined(aspect: Class): boolean {
    const excluded = containerOf(this.#factory)
      .lineage()
      .flatMap(({ registry }) => registry.excluded.flatMap(({ keys }) => keys));
    return this.#factory.containsBean(aspect) || excluded.some((key) => isAssignable(aspect, key));
  }

  #misplaced(use: FoundAnnotation, type: Class, beanName: string): Finding | undefined {
    const { member } = use;
    // A proxy can advise a function that a public field holds.
    if (!member || (member.kind === 'field' && !member.private && !member.static)) return;
    const obstacle = obstacleOn(this.#factory, beanName, type, member);
    if (!obstacle) return undefined;
    const message = `${describeUse(use)} gets no advice: it marks ${obstacle.place}. ${obstacle.fix}`;
    return { code: 'ADVICE_CANNOT_APPLY', message };
  }
}

/** What keeps advice from this member of a bean, if anything does. */
export function obstacleOn(
  factory: BeanFactory,
  beanName: string,
  type: Class,
  member: Member,
): ReturnType<typeof obstacleToAdvice> {
  const { initMethod, destroyMethod } = definitionOf(factory, beanName) ?? {};
  return obstacleToAdvice(member, type, {
    initMethod,
    destroyMethod,
    initAnnotation: PostConstruct,
    destroyAnnotation: PreDestroy,
  });
}

type Finding = Pick<AopProblem, 'code' | 'message'>;

function unregistered(use: FoundAnnotation, aspect: Class): Finding {
  const name = keyName(aspect);
  const message = `${describeUse(use)} gets no advice: its aspect ${name} is no bean. Call register(${name}).`;
  return { code: 'UNREGISTERED_ASPECT', message };
}

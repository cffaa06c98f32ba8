import type { BeanFactory } from '@vernal/beans';
import {
  beanClassOf,
  containerOf,
  visitWiring,
  type AdviceInspection,
  type AopProblem,
  type MethodAdvice,
} from '@vernal/beans/internal';
import { findAnnotations, VernalError, type Class } from '@vernal/core';
import { classOf, isObject, keyName, PublicMember } from '@vernal/core/internal';
import { canApply, isAdvisor } from '../advice/advisor.js';
import { ADVICE } from '../aspect/annotations.js';
import { AspectAdvisor } from '../aspect/aspect-advisor.js';
import type { RankedAdvisor } from '../aspect/precedence.js';
import { isAspect } from '../aspect/read-aspect.js';
import type { Subject } from '../pointcut/matcher.js';
import { joinPointsOf, methodAnnotations, showMethod, type Method } from '../pointcut/method.js';
import { listAdvice, type AdvisorNames } from '../proxy/list-advice.js';
import { stateOf } from '../proxy/proxy-state.js';
import { definitionOf, eligibleAdvisors, isExempt, subjectOf } from './candidates.js';
import { IdleAnnotations, obstacleOn } from './idle-annotations.js';
import { aspectAdvisors, declarationOf, findSources, rank, type AdvisorSource } from './sources.js';

interface Candidate {
  readonly subject: Subject;
  readonly joinPoints: readonly Method[];
}

/** What can be told of a factory's advice without building a bean. */
export class AopInspection implements AdviceInspection {
  readonly #factory: BeanFactory;
  readonly #advisors: RankedAdvisor[] = [];
  readonly #faults: AopProblem[] = [];
  readonly #adviceBeans = new Set<string>();
  #areAllKnown = true;
  readonly #nameOf: AdvisorNames = (advisor) =>
    this.#advisors.find((ranked) => ranked.advisor === advisor)?.beanName;

  constructor(factory: BeanFactory) {
    this.#factory = factory;
    for (const source of findSources(factory)) this.#read(source);
  }

  problems(): AopProblem[] {
    const names = this.#factory.getBeanDefinitionNames().filter((name) => !this.#isAbstract(name));
    const candidates =
      this.#advisors.length > 0 ? names.flatMap((it) => this.#candidatesIn(it)) : [];
    const unused = this.#advisors.filter(
      ({ advisor, beanName }) =>
        advisor.pointcut &&
        // An ancestor's advice may be meant for the ancestor's beans.
        this.#factory.containsLocalBean(beanName) &&
        !candidates.some(({ subject, joinPoints }) => canApply(advisor, subject, joinPoints)),
    );
    return [
      ...this.#faults,
      ...unused.map(matchesNothing),
      ...names.flatMap((it) => this.#unmarked(it)),
      ...this.#advisors.flatMap((it) => this.#missesCallbacks(it, candidates)),
      ...this.#idleAnnotations(names),
    ];
  }

  #idleAnnotations(names: readonly string[]): AopProblem[] {
    const advisors = this.#advisors.map(({ advisor }) => advisor);
    const isComplete = this.#areAllKnown && this.#faults.length === 0;
    const idle = new IdleAnnotations(this.#factory, advisors, isComplete);
    return names.flatMap((name) => {
      const { definition, exists, isForeign } = containerOf(this.#factory).registry.get(name)!;
      if (isForeign) return [];
      const awaitsFactory = !exists && Boolean(definition?.factory ?? definition?.factoryMethod);
      return this.#classesOf(name).flatMap((type) => idle.on(type, name, awaitsFactory));
    });
  }

  /** A pointcut that picks out only init and destroy methods, which the container calls directly. */
  #missesCallbacks(ranked: RankedAdvisor, candidates: readonly Candidate[]): AopProblem[] {
    const matcher = ranked.advisor.advice && ranked.advisor.pointcut?.matcher;
    let first: string | undefined;
    for (const { subject, joinPoints } of matcher ? candidates : []) {
      if (matcher!.filter(subject) === false) continue;
      const { targetClass, beanNames, classes } = subject;
      for (const method of joinPoints) {
        if (matcher!.match(method, subject) === false) continue;
        const member = new PublicMember('method', method.name, false);
        const obstacle = obstacleOn(this.#factory, beanNames[0]!, targetClass, member);
        // An annotation gets a warning of its own.
        const uses = methodAnnotations(method, targetClass);
        if (!obstacle || uses.some((use) => matcher!.asksFor?.(use, classes))) return [];
        first ??= `${showMethod(method)}, ${obstacle.place}`;
      }
    }
    if (first === undefined) return [];
    const message = `The pointcut of '${ownerOf(ranked)}' matches only ${first}.`;
    return [
      { severity: 'warning', code: 'ADVICE_CANNOT_APPLY', beanName: ranked.beanName, message },
    ];
  }

  adviceOf(beanName: string): MethodAdvice[] {
    const record = containerOf(this.#factory).registry.get(beanName);
    const bean = record?.isFactory ? record.extras.factoryState?.product : record?.instance;
    const state = stateOf(bean);
    if (state) return state.listAdvice(this.#nameOf);
    const type = this.#advisors.length > 0 ? this.#classesOf(beanName).at(-1) : undefined;
    const isRaw = record?.isForeign || (isObject(bean) && classOf(bean) === type);
    const [candidate] = type && !isRaw ? this.#candidate(type, beanName) : [];
    if (!candidate) return [];
    const { subject, joinPoints } = candidate;
    const advisors = eligibleAdvisors(this.#advisors, subject, joinPoints).map((it) => it.advisor);
    return listAdvice({ subject, advisors }, joinPoints, this.#nameOf);
  }

  #read(source: AdvisorSource): void {
    const { factory, name } = source;
    const declared = declarationOf(source);
    if (declared?.adviceBean) this.#adviceBeans.add(factory.canonicalName(declared.adviceBean));
    const known = (): unknown =>
      containerOf(factory).existingSingleton(name) ?? declared?.preview(factory);
    for (const build of source.aspect ? aspectAdvisors(source) : [known]) {
      try {
        const advisor = build();
        if (isAdvisor(advisor)) this.#advisors.push(rank(source, advisor));
        else this.#areAllKnown = false;
      } catch (error) {
        if (!(error instanceof VernalError)) throw error;
        const { code, message } = error;
        this.#faults.push({ severity: 'error', code, beanName: name, message });
      }
    }
  }

  #isAbstract(name: string): boolean {
    return this.#factory.getBeanDefinition(name).abstract === true;
  }

  /** The bean's class, and then its product's. A faulty definition, reported elsewhere, has none. */
  #classesOf(name: string): Class[] {
    try {
      const raw = beanClassOf(containerOf(this.#factory), name);
      const given = this.#factory.getType(name, { allowFactoryBeanInit: false });
      return [...new Set([raw, given])].filter((type) => typeof type === 'function');
    } catch (error) {
      if (error instanceof VernalError) return [];
      throw error;
    }
  }

  #candidatesIn(name: string): Candidate[] {
    const candidates = this.#classesOf(name).flatMap((type) => this.#candidate(type, name));
    const { inject, ...definition } = this.#factory.getBeanDefinition(name);
    // A function in `inject` is the application's code, and may throw.
    visitWiring(Array.isArray(inject) ? { ...definition, inject } : definition, (wired) => {
      const given = wired.kind === 'inner' ? wired.definition.class : undefined;
      const type = typeof given === 'string' ? this.#factory.classResolver.find(given) : given;
      if (typeof type === 'function') candidates.push(...this.#candidate(type, `${name}#inner`));
    });
    return candidates;
  }

  #candidate(type: Class, name: string): Candidate[] {
    if (this.#adviceBeans.has(name) || isExempt(type, definitionOf(this.#factory, name))) return [];
    const made = containerOf(this.#factory).existingSingleton(name);
    const instance = stateOf(made)?.target ?? made;
    const joinPoints = joinPointsOf(
      type,
      isObject(instance) && classOf(instance) === type ? instance : undefined,
    );
    return [{ subject: subjectOf(this.#factory, type, name), joinPoints }];
  }

  #unmarked(beanName: string): AopProblem[] {
    const [type] = this.#classesOf(beanName);
    if (!type || isAspect(type) || findAnnotations(type, ADVICE).length === 0) return [];
    const message = `${keyName(type)} has advice methods that never run. Mark it with @Aspect().`;
    return [{ severity: 'warning', code: 'INVALID_ASPECT', beanName, message }];
  }
}

function ownerOf({ advisor, beanName }: RankedAdvisor): string {
  return advisor instanceof AspectAdvisor
    ? `${advisor.owner.name}.${String(advisor.method.name)}`
    : beanName;
}

function matchesNothing(ranked: RankedAdvisor): AopProblem {
  const { advisor, beanName } = ranked;
  const message = `The pointcut of '${ownerOf(ranked)}' matches no method of any bean whose class is known: ${advisor.pointcut}`;
  return { severity: 'warning', code: 'POINTCUT_MATCHES_NOTHING', beanName, message };
}

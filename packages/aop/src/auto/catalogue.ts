import type { Awaitable, BeanFactory } from '@vernal/beans';
import { AdvisorKey, containerOf, type Container } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { classInfo, isObject, prototypeOf } from '@vernal/core/internal';
import { kindsOf } from '../advice/advice.js';
import { isAdvisor, PlainAdvisor } from '../advice/advisor.js';
import type { RankedAdvisor } from '../aspect/precedence.js';
import { hasAdvice, isAspect } from '../aspect/read-aspect.js';
import { AopConfigError } from '../errors.js';
import { andThen, fetchUnlessCircular, inTurn } from './beans.js';
import { IdleAnnotations } from './idle-annotations.js';
import { aspectAdvisors, declarationOf, findSources, rank, type AdvisorSource } from './sources.js';

interface Entry {
  readonly source: AdvisorSource;
  /** Absent while the advisor bean has not been made. */
  advisors?: readonly RankedAdvisor[] | undefined;
}

/** The advisors of a factory and its ancestors, kept in step with their definitions. */
export class Catalogue {
  /** Those that are known so far. A new array stands for each change. */
  advisors: readonly RankedAdvisor[] = [];
  /** False while an advisor bean is still to be made. */
  isComplete = true;

  readonly #container: Container;
  readonly #warnedOf = new WeakSet<Class>();
  readonly #infrastructureOnly: boolean;
  #entries: Entry[] = [];
  #revision = -1;
  /** For the advisors as they are. */
  #idle: IdleAnnotations | undefined;
  /** Advisors and aspects whose definitions did not give them away, while they are being made. */
  #expected: string[] = [];

  constructor(factory: BeanFactory, infrastructureOnly: boolean) {
    this.#container = containerOf(factory);
    this.#infrastructureOnly = infrastructureOnly;
  }

  /** Catches up with registrations and with advisors that were made meanwhile. It builds nothing. */
  update(): this {
    if (this.#expected.length > 0) this.#admitExpected();
    const revision = this.#container.lineageRevision;
    if (revision === this.#revision && this.isComplete) return this;
    if (revision !== this.#revision) {
      const sources = findSources(this.#container.factory).filter((it) => this.#admits(it));
      this.#entries = sources.map((source) => this.#entryFor(source));
      this.#revision = revision;
    }
    for (const entry of this.#entries) {
      const made = singletonOf(entry.source);
      if (isAdvisor(made) && made !== entry.advisors?.[0]?.advisor) accept(entry, made);
    }
    return this.#publish();
  }

  /** Makes the missing advisor beans, except those that wait for a bean which is being made. */
  load(): Awaitable<void> {
    if (this.update().isComplete) return;
    const loading = inTurn(this.#entries, (entry) => {
      if (entry.advisors) return;
      const { factory, name } = entry.source;
      return andThen(fetchUnlessCircular(factory, name), (bean) => {
        // An early reference to an advisor is not finished enough to be asked anything.
        if (bean !== undefined && !factory.isActuallyInCreation(name)) accept(entry, bean);
      });
    });
    return andThen(loading, () => void this.update().#publish());
  }

  /** Is shown each new bean, since only its instance may reveal an advisor or an aspect. */
  notice(type: Class, beanName: string): void {
    const isAnnotated = classInfo(type).annotations.length > 0;
    const isMarked = isAnnotated && isAspect(type);
    if (isAnnotated && !isMarked && hasAdvice(type) && !this.#warnedOf.has(type)) {
      this.#warnedOf.add(type);
      this.#container.logger.warn(
        `'${beanName}' has advice methods, which apply to nothing: its class lacks @Aspect().`,
      );
    }
    if (isAnnotated && !isMarked) this.#warnOfIdleAnnotations(type, beanName);
    if (!isMarked && !isAdvisorClass(type)) return;
    if (!this.update().#entries.some(({ source }) => source.name === beanName))
      this.#expected.push(beanName);
  }

  /** Has the container ask `appliesTo` again, without taking that for a change of definitions. */
  invalidateContainer(): void {
    const wasCurrent = this.#revision === this.#container.lineageRevision;
    this.#container.invalidate();
    if (wasCurrent) this.#revision = this.#container.lineageRevision;
  }

  /** The decorated aspect or the advice bean to make along with a bean that the advisor applies to. */
  aspectOf({ beanName }: RankedAdvisor): Pick<AdvisorSource, 'factory' | 'name'> | undefined {
    const source = this.#entries.find((entry) => entry.source.name === beanName)?.source;
    if (!source || source.aspect) return source;
    const { factory } = source;
    const declared = declarationOf(source);
    if (!declared?.startsAdvice) return undefined;
    return { factory, name: factory.canonicalName(declared.adviceBean!) };
  }

  /** Whether the bean is the advice of an advisor, or has every sign of becoming it. */
  isAdvice(beanName: string, bean?: object): boolean {
    const { registry } = this.#container;
    return this.#entries.some(({ source, advisors }) => {
      const named = declarationOf(source)?.adviceBean;
      if (named !== undefined) return registry.beanName(named) === beanName;
      if (!bean || source.aspect) return false;
      if (advisors) return advisors.some(({ advisor }) => advisor.advice === bean);
      // Ordinary services have an `invoke` too, so the shape alone proves nothing.
      return kindsOf(bean).length > 0 && source.factory.isActuallyInCreation(source.name);
    });
  }

  #warnOfIdleAnnotations(type: Class, beanName: string): void {
    const { advisors, isComplete } = this.update();
    const { factory, logger } = this.#container;
    this.#idle ??= new IdleAnnotations(
      factory,
      advisors.map(({ advisor }) => advisor),
      isComplete,
    );
    const problems = this.#idle.on(type, beanName);
    if (problems.length === 0 || this.#warnedOf.has(type)) return;
    this.#warnedOf.add(type);
    for (const { message } of problems) logger.warn(message);
  }

  #admitExpected(): void {
    const { factory } = this.#container;
    const unfinished = this.#expected.filter((name) => factory.isActuallyInCreation(name));
    // What was decided for other beans is out of date too, the container's answers included.
    if (this.#expected.some((name) => factory.containsSingleton(name)))
      this.#container.invalidate();
    this.#expected = unfinished;
  }

  #admits({ factory, name, definition }: AdvisorSource): boolean {
    if (!this.#infrastructureOnly) return true;
    return (
      definition !== undefined && factory.getMergedBeanDefinition(name).role === 'infrastructure'
    );
  }

  #entryFor(source: AdvisorSource): Entry {
    const known = this.#entries.find(
      ({ source: { name, factory, definition, aspect } }) =>
        name === source.name &&
        factory === source.factory &&
        definition === source.definition &&
        aspect === source.aspect,
    );
    if (known || !source.aspect) return known ?? { source };
    return { source, advisors: aspectAdvisors(source).map((build) => rank(source, build())) };
  }

  #publish(): this {
    const advisors = this.#entries.flatMap((entry) => entry.advisors ?? []);
    const isSame =
      advisors.length === this.advisors.length &&
      advisors.every((it, i) => it === this.advisors[i]);
    const isComplete = this.#entries.every((entry) => entry.advisors);
    if (!isSame) this.advisors = advisors;
    if (!isSame || isComplete !== this.isComplete) this.#idle = undefined;
    this.isComplete = isComplete;
    return this;
  }
}

function isAdvisorClass(type: Class): boolean {
  const prototype = prototypeOf(type);
  return (
    prototype instanceof AdvisorKey || prototype instanceof PlainAdvisor || type === PlainAdvisor
  );
}

function singletonOf({ factory, name, aspect }: AdvisorSource): unknown {
  return aspect ? undefined : containerOf(factory).existingSingleton(name);
}

function accept(entry: Entry, bean: unknown): void {
  if (isObject(bean) && !isAdvisor(bean)) {
    const message = `The bean '${entry.source.name}' is registered as an Advisor, but is none.`;
    throw new AopConfigError(
      'INVALID_ADVISOR',
      `${message} Return new Advisor({ pointcut, advice }).`,
    );
  }
  // A factory may return null, to say that there is nothing to advise.
  entry.advisors = isAdvisor(bean) ? [rank(entry.source, bean)] : [];
}

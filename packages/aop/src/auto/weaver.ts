import {
  BeanFactory,
  type Awaitable,
  type BeanDefinition,
  type BeanPostProcessor,
} from '@vernal/beans';
import { containerOf, type Container } from '@vernal/beans/internal';
import type { Class, Key } from '@vernal/core';
import { classOf, isObject } from '@vernal/core/internal';
import type { RankedAdvisor } from '../aspect/precedence.js';
import { invalidArgument } from '../errors.js';
import type { Subject } from '../pointcut/matcher.js';
import { joinPointsOf, someMemberName } from '../pointcut/method.js';
import { Advised } from '../proxy/advised.js';
import { createProxy } from '../proxy/create-proxy.js';
import { ProxyPlan, type ProxySettings } from '../proxy/plan.js';
import { SingletonTargetSource, TargetSource } from '../proxy/target-source.js';
import { startAspect } from './aspect-start.js';
import type { AutoProxyOptions } from './auto-proxy-creator.js';
import { andThen, inTurn } from './beans.js';
import {
  definitionOf,
  eligibleAdvisors,
  isExempt,
  recordTargetClass,
  subjectOf,
} from './candidates.js';
import { Catalogue } from './catalogue.js';
import { EarlyBeans } from './early-beans.js';
import { TargetBeans } from './target-beans.js';

/** What was decided for the instances of one class under one bean name. */
interface Decision {
  readonly type: Class;
  /** The advisors that there were to choose from. */
  readonly among: readonly RankedAdvisor[];
  readonly advisors: readonly RankedAdvisor[];
  plan?: ProxyPlan;
}

/** The work behind the hooks of an `AutoProxyCreator`. */
export class Weaver {
  readonly #factory: BeanFactory;
  readonly #container: Container;
  readonly #options: AutoProxyOptions;
  readonly #settings: ProxySettings;
  readonly #catalogue: Catalogue;
  readonly #earlyBeans: EarlyBeans;
  /** Only for the beans that are made again and again. */
  readonly #decisions = new Map<string, Decision>();
  /** For each raw bean whose early reference was asked for, the creation in which that was. */
  readonly #exposed = new WeakMap<
    object,
    { creation: unknown; advisors: readonly RankedAdvisor[] }
  >();
  readonly #standIns = new WeakSet<object>();

  constructor(factory: BeanFactory, options: AutoProxyOptions) {
    if (!(factory instanceof BeanFactory)) {
      throw invalidArgument('AutoProxyCreator takes a BeanFactory, such as context.beanFactory.');
    }
    const { infrastructureOnly = false, skip, customize, targetSource, ...settings } = options;
    this.#factory = factory;
    this.#container = containerOf(factory);
    this.#options = options;
    this.#settings = settings;
    this.#catalogue = new Catalogue(factory, infrastructureOnly);
    this.#earlyBeans = new EarlyBeans(factory, (bean, name) =>
      this.#choose(classOf(bean)!, name, bean),
    );
  }

  loadAdvisors(): Awaitable<void> {
    return andThen(this.#catalogue.load(), () => {
      if (this.#catalogue.isComplete) this.#earlyBeans.review(this.#catalogue.advisors);
    });
  }

  loadAdvisorsFor(type: Class, definition?: BeanDefinition): Awaitable<void> {
    if (!this.#catalogue.update().isComplete && !isExempt(type, definition))
      return this.loadAdvisors();
  }

  /** False only once an instance has been seen, since a class does not show its function fields. */
  mayProxy(type: Class, beanName: string): boolean {
    this.#catalogue.notice(type, beanName);
    if (this.#isIdle()) return false;
    const decision = this.#catalogue.isComplete ? this.#recall(type, beanName) : undefined;
    return decision === undefined || decision.advisors.length > 0;
  }

  /** Settles the usual bean at a glance, and keeps nothing for it. */
  ignores(bean: unknown, type: Class, beanName: string): boolean {
    const { isComplete, advisors } = this.#catalogue.update();
    if (!isComplete || (isObject(bean) && this.#mayBeAdvised(type, beanName, bean))) return false;
    this.#earlyBeans.review(advisors);
    return true;
  }

  proxyEarly(bean: unknown, beanName: string): object | undefined {
    if (!isObject(bean) || this.#isIdle()) return undefined;
    const decision = this.#decide(bean, beanName);
    this.#exposed.set(bean, { creation: this.#creationOf(beanName), advisors: decision.advisors });
    return this.#wrap(bean, beanName, decision);
  }

  proxyFinished(bean: unknown, beanName: string): Awaitable<object | undefined> {
    if (!isObject(bean) || this.#isIdle() || this.#standIns.has(bean)) return undefined;
    const loading = this.#catalogue.isComplete
      ? this.#earlyBeans.review(this.#catalogue.advisors)
      : this.loadAdvisorsFor(classOf(bean)!, definitionOf(this.#factory, beanName));
    return andThen(loading, () => {
      const exposed = this.#exposed.get(bean);
      // The container makes the early reference the bean. One from a failed attempt does not count.
      if (exposed && exposed.creation === this.#creationOf(beanName)) {
        return andThen(this.#startAspects(exposed.advisors), () => undefined);
      }
      const decision = this.#decide(bean, beanName);
      if (decision.advisors.length === 0) return undefined;
      return andThen(this.#startAspects(decision.advisors), () =>
        this.#wrap(bean, beanName, decision),
      );
    });
  }

  /** A proxy on a custom target source, which takes the place of a bean that is never built. */
  standIn(key: Key, beanName: string, creator: BeanPostProcessor): Awaitable<object | undefined> {
    const definition = definitionOf(this.#factory, beanName);
    if (typeof key !== 'function' || !definition || this.#isSkipped(key, beanName))
      return undefined;
    const targets = new TargetBeans(this.#factory, beanName, creator);
    const source = this.#options.targetSource!(key as Class<object>, beanName, targets.create);
    if (source === undefined || source === null) return undefined;
    if (!(source instanceof TargetSource)) {
      throw invalidArgument(`The option 'targetSource' gave no TargetSource for '${beanName}'.`);
    }
    return andThen(this.loadAdvisors(), () => {
      const advisors = this.#choose(key, beanName);
      const proxy = this.#createProxy(source, beanName, this.#planFor(key, beanName, advisors));
      if (!this.#catalogue.isComplete) this.#earlyBeans.note(beanName, proxy, advisors);
      this.#standIns.add(proxy);
      targets.disposeWith(source);
      return andThen(this.#startAspects(advisors), () => proxy);
    });
  }

  #isIdle(): boolean {
    const { isComplete, advisors } = this.#catalogue.update();
    return isComplete && advisors.length === 0;
  }

  #decide(bean: object, beanName: string): Decision {
    const type = classOf(bean)!;
    const { advisors: among, isComplete } = this.#catalogue;
    const known = this.#recall(type, beanName);
    const decision = known ?? { type, among, advisors: this.#choose(type, beanName, bean) };
    if (!isComplete) this.#earlyBeans.note(beanName, bean, decision.advisors);
    else if (!known && this.#isRepeated(type, beanName)) {
      const isFirst = this.#decisions.get(beanName)?.among !== among;
      this.#decisions.set(beanName, decision);
      // From here on the container can leave this processor out of the bean's creation.
      if (isFirst && decision.advisors.length === 0) this.#catalogue.invalidateContainer();
    }
    return decision;
  }

  #recall(type: Class, beanName: string): Decision | undefined {
    const decision = this.#decisions.get(beanName);
    return decision?.type === type && decision.among === this.#catalogue.advisors
      ? decision
      : undefined;
  }

  /** Plain objects and functions share a class but not their methods, so each is judged anew. */
  #isRepeated(type: Class, beanName: string): boolean {
    if (type === Object || type === Function) return false;
    const record = this.#container.registry.findNode(beanName);
    return record?.plan?.isSingleton === false || record?.isFactory === true;
  }

  #choose(type: Class, beanName: string, bean?: object): RankedAdvisor[] {
    if (bean && !this.#mayBeAdvised(type, beanName, bean)) return [];
    const subject = this.#subjectOf(type, beanName);
    const eligible = eligibleAdvisors(this.#catalogue.advisors, subject, joinPointsOf(type, bean));
    // Asked last, since most beans match nothing.
    return eligible.length > 0 && this.#isSkipped(type, beanName, bean) ? [] : eligible;
  }

  /** False if the bean's class and the names of its members alone rule every advisor out. */
  #mayBeAdvised(type: Class, beanName: string, bean: object): boolean {
    // These are exempt anyway, and their keys are too many to search for functions.
    if (Array.isArray(bean) || ArrayBuffer.isView(bean)) return false;
    let subject: Subject | undefined;
    for (const { advisor } of this.#catalogue.advisors) {
      const matcher = advisor.pointcut?.matcher;
      if (!matcher) return true;
      const { admitsName, admitsClass } = matcher;
      if (admitsName && !advisor.introduce && !someMemberName(bean, admitsName)) continue;
      if (admitsClass?.(type, this.#container.classResolver) === false) continue;
      subject ??= this.#subjectOf(type, beanName);
      if (matcher.filter(subject) !== false) return true;
    }
    return false;
  }

  #isSkipped(type: Class, beanName: string, bean?: object): boolean {
    return (
      isExempt(type, definitionOf(this.#factory, beanName)) ||
      this.#catalogue.isAdvice(beanName, bean) ||
      this.#options.skip?.(this.#subjectOf(type, beanName)) === true
    );
  }

  #wrap(bean: object, beanName: string, decision: Decision): object | undefined {
    if (decision.advisors.length === 0) return undefined;
    decision.plan ??= this.#planFor(decision.type, beanName, decision.advisors);
    return this.#createProxy(new SingletonTargetSource(bean), beanName, decision.plan);
  }

  #planFor(type: Class, beanName: string, ranked: readonly RankedAdvisor[]): ProxyPlan {
    recordTargetClass(this.#factory, beanName, type);
    const advisors = ranked.map(({ advisor }) => advisor);
    return new ProxyPlan(this.#subjectOf(type, beanName), advisors, this.#settings);
  }

  #createProxy(source: TargetSource, beanName: string, plan: ProxyPlan): object {
    const advised = new Advised(source, plan);
    this.#options.customize?.(advised, beanName);
    return createProxy(advised);
  }

  #startAspects(advisors: readonly RankedAdvisor[]): Awaitable<void> {
    return inTurn(advisors, (advisor) => {
      const aspect = this.#catalogue.aspectOf(advisor);
      return aspect && startAspect(aspect);
    });
  }

  #subjectOf(type: Class, beanName: string): Subject {
    return subjectOf(this.#factory, type, beanName);
  }

  #creationOf(beanName: string): unknown {
    return this.#container.registry.get(beanName)?.creation;
  }
}

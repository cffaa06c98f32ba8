import { BeansError, type BeanFactory } from '@vernal/beans';
import { callbacksOf, containerOf, hasRole } from '@vernal/beans/internal';
import { classInfo, classOf, describeUse, isObject, requirementsOf } from '@vernal/core/internal';
import { isAdvisor } from '../advice/advisor.js';
import { AspectAdvisor } from '../aspect/aspect-advisor.js';
import type { RankedAdvisor } from '../aspect/precedence.js';

/** The advisors that a bean would get if it were made now. */
type Judge = (bean: object, beanName: string) => readonly RankedAdvisor[];

interface Processed {
  readonly bean: object;
  readonly applied: readonly RankedAdvisor[];
}

/** Reports the beans that were finished before an advisor that matches them was there. */
export class EarlyBeans {
  readonly #factory: BeanFactory;
  readonly #judge: Judge;
  readonly #processed = new Map<string, Processed>();
  #reviewed: readonly RankedAdvisor[] = [];

  constructor(factory: BeanFactory, judge: Judge) {
    this.#factory = factory;
    this.#judge = judge;
  }

  /** Remembers a bean that was processed while an advisor was missing. */
  note(beanName: string, bean: object, applied: readonly RankedAdvisor[]): void {
    this.#processed.set(beanName, { bean, applied });
  }

  /** Checks the beans made so far against those of the advisors that are new. */
  review(advisors: readonly RankedAdvisor[]): void {
    if (advisors === this.#reviewed && this.#processed.size === 0) return;
    const added = advisors.filter((advisor) => !this.#reviewed.includes(advisor));
    const beans = new Map([...(added.length > 0 ? this.#singletons() : []), ...this.#processed]);
    this.#reviewed = advisors;
    this.#processed.clear();
    for (const [name, { bean, applied }] of beans) {
      const missed = this.#judge(bean, name).filter(
        (it) => added.includes(it) && !applied.includes(it),
      );
      if (missed.length === 0) continue;
      this.#refuseIfRequired(name, bean, missed);
      this.#warn(name, missed);
    }
  }

  /** A warning is not enough for advice that an annotation on the bean requires. */
  #refuseIfRequired(name: string, bean: object, missed: readonly RankedAdvisor[]): void {
    const classes = this.#factory.classResolver;
    const use = classInfo(classOf(bean)!).annotations.find(
      (use) =>
        requirementsOf(use.annotation)?.advised &&
        missed.some(({ advisor }) => advisor.pointcut?.matcher.asksFor?.(use, classes)),
    );
    if (!use) return;
    const reason = `${describeUse(use)} would do nothing for '${name}': the bean is made before the advice is in place.`;
    const fix = this.#reasonFor(name);
    throw new BeansError('ANNOTATION_NOT_ADVISED', reason, { beanName: name, fix });
  }

  #singletons(): [string, Processed][] {
    const made: [string, Processed][] = [];
    for (const record of containerOf(this.#factory).registry.beans()) {
      const bean = record.extras.factoryState?.product ?? record.instance;
      if (isObject(bean) && !record.isForeign) made.push([record.name, { bean, applied: [] }]);
    }
    return made;
  }

  #warn(name: string, missed: readonly RankedAdvisor[]): void {
    const names = missed.map(({ advisor, beanName }) =>
      advisor instanceof AspectAdvisor ? advisor.owner.name : beanName,
    );
    const advice = [...new Set(names)].map((it) => `'${it}'`).join(', ');
    containerOf(this.#factory).logger.warn(
      `The bean '${name}' was made too early to be proxied, and lacks the advice of ${advice}. ` +
        this.#reasonFor(name),
    );
  }

  /** Follows the bean's dependents up to the processor or advisor that needed it. */
  #reasonFor(name: string): string {
    const { registry } = containerOf(this.#factory);
    const reached = new Set([name]);
    for (const current of reached) {
      const role = current === name ? undefined : roleOf(registry.get(current)?.instance);
      if (role)
        return `The ${role} '${current}' depends on it: inject it with lazy() or provider().`;
      for (const dependent of this.#factory.getDependentBeans(current)) reached.add(dependent);
    }
    return 'It was asked for before the AutoProxyCreator and that advice were both in place.';
  }
}

function roleOf(bean: unknown): string | undefined {
  if (isAdvisor(bean)) return 'advisor';
  return hasRole(callbacksOf(bean), 'processor') ? 'post-processor' : undefined;
}

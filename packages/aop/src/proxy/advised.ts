import { isAdvisor, PlainAdvisor, type Advisor, type AdvisorOptions } from '../advice/advisor.js';
import type { Advice } from '../advice/advice.js';
import { AopConfigError, checkOptions } from '../errors.js';
import { ProxyPlan, SETTINGS, type ProxySettings } from './plan.js';
import { showProxy, type TargetSource } from './target-source.js';

/** The configuration behind a proxy. A change of advice applies from the next call on. */
export class Advised<T extends object = object> {
  /** @internal */
  hasProxy = false;
  /** @internal */
  plan: ProxyPlan;
  readonly targetSource: TargetSource<T>;

  /** @internal */
  constructor(targetSource: TargetSource<T>, plan: ProxyPlan) {
    this.targetSource = targetSource;
    this.plan = plan;
  }

  /** From the outermost in. */
  get advisors(): readonly Advisor[] {
    return [...this.plan.advisors];
  }

  get settings(): ProxySettings {
    return { ...this.plan.settings };
  }

  /** Adds an advisor as the innermost. Here the order of adding counts, and `order` does not. */
  addAdvisor(advisor: Advisor | AdvisorOptions): this {
    const added = isAdvisor(advisor) ? advisor : new PlainAdvisor(advisor);
    return this.#change([...this.plan.advisors, added]);
  }

  /** Adds advice for every method. */
  addAdvice(advice: Advice): this {
    return this.addAdvisor({ advice });
  }

  /** Removes an advisor, and tells whether it was there. */
  removeAdvisor(advisor: Advisor): boolean {
    const { advisors } = this.plan;
    this.#change(advisors.filter((other) => other !== advisor));
    return advisors.includes(advisor);
  }

  /** Changes settings. `methods` and `proxyTargetClass` shape only the proxies made later. */
  configure(settings: ProxySettings): this {
    checkOptions('A proxy', settings, SETTINGS);
    return this.#change(this.plan.advisors, { ...this.plan.settings, ...settings });
  }

  #change(advisors: readonly Advisor[], settings = this.plan.settings): this {
    if (this.hasProxy && this.plan.settings.frozen) {
      const message = `The configuration of ${showProxy(this.targetSource)} is frozen.`;
      throw new AopConfigError('PROXY_FROZEN', message);
    }
    this.plan = new ProxyPlan(this.plan.subject, advisors, settings, this.plan.methods);
    return this;
  }
}

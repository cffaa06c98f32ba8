import { AdvisorKey, offerAop, type AopSupport } from '@vernal/beans/internal';
import type { Ordered } from '@vernal/core';
import type { Advice } from '../advice/advice.js';
import { PlainAdvisor, setUpAdvisor, type AdvisorOptions } from '../advice/advisor.js';
import { SUPPORT } from '../auto/support.js';
import type { ComposablePointcut } from '../pointcut/pointcut.js';

/** Advice or an introduction, with the pointcut that says where it applies. */
export interface Advisor extends Ordered {
  readonly pointcut: ComposablePointcut | undefined;
  readonly advice: Advice | undefined;
  readonly introduce: AdvisorOptions['introduce'];
  readonly order: number | undefined;
}

/** The class of advisors, and their key. Registered as a bean, one applies to the other beans. */
export const Advisor: new (options: AdvisorOptions) => Advisor = class Advisor extends AdvisorKey {
  declare readonly pointcut: ComposablePointcut | undefined;
  declare readonly advice: Advice | undefined;
  declare readonly introduce: AdvisorOptions['introduce'];
  declare readonly order: number | undefined;

  constructor(options: AdvisorOptions) {
    super();
    setUpAdvisor(this, options);
    offerAop(SUPPORT);
  }

  static override get support(): AopSupport {
    return SUPPORT;
  }

  /** The advisors that this package makes for itself count as instances too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this === Advisor && value instanceof PlainAdvisor) return true;
    return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  }

  getOrder(): number {
    return this.order ?? Infinity;
  }
};

import type { AppliedAdvice, MethodAdvice } from '@vernal/beans/internal';
import { kindsOf } from '../advice/advice.js';
import type { Advisor } from '../advice/advisor.js';
import { AspectAdvisor } from '../aspect/aspect-advisor.js';
import type { Method } from '../pointcut/method.js';
import { ProxyPlan } from './plan.js';

/** The name of the bean that an advisor is, if it is one. */
export type AdvisorNames = (advisor: Advisor) => string | undefined;

/** The advice that a proxy with these advisors has on each join point, for `describe()`. */
export function listAdvice(
  { subject, advisors }: Pick<ProxyPlan, 'subject' | 'advisors'>,
  joinPoints: readonly Method[],
  nameOf?: AdvisorNames,
): MethodAdvice[] {
  const plan = new ProxyPlan(subject, advisors, {}, new Map(joinPoints.map((it) => [it.name, it])));
  const names = new Set([...plan.methods.keys(), ...plan.introduced.keys()]);
  return [...names].flatMap((name) => {
    const { links, introduction } = plan.chainOf(name);
    const applied = [...links.map((link) => link.advisor), ...(introduction ? [introduction] : [])];
    const advice = applied.flatMap((advisor) => describe(advisor, nameOf?.(advisor)));
    return advice.length > 0 ? [{ method: String(name), advice }] : [];
  });
}

function describe(advisor: Advisor, beanName: string | undefined): AppliedAdvice[] {
  const pointcut = advisor.pointcut && { pointcut: String(advisor.pointcut) };
  if (advisor instanceof AspectAdvisor) {
    const { kind, name } = advisor.method;
    return [{ kind, beanName: advisor.owner.name, method: String(name), ...pointcut }];
  }
  const kinds = advisor.advice ? kindsOf(advisor.advice) : (['introduction'] as const);
  return kinds.map((kind) => ({ kind, ...(beanName !== undefined && { beanName }), ...pointcut }));
}
